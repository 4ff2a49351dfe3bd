using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Sums;

/// <summary>
/// The block of the information between predictor k and an earlier j: Xₖᵀ·W·Xⱼ, whose weights have either sign.
/// </summary>
internal sealed class CrossSums
{
    private readonly Parametrisation columns;
    private readonly int k,
        j;

    /// <summary>Each dense column of one predictor, with all the coordinates of the other.</summary>
    private readonly double[][] ofLater,
        ofEarlier;

    private readonly PairSums[] pairs;

    public CrossSums(Parametrisation columns, int k, int j, long rows)
    {
        (this.columns, this.k, this.j) = (columns, k, j);
        ofLater = Array.ConvertAll(Later.Dense, _ => new double[Earlier.Count]);
        ofEarlier = Later.Coded.Length == 0 ? [] : Array.ConvertAll(Earlier.Dense, _ => new double[Later.Count]);
        pairs = [.. Later.Coded.SelectMany(_ => Earlier.Coded, (left, right) => new PairSums(left, right, rows))];
    }

    private ColumnMap Later => columns.Predictors[k].Map;

    private ColumnMap Earlier => columns.Predictors[j].Map;

    private IEnumerable<double[]> Rows => ofLater.Concat(ofEarlier);

    public void Add(RowBlock block)
    {
        BlockColumns left = block.In(columns.Predictors[k]),
            right = block.In(columns.Predictors[j]);
        Span<double> weights = block.Terms.WeightOf(k, j)[..block.Count],
            weighted = block.Spare;
        if (!weights.ContainsAnyExcept(0))
        {
            return;
        }

        for (int d = 0; d < ofLater.Length; d++)
        {
            Spans.MultiplyAndDot(weighted, left.Values(Later.Dense[d]), Later.Dense[d].Centre, weights, weights);
            right.AddTransposed(weighted, ofLater[d]);
        }

        for (int d = 0; d < ofEarlier.Length; d++)
        {
            Spans.MultiplyAndDot(weighted, right.Values(Earlier.Dense[d]), Earlier.Dense[d].Centre, weights, weights);
            left.AddCodedTransposed(weighted, ofEarlier[d]);
        }

        for (int pair = 0; pair < pairs.Length; pair++)
        {
            (CodedColumns a, CodedColumns b) = (
                Later.Coded[pair / Earlier.Coded.Length],
                Earlier.Coded[pair % Earlier.Coded.Length]
            );
            ReadOnlySpan<double> amounts = CodedSums.Times(
                CodedSums.Times(weights, left.Values(a), weighted),
                right.Values(b),
                weighted
            );
            pairs[pair].Add(left.Codes(a), right.Codes(b), amounts);
        }
    }

    /// <summary>Takes in later sums, which must not be used again.</summary>
    public void Merge(CrossSums later)
    {
        foreach ((double[] own, double[] other) in Rows.Zip(later.Rows))
        {
            Spans.AddScaled(own, 1, other);
        }

        for (int pair = 0; pair < pairs.Length; pair++)
        {
            pairs[pair].Merge(later.pairs[pair]);
        }
    }

    public void Transfer(Archive archive)
    {
        foreach (double[] row in Rows)
        {
            archive.Fill(row.AsSpan());
        }

        Array.ForEach(pairs, pair => pair.Transfer(archive));
    }

    public void Finish(ISymmetricSums products)
    {
        (int later, int earlier) = (columns.CoordinatesOf(k).Start.Value, columns.CoordinatesOf(j).Start.Value);
        Place(ofLater, Later, later, earlier);
        Place(ofEarlier, Earlier, earlier, later);
        Array.ForEach(pairs, pair => pair.Finish(products, later, earlier));

        void Place(double[][] rows, ColumnMap map, int own, int other)
        {
            for (int d = 0; d < rows.Length; d++)
            {
                for (int coordinate = 0; coordinate < rows[d].Length; coordinate++)
                {
                    products.Add(own + map.Dense[d].Coordinate, other + coordinate, rows[d][coordinate]);
                }
            }
        }
    }
}
