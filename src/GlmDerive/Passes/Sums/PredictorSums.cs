using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Designs;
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
    public void Add(RowBlock block, BlockColumns view, ReadOnlySpan<double> score, ReadOnlySpan<double> weights)
    {
        if (denseProducts is not null)
        {
            weights = weights[..block.Count];
            AddProducts(block, view, weights, 1, score);
            if (Spans.Range(weights).Least < 0)
            {
                AddProducts(block, view, weights, -1, score);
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
            for (int k = 0; k < denseScore.Length; k++)
            {
                denseScore[k] += Spans.CentredDot(view.Values(map.Dense[k]), map.Dense[k].Centre, score);
            }
        }

        coded?.Add(block, view, score, weights);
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
            for (int j = 0; products is not null && j <= i; j++)
            {
                products.Add(
                    first + map.Dense[i].Coordinate,
                    first + map.Dense[j].Coordinate,
                    denseProducts![(i * room) + j]
                );
            }
        }

        coded?.Finish(score, products, first);
        if (denseProducts is not null)
        {
            SumPool.Return(denseProducts);
        }
    }

    /// <summary>
    /// Copies √w·X to scratch for the weights of one sign, taking the score while each column is in cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddProducts(
        RowBlock block,
        BlockColumns view,
        ReadOnlySpan<double> weights,
        double sign,
        ReadOnlySpan<double> score
    )
    {
        const int MostFetched = 64;
        int count = block.Count,
            columns = denseScore.Length;
        Panel panel = block.Scratch(columns + 1);
        Span<double> roots = panel.Column(columns, count);
        Span<nint> upcoming = stackalloc nint[Math.Min(columns, MostFetched)];
        Spans.RootOfPart(roots, weights, sign);
        for (int k = 0; k < columns; k++)
        {
            ReadOnlySpan<double> values = view.Values(map.Dense[k]);
            Span<double> scaled = panel.Column(k, Spans.Padded(count));
            scaled[count..].Clear();
            (double dot, double fourths) = Spans.MultiplyAndDot(
                scaled[..count],
                values,
                map.Dense[k].Centre,
                roots,
                score
            );
            denseScore[k] += sign > 0 ? dot : 0;
            EntrySizes[k] += fourths;
            if (k < upcoming.Length)
            {
                upcoming[k] = (nint)(
                    (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(values))
                    + (DesignBlock.Capacity * block.Observations.Thinning)
                );
            }
        }

        CrossProduct.AddLower(panel, columns, count, sign, denseProducts, upcoming);
    }
}
