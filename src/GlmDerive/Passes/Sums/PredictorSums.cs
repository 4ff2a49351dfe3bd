using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Sums;

/// <summary>One predictor's Xᵀs and, if asked, XᵀWX.</summary>
internal sealed class PredictorSums
{
    private readonly ColumnMap map;
    private readonly double[] denseScore;
    private readonly double[]? denseProducts;
    private readonly CodedSums? coded;

    public PredictorSums(ColumnMap map, bool withProducts, long rows)
    {
        this.map = map;
        denseScore = new double[map.Dense.Length];
        EntrySizes = new double[map.Dense.Length + map.Coded.Length];
        int room = CrossProduct.Room(map.Dense.Length);
        denseProducts = withProducts ? SumPool.Rent(room * room) : null;
        coded = map.Coded.Length == 0 ? null : new CodedSums(map, withProducts, rows);
    }

    /// <summary>
    /// With the products, once finished: the size of each column's entries in the rows that determine its coefficient.
    /// That is √(Σwx⁴/Σwx²) for each dense column, and then the largest entry of each group of coded ones.
    /// </summary>
    public double[] EntrySizes { get; }

    /// <summary>
    /// Adds a block. The weights may be negative, and are not read unless the products were asked for.
    /// </summary>
    [SkipLocalsInit]
    public void Add(
        RowBlock block,
        BlockColumns view,
        ReadOnlySpan<double> score,
        ReadOnlySpan<double> weights,
        bool inSingles
    )
    {
        // The first block may well be the only one.
        Span<nint> upcoming =
            denseProducts is null || block.Design.Start == 0
                ? default
                : UpcomingColumns.Of(view.Design, block.Observations.Thinning, stackalloc nint[UpcomingColumns.Most]);
        if (denseProducts is not null)
        {
            weights = weights[..block.Count];
            Span<double> roots = block.Scratch(denseScore.Length + 1).Column(denseScore.Length, Panel.Stride);
            if (inSingles && SinglePrecision.TryRoots(SinglePrecision.In(roots, block.Count), weights))
            {
                AddProducts(block, view, 1, score, upcoming, inSingles: true);
            }
            else
            {
                bool anyNegative = Spans.RootOfPart(roots[..block.Count], weights, 1);
                AddProducts(block, view, 1, score, upcoming, inSingles: false);
                if (anyNegative)
                {
                    Spans.RootOfPart(roots[..block.Count], weights, -1);
                    AddProducts(block, view, -1, score, upcoming, inSingles: false);
                }
            }

            for (int k = 0; k < map.Coded.Length; k++)
            {
                (double least, double greatest) = view.Values(map.Coded[k]) is { IsEmpty: false } values
                    ? Spans.Range(values)
                    : (1, 1);
                EntrySizes[map.Dense.Length + k] = Math.Max(
                    EntrySizes[map.Dense.Length + k],
                    Math.Max(-least, greatest)
                );
            }
        }
        else
        {
            AddScores(view, score[..block.Count]);
        }

        coded?.Add(block, view, score, weights, upcoming);
    }

    /// <summary>Takes in later sums, which must not be used again.</summary>
    public void Merge(PredictorSums later)
    {
        Spans.AddScaled(denseScore, 1, later.denseScore);
        for (int k = 0; k < EntrySizes.Length; k++)
        {
            EntrySizes[k] =
                k < denseScore.Length
                    ? EntrySizes[k] + later.EntrySizes[k]
                    : Math.Max(EntrySizes[k], later.EntrySizes[k]);
        }

        if (denseProducts is not null)
        {
            int room = CrossProduct.Room(map.Dense.Length);
            Spans.AddScaled(denseProducts.AsSpan(0, room * room), 1, later.denseProducts);
            SumPool.Return(later.denseProducts!);
        }

        coded?.Merge(later.coded!);
    }

    public void Transfer(Archive archive)
    {
        int room = denseProducts is null ? 0 : CrossProduct.Room(map.Dense.Length);
        archive.Fill(denseScore.AsSpan());
        archive.Fill(EntrySizes.AsSpan());
        archive.Fill(denseProducts.AsSpan(0, room * room));
        coded?.Transfer(archive);
    }

