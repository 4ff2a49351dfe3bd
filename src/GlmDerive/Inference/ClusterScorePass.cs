using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Inference;

/// <summary>Xᵀs within each cluster that has a row of some weight.</summary>
/// <param name="Scores">Each row's s.</param>
/// <param name="Columns">X.</param>
/// <param name="Along">Directions whose products with that sum are wanted in its place; null for the sum itself.</param>
internal sealed record ClusterScorePass(Summands Scores, Parametrisation Columns, double[][]? Along)
    : RowPass<ClusterScores>
{
    /// <summary>The way of clustering, or the two whose intersections are the clusters.</summary>
    public int[] Ways { get; init; } = [];

    public int Order => Along?.Length ?? Columns.Count;

    public override ClusterScores NewSums(Observations observations) => new(Order);

    public override void Add(RowBlock block, ClusterScores sums)
    {
        Scores.Fill(block, new PointTotals());
        for (int k = 0; k < Columns.Predictors.Length; k++)
        {
            BlockColumns columns = block.In(Columns.Predictors[k]);
            var coordinates = new int[columns.Map.Width];
            var entries = new double[columns.Map.Width];
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Prior[row] == 0)
                {
                    continue;
                }

                long cluster = 0;
                foreach (int way in Ways)
                {
                    cluster = (cluster << 32) + block.Design.Clusters[way].Span[row];
                }

                double[] sum = sums.Of(cluster);
                double score = block.Terms.ScoreOf(k)[row];
                for (int entry = columns.Entries(row, coordinates, entries) - 1; entry >= 0; entry--)
                {
                    Add(sum, Columns.CoordinatesOf(k).Start.Value + coordinates[entry], score * entries[entry]);
                }
            }
        }
    }

    private void Add(double[] sum, int coordinate, double amount)
    {
        if (Along is null)
        {
            sum[coordinate] += amount;
            return;
        }

        for (int direction = 0; direction < sum.Length; direction++)
        {
            sum[direction] += amount * Along[direction][coordinate];
        }
    }
}

internal sealed class ClusterScores(int order) : ISums<ClusterScores>
{
    public Dictionary<long, double[]> ByCluster { get; } = [];

    public double[] Of(long cluster) =>
        ByCluster.TryGetValue(cluster, out double[]? sum) ? sum : ByCluster[cluster] = new double[order];

    public void Merge(ClusterScores later)
    {
        foreach ((long cluster, double[] score) in later.ByCluster)
        {
            Spans.AddScaled(Of(cluster), 1, score);
        }
    }

    public void Transfer(Archive archive)
    {
        foreach (long cluster in archive.Values<long>([.. ByCluster.Keys]))
        {
            archive.Fill(Of(cluster).AsSpan());
        }
    }
}
