using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>Xᵀs and, if asked, XᵀWX, over blocks of rows.</summary>
internal sealed class DesignSums
{
    private readonly ColumnMap map;
    private readonly double[] denseScore;
    private readonly double[]? denseProducts;
    private readonly CodedSums? coded;

    public DesignSums(Basis basis, bool withProducts)
    {
        map = basis.Map;
        denseScore = new double[map.Dense.Length];
        int room = CrossProduct.Room(map.Dense.Length);
        denseProducts = withProducts ? SumPool.Rent(room * room) : null;
        coded = map.Coded.Length == 0 ? null : new CodedSums(map, withProducts);
    }

    /// <summary>Adds a block. The weights may be negative, and are not read unless the products were asked for.</summary>
    public void Add(RowBlock block, BasisView view, ReadOnlySpan<double> score, ReadOnlySpan<double> weights)
    {
        if (denseProducts is not null)
        {
            weights = weights[..block.Count];
            AddProducts(block, view, weights, 1, score);
            if (Spans.Range(weights).Least < 0)
            {
                AddProducts(block, view, weights, -1, default);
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
    public void Merge(DesignSums later)
    {
        Spans.AddScaled(denseScore, 1, later.denseScore);
        if (denseProducts is not null)
        {
            int room = CrossProduct.Room(map.Dense.Length);
            Spans.AddScaled(denseProducts.AsSpan(0, room * room), 1, later.denseProducts);
            SumPool.Return(later.denseProducts!);
        }

        coded?.Merge(later.coded!);
    }

    /// <summary>The sums in the order of the basis's coordinates. Ends this object's use.</summary>
    public (double[] Score, Triangle? Products) Finish()
    {
        var score = new double[map.Count];
        Triangle? products = denseProducts is null ? null : new Triangle(map.Count);
        int room = CrossProduct.Room(map.Dense.Length);
        for (int i = 0; i < denseScore.Length; i++)
        {
            score[map.Dense[i].Coordinate] = denseScore[i];
            for (int j = 0; products is not null && j <= i; j++)
            {
                products[map.Dense[i].Coordinate, map.Dense[j].Coordinate] = denseProducts![(i * room) + j];
            }
        }

        coded?.Finish(score, products);
        if (denseProducts is not null)
        {
            SumPool.Return(denseProducts);
        }

        return (score, products);
    }

    /// <summary>Copies √w·X to scratch for the weights of one sign, taking the score while each column is in cache.</summary>
    private void AddProducts(RowBlock block, BasisView view, ReadOnlySpan<double> weights, double sign, ReadOnlySpan<double> score)
    {
        int count = block.Count, columns = denseScore.Length;
        Panel panel = block.Scratch(columns + 1);
        Span<double> roots = panel.Column(columns, count);
        Spans.RootOfPart(roots, weights, sign);
        for (int k = 0; k < columns; k++)
        {
            ReadOnlySpan<double> values = view.Values(map.Dense[k]);
            Span<double> scaled = panel.Column(k, Spans.Padded(count));
            scaled[count..].Clear();
            Spans.Multiply(scaled[..count], values, roots, map.Dense[k].Centre);
            if (!score.IsEmpty)
            {
                denseScore[k] += Spans.CentredDot(values, map.Dense[k].Centre, score);
            }
        }

        CrossProduct.AddLower(panel, columns, count, sign, denseProducts);
    }
}
