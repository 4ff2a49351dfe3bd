using System.Globalization;

namespace GlmDerive.Tables;

/// <summary>
/// Numbers as people write them: <c>1,234.5</c>, <c>1 234,5</c>, <c>12%</c>, <c>$1,200</c>, <c>(35)</c>, <c>35-</c>,
/// <c>−4</c>.
/// </summary>
internal static class NumberText
{
    /// <summary>From here on, different whole numbers can round to the same double.</summary>
    public const double ExactWholeLimit = 9007199254740992;

    private const int Longest = 400;

    public static string Write(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Reads a number as a program writes it.</summary>
    public static bool TryReadPlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>It is a number under one decimal mark or the other.</summary>
    public static bool MayBeNumber(ReadOnlySpan<char> text) =>
        TryRead(text, '.', out _, out _) || TryRead(text, ',', out _, out _);

    /// <summary>
    /// It is a number whatever else its column holds, which <c>35-</c> is not: that also names a band.
    /// </summary>
    public static bool IsNumber(ReadOnlySpan<char> text) => MayBeNumber(text) && !HasTrailingMinus(text);

    /// <summary>A minus follows the last digit.</summary>
    public static bool HasTrailingMinus(ReadOnlySpan<char> text)
    {
        var (end, found) = (text.Length, false);
        for (; end > 0 && !char.IsDigit(text[end - 1]); end--)
        {
            found |= Narrow(text[end - 1]) == '-';
        }

        return found && end > 0;
    }

    /// <summary>
    /// Reads a number whose decimal mark is <paramref name="mark"/>; <paramref name="symbol"/> is its currency or
    /// percent sign, if any.
    /// </summary>
    public static bool TryRead(ReadOnlySpan<char> text, char mark, out double value, out char symbol)
    {
        (value, symbol) = (double.NaN, default);

        // Most words are settled by their first letter. Only infinity starts with one.
        if (text.Length is 0 or > Longest || (char.IsAsciiLetter(text[0]) && text[0] is not ('i' or 'I')))
        {
            return false;
        }

        Span<char> narrow = stackalloc char[text.Length];
        for (var i = 0; i < text.Length; i++)
        {
            narrow[i] = Narrow(text[i]);
        }

        var digits = Unwrap(narrow, out var negative, out symbol);
        if (
            digits.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || digits.Equals("infinity", StringComparison.OrdinalIgnoreCase)
            || digits is "∞"
        )
        {
            value = double.PositiveInfinity;
        }
        else if (digits is "-" && IsCurrency(symbol))
        {
            // Accounting formats show zero as "$ -".
            value = 0;
        }
        else if (!TryReadUnsigned(digits, mark, symbol == '%', out value))
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    private static char Narrow(char c) =>
        c switch
        {
            >= '！' and <= '～' => (char)(c - '！' + '!'),
            '−' or '–' or '‑' => '-',
            '’' => '\'',
            _ => c,
        };

    /// <summary>Takes off one sign or pair of brackets, and one symbol, in whichever order they come.</summary>
    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> text, out bool negative, out char symbol)
    {
        (negative, symbol) = (false, default);
        for (var signed = false; text.Length > 1; text = text.Trim(' '))
        {
            if (!signed && text[0] is '-' or '+')
            {
                (signed, negative) = (true, text[0] == '-');
                text = text[1..];
            }
            else if (!signed && text[0] == '(' && text[^1] == ')')
            {
                signed = negative = true;
                text = text[1..^1];
            }
            else if (symbol == default && IsCurrency(text[0]))
            {
                symbol = text[0];
                text = text[1..];
            }
            else if (symbol == default && (text[^1] == '%' || IsCurrency(text[^1])))
            {
                symbol = text[^1];
                text = text[..^1];
            }
            else if (!signed && text[^1] == '-' && text[..^1].TrimEnd(' ') is not [.., '.' or ','])
            {
                // After a decimal mark, as in 35,-, the dash stands for no cents.
                signed = negative = true;
                text = text[..^1];
            }
            else
            {
                break;
            }
        }

        return text;
    }

    private static bool IsCurrency(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol;

    private static bool TryReadUnsigned(ReadOnlySpan<char> text, char mark, bool percent, out double value)
    {
        value = double.NaN;
        var wholeEnd = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var end ? end : text.Length;
        if (!IsGrouped(text[..wholeEnd]))
        {
            return false;
        }

        Span<char> plain = stackalloc char[text.Length + 3];
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (i >= wholeEnd || char.IsAsciiDigit(text[i]))
            {
                plain[length++] =
                    text[i] == mark ? '.'
                    : text[i] == '.' ? '?'
                    : text[i];
            }
        }

        // Moving the exponent rounds once, so that 12.3% is the same double as 0.123.
        var shifted = percent && !text.ContainsAny('e', 'E');
        if (shifted)
        {
            "e-2".CopyTo(plain[length..]);
            length += 3;
        }

        var read = double.TryParse(
            plain[..length],
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out value
        );
        value = percent && !shifted ? value / 100 : value;
        return read;
    }

    /// <summary>
    /// Digits alone, or in groups of three (in India, of two before the last) with one kind of separator.
    /// </summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        var first = 0;
        while (first < whole.Length && char.IsAsciiDigit(whole[first]))
        {
            first++;
        }

        if (first == whole.Length)
        {
            return true;
        }

        var separator = whole[first];
        if (
            first is 0 or > 3
            || whole[0] == '0'
            || separator is not (',' or '.' or ' ' or '\'')
            || whole.Length < first + 4
        )
        {
            return false;
        }

        var period = separator == ',' && first < 3 && whole[first + 3] == ',' ? 3 : 4;
        var last = whole.Length - 4;
        for (var i = first; i < whole.Length; i++)
        {
            if (i <= last && (i - first) % period == 0 ? whole[i] != separator : !char.IsAsciiDigit(whole[i]))
            {
                return false;
            }
        }

        return (last - first) % period == 0;
    }
}
