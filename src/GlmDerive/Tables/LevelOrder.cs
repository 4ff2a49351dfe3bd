namespace GlmDerive.Tables;

/// <summary>
/// Levels sort as numbers when all are numbers, and otherwise without regard to case, ties going by code point.
/// </summary>
internal static class LevelOrder
{
    public static void Sort(string[] levels)
    {
        var keys = new Key[levels.Length];
        var allNumbers = true;
        for (var i = 0; i < keys.Length; i++)
        {
            var number = 0.0;
            allNumbers = allNumbers && NumberText.TryReadPlain(levels[i], out number);
            keys[i] = new Key(number, levels[i].ToLowerInvariant(), levels[i]);
        }

        // Numbers sort several times faster than texts, so only texts that begin alike are compared as texts.
        var ranks = Array.ConvertAll(keys, key => allNumbers ? key.Number : RankOfStart(key.Folded));
        Array.Sort(ranks, keys);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && ranks[end] == ranks[start])
            {
                end++;
            }

            keys.AsSpan(start..end)
                .Sort(
                    (a, b) =>
                        ByCodePoint(a.Folded, b.Folded) is not 0 and var order ? order : ByCodePoint(a.Text, b.Text)
                );
        }

        for (var i = 0; i < keys.Length; i++)
        {
            levels[i] = keys[i].Text;
        }
    }

    /// <summary>The first seven characters as digits of a number, as far as they are ASCII.</summary>
    private static double RankOfStart(string text)
    {
        const int Digits = 7,
            Beyond = 128;
        var (rank, digit) = (0.0, 0);
        for (var i = 0; i < Digits; i++)
        {
            digit =
                digit == Beyond ? Beyond
                : i < text.Length ? Math.Min((int)text[i], Beyond)
                : 0;
            rank = (rank * (Beyond + 1)) + digit;
        }

        return rank;
    }

    private static int ByCodePoint(string left, string right)
    {
        var same = left.AsSpan().CommonPrefixLength(right);
        return same == left.Length || same == right.Length
            ? left.Length - right.Length
            : Rank(left[same]) - Rank(right[same]);

        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }

    private sealed record Key(double Number, string Folded, string Text);
}
