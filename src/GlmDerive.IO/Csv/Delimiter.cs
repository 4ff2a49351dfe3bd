using System.Runtime.CompilerServices;

namespace GlmDerive.IO.Csv;

/// <summary>What stands between cells. This is all that the tokeniser knows of a file's dialect.</summary>
/// <param name="Byte">The character. A space stands for spaces and tabs alike.</param>
/// <param name="Merges">A run of them is one delimiter, and none at a line's ends counts, so no cell is empty.</param>
internal readonly record struct Delimiter(byte Byte, bool Merges)
{
    public static Delimiter Tab => new((byte)'\t', Merges: false);

    /// <summary>Tabs that line columns up, whose cells may hold spaces.</summary>
    public static Delimiter TabRuns => new((byte)'\t', Merges: true);

    public static Delimiter WhiteSpace => new((byte)' ', Merges: true);

    public static Delimiter Of(char character) => new((byte)character, Merges: character == ' ');

    /// <summary>The other character that ends a cell; <see cref="Byte"/> again if there is none.</summary>
    public byte OtherByte => Byte == ' ' ? (byte)'\t' : Byte;

    public string InWords =>
        Byte == ' ' ? "white space"
        : Byte == '\t' ? "a tab"
        : $"'{(char)Byte}'";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLineEnd(byte value) => value is (byte)'\n' or (byte)'\r';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool EndsCell(byte value) => value == Byte || IsLineEnd(value) || value == OtherByte;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPadding(byte value) => value == ' ' || (value == '\t' && (Merges || Byte != '\t'));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SkipPadding(ReadOnlySpan<byte> bytes, int position)
    {
        while (IsPadding(bytes[position]))
        {
            position++;
        }

        return position;
    }

    public string Join(string[] cells) => string.Join((char)Byte, cells);
}
