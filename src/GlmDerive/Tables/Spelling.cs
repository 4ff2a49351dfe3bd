namespace GlmDerive.Tables;

/// <summary>Suggests what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestCompared)
        {
            return null;
        }

        string? nearest = null;
        var limit = Math.Clamp(name.Length / 3, 1, 4);
        foreach (var candidate in candidates)
        {
            if (
                Math.Abs(candidate.Length - name.Length) <= limit
                && Distance(name, candidate) is var distance
                && distance <= limit
                && distance < name.Length
            )
            {
                (nearest, limit) = (candidate, distance - 1);
            }
        }

        return nearest;
    }

    /// <summary>Edits between two names without regard to case, a swap of neighbours counting as one.</summary>
    private static int Distance(string left, string right)
    {
        (left, right) = (left.ToUpperInvariant(), right.ToUpperInvariant());
        var edits = new int[left.Length + 1, right.Length + 1];
        for (var i = 0; i <= left.Length; i++)
        {
            for (var j = 0; j <= right.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[left.Length, right.Length];
    }
}
