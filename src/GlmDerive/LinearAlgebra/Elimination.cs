namespace GlmDerive.LinearAlgebra;

/// <summary>
/// Splits coordinates into blocks that never meet each other in a row, one for each level of a factor, and a core of
/// all the rest.
/// </summary>
internal sealed class Elimination
{
    public const int InCore = -1;

    private readonly int[] starts;
    private readonly int[] members;

    /// <param name="blockOf">For each coordinate, its block or <see cref="InCore"/>.</param>
    /// <param name="blockCount">The blocks, of which some may be empty.</param>
    public Elimination(int[] blockOf, int blockCount)
    {
        (BlockOf, Place, starts) = (blockOf, new int[blockOf.Length], new int[blockCount + 1]);
        List<int> core = [];
        for (int i = 0; i < blockOf.Length; i++)
        {
            Place[i] = blockOf[i] == InCore ? core.Count : starts[blockOf[i] + 1]++;
            if (blockOf[i] == InCore)
            {
                core.Add(i);
            }
        }

        for (int block = 0; block < blockCount; block++)
        {
            LargestBlock = Math.Max(LargestBlock, starts[block + 1]);
            starts[block + 1] += starts[block];
        }

        (Core, members) = ([.. core], new int[starts[^1]]);
        for (int i = 0; i < blockOf.Length; i++)
        {
            if (blockOf[i] != InCore)
            {
                members[starts[blockOf[i]] + Place[i]] = i;
            }
        }
    }

    public int[] BlockOf { get; }

    /// <summary>Each coordinate's place in its block, or in the core.</summary>
    public int[] Place { get; }

    public int[] Core { get; }

    public int LargestBlock { get; }

    public int BlockCount => starts.Length - 1;

    /// <summary>The core is too large to factor, and is solved by conjugate gradients.</summary>
    public bool IsIterative { get; init; }

    public ReadOnlySpan<int> Members(int block) => members.AsSpan(starts[block], starts[block + 1] - starts[block]);
}
