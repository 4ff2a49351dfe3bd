using System.Globalization;
using System.Runtime.CompilerServices;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// Reads numbers as programs write them, exactly. A short one is a whole number over a power of ten, which rounds only
/// once.
/// </summary>
internal static class PlainNumber
{
    private const int ExactDigits = 15,
        LongDigits = 18;

    /// <summary>All those that a double holds exactly.</summary>
    public static ReadOnlySpan<double> PowersOfTen =>
        [
            1,
            1e1,
            1e2,
            1e3,
            1e4,
            1e5,
            1e6,
            1e7,
            1e8,
            1e9,
            1e10,
            1e11,
            1e12,
            1e13,
            1e14,
            1e15,
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
            1e22,
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Signed(double magnitude, ulong negative) =>
        BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(magnitude) | (negative << 63));

    /// <summary>
    /// Reads the number at a place in a buffer that ends with a line end. Returns the place after it, or −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Read(ReadOnlySpan<byte> bytes, int start, int mark, out double value)
    {
        var negative = Unsafe.BitCast<bool, byte>(bytes[start] == '-');
        var first = start + negative;
        var (position, whole, decimals) = (first, 0L, 0);
        uint digit;
        for (; (digit = bytes[position] - (uint)'0') <= 9; position++)
        {
            whole = (whole * 10) + digit;
        }

        var digits = position - first;
        if (bytes[position] == mark)
        {
            var fraction = ++position;
            for (; (digit = bytes[position] - (uint)'0') <= 9; position++)
            {
                whole = (whole * 10) + digit;
            }

            decimals = position - fraction;
            digits += decimals;
        }

        if ((uint)(digits - 1) < ExactDigits && (bytes[position] | 0x20) != 'e')
        {
            value = Signed(whole / PowersOfTen[decimals], negative);
            return position;
        }

        if (
            decimals > 0
            && decimals < PowersOfTen.Length
            && (bytes[position] | 0x20) != 'e'
            && digits - LeadingZeros(bytes[first..position], mark) <= LongDigits
            && TryDivide(whole, PowersOfTen[decimals], out value)
        )
        {
            value = Signed(value, negative);
            return position;
        }

        (value, position) = digits == 0 ? (double.NaN, -1) : ReadLong(bytes, start, position, mark);
        return position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LeadingZeros(ReadOnlySpan<byte> text, int mark)
    {
        var zeros = 0;
        for (var i = 0; i < text.Length && (text[i] == '0' || text[i] == mark); i++)
        {
            zeros += text[i] == '0' ? 1 : 0;
        }

        return zeros;
    }

    /// <summary>
    /// Corrects the quotient by its exact remainder. That is the nearest double, unless it lies too near a tie to be
    /// sure.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryDivide(long whole, double power, out double value)
    {
        var rounded = (double)whole;
        var quotient = rounded / power;
        var correction = (Math.FusedMultiplyAdd(-quotient, power, rounded) + (whole - (long)rounded)) / power;
        value = quotient + (correction * (1 + 1e-9));
        return value == quotient + (correction * (1 - 1e-9));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (double Value, int End) ReadLong(ReadOnlySpan<byte> bytes, int start, int end, int mark)
    {
        if ((bytes[end] | 0x20) == 'e')
        {
            for (end += bytes[end + 1] is (byte)'+' or (byte)'-' ? 2 : 1; char.IsAsciiDigit((char)bytes[end]);)
            {
                end++;
            }
        }

        var text = bytes[start..end];
        var format = mark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo;
        var read = double.TryParse(text, NumberStyles.Float, format, out var value);

        // A whole number too long for a double may be an identifier, whose digits must be kept.
        return (
            value,
            read
            && double.IsFinite(value)
            && (
                Math.Abs(value) < NumberText.ExactWholeLimit || text[1..].ContainsAnyExceptInRange((byte)'0', (byte)'9')
            )
                ? end
                : -1
        );
    }

    private static NumberFormatInfo DecimalComma =>
        field ??= new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };
}
