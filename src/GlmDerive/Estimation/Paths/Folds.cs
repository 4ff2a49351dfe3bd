using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Paths;

/// <summary>
/// Deals rows, or clusters, into folds. Each run of as many units as there are folds is shuffled by the seed, so the
/// folds are equal in size, and a row's fold does not depend on who reads it.
/// </summary>
/// <param name="Count">The folds; 0 without cross-validation.</param>
/// <param name="ByCluster">The units are the design's clusters.</param>
/// <param name="Seed">Null where the clusters are the folds.</param>
internal sealed record Folds(int Count, bool ByCluster, int? Seed)
{
    /// <summary>Each is a fit of its own in every pass.</summary>
    private const int Most = 1000;

    public static Folds Of(PenaltyOptions options, Design design)
    {
        long units = design.Clusters is [var only] ? only.Levels.Length : design.RowCount;
        long count = options.FoldColumn is not null
            ? units
            : options.Folds ?? Math.Min(PenaltyOptions.DefaultFolds, units);
        return options.Lambda is not null ? new(0, false, null)
            : count >= 2 && count <= Math.Min(units, Most) && design.Clusters.Length < 2
                ? new((int)count, design.Clusters.Length > 0, options.FoldColumn is null ? options.Seed : null)
            : throw new GlmInputException(
                "invalid-option",
                design.Clusters.Length == 2
                    ? "Folds can keep together the clusters of one column, but not of two."
                    : $"Cross-validation takes from 2 to {Figures.Count(Most)} folds, and no more than there "
                        + $"are rows or clusters; "
                        + $"here there would be {Figures.Count(count)}, of {Figures.Count(units)}. "
                        + $"Change {Advice.Option("PenaltyOptions.Folds", "--folds")}, or give "
                        + $"{Advice.Option("PenaltyOptions.Lambda", "--lambda")} a number."
            );
    }

    public void Fill(RowBlock block, Span<int> folds)
    {
        Span<int> shuffled = stackalloc int[Count];
        long run = -1;
        ReadOnlySpan<int> clusters = ByCluster ? block.Design.Clusters[0].Span : default;
        folds.Clear();
        for (int row = 0; Count > 0 && row < folds.Length; row++)
        {
            (long own, long place) = Math.DivRem(ByCluster ? clusters[row] : block.InputRow(row), Count);
            for (int k = 0; own != run && k < Count; k++)
            {
                int other = Seed is { } seed
                    ? (int)(
                        Hashing.Scramble((ulong)((own * Count) + k) + Hashing.Scramble((ulong)seed)) % (ulong)(k + 1)
                    )
                    : k;
                shuffled[k] = shuffled[other];
                shuffled[other] = k;
            }

            (run, folds[row]) = (own, shuffled[(int)place]);
        }
    }
}
