using System.Runtime.InteropServices;

namespace GlmDerive.Formulas;

/// <summary>Treats terms, which are ascending arrays of variables, as sets.</summary>
internal sealed class TermComparer : IEqualityComparer<int[]>
{
    public static TermComparer Instance { get; } = new();

    public static int[] Union(int[] left, int[] right)
    {
        var union = new List<int>(left);
        foreach (var variable in right)
        {
            if (union.BinarySearch(variable) is < 0 and var place)
            {
                union.Insert(~place, variable);
            }
        }

        return [.. union];
    }

    /// <summary>Every term that has some but not all of this one's variables.</summary>
    public static IEnumerable<int[]> Margins(int[] term) =>
        Enumerable
            .Range(1, (1 << term.Length) - 2)
            .Select(mask => term.Where((_, i) => ((mask >> i) & 1) == 1).ToArray());

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
