namespace GlmDerive.Tables;

/// <summary>
/// The lone dot that SAS, Stata and SPSS write for a missing value. A model may name it as a level, so columns remember
/// where it stood.
/// </summary>
internal static class MissingDot
{
    public const string Text = ".";

    /// <summary>A quiet NaN whose payload is the dot's character code.</summary>
    private const long Bits = 0x7FF8_0000_0000_0000 | '.';

    /// <summary>What stands for the dot among numbers: a NaN like any other, but for its payload.</summary>
    public static double Number => BitConverter.Int64BitsToDouble(Bits);

    public static bool Is(double number) => BitConverter.DoubleToInt64Bits(number) == Bits;

    /// <summary>The NaN for a cell that is missing among numbers.</summary>
    public static double NumberFor(ReadOnlySpan<char> missing) => missing is Text ? Number : double.NaN;
}
