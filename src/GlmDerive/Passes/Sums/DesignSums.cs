using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Sums;

/// <summary>Xᵀs and, if asked, XᵀWX over all of a model's predictors, with the pass's totals.</summary>
internal sealed class DesignSums : ISums<DesignSums>
{
    private readonly Parametrisation columns;
    private readonly bool withProducts;
    private readonly PredictorSums[] own;
    private readonly List<CrossSums> crossed = [];

    public DesignSums(Parametrisation columns, bool withProducts, long rows)
    {
        (this.columns, this.withProducts) = (columns, withProducts);
        own = Array.ConvertAll(columns.Predictors, predictor => new PredictorSums(predictor.Map, withProducts, rows));
        for (int k = 1; withProducts && k < own.Length; k++)
        {
            for (int j = 0; j < k; j++)
            {
                crossed.Add(new CrossSums(columns, k, j, rows));
            }
        }
    }

    public PointTotals Totals { get; } = new();

    /// <summary>By predictor, <see cref="PredictorSums.EntrySizes"/>.</summary>
    public double[][] EntrySizes => Array.ConvertAll(own, sums => sums.EntrySizes);

    public void Add(RowBlock block, bool inSingles = false)
    {
        for (int k = 0; k < own.Length; k++)
        {
            BlockColumns view = block.In(columns.Predictors[k]);
            own[k].Add(block, view, block.Terms.ScoreOf(k), block.Terms.WeightOf(k, k), inSingles);
        }

        foreach (CrossSums pair in crossed)
        {
            pair.Add(block);
        }
    }

    /// <summary>Takes in later sums, which must not be used again.</summary>
    public void Merge(DesignSums later)
    {
        Totals.Merge(later.Totals);
        for (int k = 0; k < own.Length; k++)
        {
            own[k].Merge(later.own[k]);
        }

        for (int pair = 0; pair < crossed.Count; pair++)
        {
            crossed[pair].Merge(later.crossed[pair]);
        }
    }

    public void Transfer(Archive archive)
    {
        Totals.Transfer(archive);
        Array.ForEach(own, sums => sums.Transfer(archive));
        crossed.ForEach(pair => pair.Transfer(archive));
    }

    /// <summary>The sums in the order of the coordinates. Ends this object's use.</summary>
    public (double[] Score, ISymmetricSums? Products) Finish() =>
        Finish<ISymmetricSums?>(
            !withProducts ? null
            : columns.Elimination is { } blocks ? new SparseSymmetric(blocks)
            : new Triangle(columns.Count)
        );

    /// <summary>As <see cref="Finish()"/>, with a dense matrix however large a factor is.</summary>
    public (double[] Score, Triangle Products) FinishDense() => Finish(new Triangle(columns.Count));

    /// <summary>As <see cref="Finish()"/>, into an empty matrix of the caller's.</summary>
    public (double[] Score, T Products) Finish<T>(T products)
        where T : ISymmetricSums?
    {
        var score = new double[columns.Count];
        for (int k = 0; k < own.Length; k++)
        {
            own[k].Finish(score, products, columns.CoordinatesOf(k).Start.Value);
        }

        crossed.ForEach(pair => pair.Finish(products!));
        return (score, products);
    }
}