    /// <summary>
    /// Places the sums among the model's, from the predictor's first coordinate on. Ends this object's use.
    /// </summary>
    public void Finish(double[] score, ISymmetricSums? products, int first)
    {
        int room = CrossProduct.Room(map.Dense.Length);
        for (int i = 0; i < denseScore.Length; i++)
        {
            score[first + map.Dense[i].Coordinate] = denseScore[i];
            EntrySizes[i] =
                denseProducts is null || EntrySizes[i] == 0
                    ? double.NaN
                    : Math.Sqrt(EntrySizes[i] / Math.Abs(denseProducts[(i * room) + i]));
            if (products is not null)
            {
                PlaceRow(denseProducts.AsSpan(i * room, i + 1), products, first);
            }
        }

        coded?.Finish(score, products, first);
        if (denseProducts is not null)
        {
            SumPool.Return(denseProducts);
        }
    }

    /// <summary>Adds a row of the dense columns' triangle, which ends on its diagonal.</summary>
    private void PlaceRow(ReadOnlySpan<double> row, ISymmetricSums products, int first)
    {
        ReadOnlySpan<DenseColumn> columns = map.Dense.AsSpan(0, row.Length);
        int own = columns[^1].Coordinate;
        if (products is Triangle dense && own == row.Length - 1)
        {
            Spans.AddScaled(dense.Row(first + own)[first..], 1, row);
            return;
        }

        for (int j = 0; j < row.Length; j++)
        {
            products.Add(first + own, first + columns[j].Coordinate, row[j]);
        }
    }

    /// <summary>From the last column back, since η has left those in the cache.</summary>
    private void AddScores(BlockColumns view, ReadOnlySpan<double> score)
    {
        ScaledColumn Column(int k) => new(1, view.Values(map.Dense[k]), map.Dense[k].Centre);
        int left = denseScore.Length;
        for (; left >= 4; left -= 4)
        {
            Span<double> four = denseScore.AsSpan(left - 4, 4);
            Vector256<double> dots = Spans.DotFour(
                score,
                Column(left - 4),
                Column(left - 3),
                Column(left - 2),
                Column(left - 1)
            );
            (Vector256.Create<double>(four) + dots).CopyTo(four);
        }

        for (int k = 0; k < left; k++)
        {
            denseScore[k] += Spans.CentredDot(view.Values(map.Dense[k]), map.Dense[k].Centre, score);
        }
    }

    /// <summary>
    /// Copies √w·X to scratch for the weights of one sign, taking the score while each column is in cache. The roots
    /// are in the scratch column after those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(
        RowBlock block,
        BlockColumns view,
        double sign,
        ReadOnlySpan<double> score,
        ReadOnlySpan<nint> upcoming,
        bool inSingles
    )
    {
        int count = block.Count,
            columns = denseScore.Length;
        Panel panel = block.Scratch(columns + 1);
        Span<double> roots = panel.Column(columns, Panel.Stride);
        for (int k = 0; k < columns; k++)
        {
            ReadOnlySpan<double> values = view.Values(map.Dense[k]);
            Span<double> scaled = panel.Column(k, Spans.Padded(count));
            scaled[count..].Clear();
            double centre = map.Dense[k].Centre;
            (double dot, double fourths) = inSingles
                ? SinglePrecision.MultiplyAndDot(
                    SinglePrecision.In(scaled, count),
                    values,
                    centre,
                    SinglePrecision.In(roots, count),
                    score
                )
                : Spans.MultiplyAndDot(scaled[..count], values, centre, roots, score);
            denseScore[k] += sign > 0 ? dot : 0;
            EntrySizes[k] += fourths;
        }

        if (inSingles)
        {
            CrossProduct.AddLowerOfSingles(panel, columns, count, denseProducts, upcoming);
        }
        else
        {
            CrossProduct.AddLower(panel, columns, count, sign, denseProducts, upcoming);
        }
    }
}
