namespace GlmDerive.Tables;

/// <summary>
/// Levels sort as numbers when all are numbers, and otherwise without regard to case, ties going by code point.
/// </summary>
internal static class LevelOrder
{
    public static void Sort(string[] levels)
    {
        // So many can only be clusters, which need no more than a fixed order.
        if (levels.Length > DataLimits.Levels)
        {
            Array.Sort(levels, StringComparer.Ordinal);
            return;
        }

        var keys = new Key[levels.Length];
        var allNumbers = true;
        for (var i = 0; i < keys.Length; i++)
        {
            var number = 0.0;
            allNumbers = allNumbers && NumberText.TryReadPlain(levels[i], out number);
            keys[i] = new Key(number, levels[i].ToLowerInvariant(), levels[i]);
        }

        Array.Sort(
            keys,
            (a, b) =>
                allNumbers && a.Number != b.Number ? a.Number.CompareTo(b.Number)
                : ByCodePoint(a.Folded, b.Folded) is not 0 and var order ? order
                : ByCodePoint(a.Text, b.Text)
        );
        for (var i = 0; i < keys.Length; i++)
        {
            levels[i] = keys[i].Text;
        }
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
