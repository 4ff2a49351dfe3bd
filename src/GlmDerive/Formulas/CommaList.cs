namespace GlmDerive.Formulas;

/// <summary>An option's list of columns, expressions or levels.</summary>
internal static class CommaList
{
    /// <summary>Splits at the commas outside brackets and quotes, so that <c>(0,25]</c> is one item.</summary>
    public static string[] Split(string text)
    {
        List<string> items = [];
        (int start, int depth, char? quote) = (0, 0, null);
        for (int i = 0; i < text.Length; i++)
        {
            char letter = text[i];
            bool isInWord = i > 0 && char.IsLetterOrDigit(text[i - 1]);
            if (quote is not null)
            {
                quote = letter == quote ? null : quote;
            }
            else if (letter is '"' or '\'' or '`' && !isInWord)
            {
                quote = letter;
            }
            else if (letter == ',' && depth <= 0)
            {
                items.Add(text[start..i].Trim());
                (start, depth) = (i + 1, 0);
            }
            else
            {
                depth +=
                    letter is '(' or '[' ? 1
                    : letter is ')' or ']' ? -1
                    : 0;
            }
        }

        return [.. items, text[start..].Trim()];
    }

    public static string Unquoted(string item) =>
        item is ['"', .., '"'] or ['\'', .., '\''] or ['`', .., '`'] ? item[1..^1] : item;
}
