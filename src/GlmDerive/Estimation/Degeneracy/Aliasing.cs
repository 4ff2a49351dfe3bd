using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// Finds the columns that are combinations of earlier ones over some of the rows. Weights play no part.
/// </summary>
internal sealed class Aliasing
{
    /// <summary>
    /// The share of a centred column below which what earlier columns leave of it is nothing. R's glm has the same.
    /// </summary>
    private const double Negligible = 1e-11;

    /// <summary>How far the rounding of the data themselves, to 15 digits, can hide an exact relation.</summary>
    private const double DataRounding = 2e-14;

    /// <summary>The share below which a column is no part of a relation.</summary>
    private const double NoPart = 1e-9;

    /// <summary>A pivot of XᵀX below this suggests a relation.</summary>
    private const double SuspectPivot = 1e-9;

    /// <summary>A relation from XᵀX has fewer digits than one from QR.</summary>
    private const double CrossProductSlack = 100;

    /// <summary>Up to this many multiply-adds, QR costs too little to be worth avoiding.</summary>
    private const double TrivialQr = 5e6;

    private readonly Observations rows;
    private readonly Parametrisation columns;
    private readonly int predictor;
    private readonly Summands marks;

    private Aliasing(Observations rows, Parametrisation all, int predictor, Summands marks) =>
        (this.rows, columns, this.predictor, this.marks) = (rows, all.Only(predictor), predictor, marks);

    private PredictorColumns Own => columns.Predictors[predictor];

    /// <param name="rows">The rows.</param>
    /// <param name="columns">The columns.</param>
    /// <param name="marks">Sets each predictor's weight to 1 in the rows to look at, and to 0 in the others.</param>
    public static List<NullDirection> Find(Observations rows, Parametrisation columns, Summands marks) =>
        [
            .. Enumerable
                .Range(0, columns.Predictors.Length)
                .SelectMany(k => new Aliasing(rows, columns, k, marks).Find()),
        ];

    /// <summary>
    /// The factor of a predictor's XᵀX, for columns of full rank, with at least half a double's digits.
    /// </summary>
    public static CholeskyFactor Factorise(Observations rows, Parametrisation columns, int predictor = 0)
    {
        var all = new Aliasing(rows, columns, predictor, new UnitWeights());
        return
            rows.DenseCost > TrivialQr
            && CholeskyFactor.Of(all.CrossProducts(), rows.Parallelism) is { SmallestPivot: > SuspectPivot } factor
            ? factor
            : all.QrFactor();
    }

    /// <summary>The same predictors with no weight on these columns.</summary>
    public static double[] Without(IEnumerable<NullDirection> aliased, double[] coefficients)
    {
        double[] moved = [.. coefficients];
        foreach (NullDirection free in aliased)
        {
            free.Direction.AddTo(moved, -moved[free.Column]);
        }

        return moved;
    }

    private List<NullDirection> Find() =>
        Own.Count == 0 ? []
        : columns.Elimination is not null ? ByBlocks()
        : (rows.DenseCost > TrivialQr ? ByCrossProducts() : null) ?? ByQr(QrFactor());

    private CholeskyFactor QrFactor() => rows.Run(new QrPass(marks, columns, predictor)).ToFactor();

    private Triangle CrossProducts() => rows.Run(new DesignPass(marks, columns)).FinishDense().Products;

    /// <summary>XᵀX only suggests the relations, so a combination of them all is tried on the rows.</summary>
    private List<NullDirection> ByBlocks()
    {
        const double Holds = 1e-8;
        List<NullDirection> found = BlockAliasing.Find(rows, columns, predictor, marks);
        double[] generic = found.Generic(columns.ColumnCount);
        LinearPredictor[] combination =
        [
            LinearPredictor.Along(Own, Own.ToCoordinates(generic.AsSpan(columns.ColumnsOf(predictor)))),
        ];
        double largestTerm = Own
            .Typical.Select((entry, j) => Math.Abs(generic[Own.Layout.FirstColumn + j]) * Math.Max(Math.Abs(entry), 1))
            .Max();
        bool allHold =
            found.Count == 0
            || Math.Sqrt(rows.Run(new SquaresPass(marks, predictor, combination))[0] / rows.Design.RowCount)
                <= Holds * largestTerm;
        return allHold ? found
            : columns.FitsDenseMatrix ? ByQr(QrFactor())
            : throw new GlmInputException(
                "ill-conditioned",
                "Beside its large factor, some columns of the model are so nearly combinations of others that their "
                    + "coefficients would have no digits. Centre numbers that are far from 0, as in scale(x), "
                    + "or remove a term."
            );
    }

    private List<NullDirection> ByQr(CholeskyFactor factor)
    {
        List<NullDirection> aliased = [];
        List<int> kept = [];
        var span = new OrthogonalSet();
        var column = new double[Own.Count];
        for (int j = 0; j < Own.Count; j++)
        {
            factor.Lower.Row(j).CopyTo(column);
            (double[] along, double[] outside) = span.Split(column);
            double[] weights = span.Weights(along),
                relation = Vectors.Unit(Own.Count, j);
            for (int k = 0; k < kept.Count; k++)
            {
                relation[kept[k]] = -weights[k];
            }

            if (Vectors.Length(outside) <= Allowance(factor.Norms, relation, j, Negligible))
            {
                aliased.Add(Describe(factor.Norms, relation, j));
            }
            else
            {
                span.Add(along, outside);
                kept.Add(j);
            }
        }

        return aliased;
    }

    /// <summary>
    /// Spares a large design the dense QR. XᵀX only suggests a relation, so each is tried on the rows; null if one
    /// fails.
    /// </summary>
    private List<NullDirection>? ByCrossProducts()
    {
        Triangle products = CrossProducts();
        double[] norms = [.. Enumerable.Range(0, Own.Count).Select(j => Math.Sqrt(products[j, j]))];
        var factor = CholeskyFactor.Of(products, rows.Parallelism, SuspectPivot);
        List<(int Index, double[] Relation)> suspects = [];
        foreach (int j in Enumerable.Range(0, Own.Count).Where(j => factor.Lower[j, j] == 0))
        {
            double[] relation = Vectors.Unit(Own.Count, j);
            Spans.AddScaled(relation.AsSpan(0, j), -1, factor.SolveTransposed(factor.Lower.Row(j)[..j]));
            suspects.Add((j, relation));
        }

        var doubted = suspects.FindAll(suspect => norms[suspect.Index] > 0);
        LinearPredictor[] relations = [.. doubted.Select(suspect => LinearPredictor.Along(Own, suspect.Relation))];
        double[] misses = relations.Length == 0 ? [] : rows.Run(new SquaresPass(marks, predictor, relations)).Values;
        double negligible = rows.QrIsAffordable ? Negligible : CrossProductSlack * Negligible;
        bool allHold = doubted
            .Index()
            .All(pair =>
                Math.Sqrt(misses[pair.Index]) <= Allowance(norms, pair.Item.Relation, pair.Item.Index, negligible)
            );
        return allHold ? suspects.ConvertAll(suspect => Describe(norms, suspect.Relation, suspect.Index)) : null;
    }

    private double Allowance(double[] norms, double[] relation, int index, double negligible)
    {
        double size = 0;
        for (int k = 0; k <= index; k++)
        {
            size += Math.Abs(relation[k]) * (norms[k] + (Math.Abs(Own.Centres[k]) * norms[0]));
        }

        return Math.Max(negligible * norms[index], DataRounding * size);
    }

    private NullDirection Describe(double[] norms, double[] relation, int index)
    {
        const double CentreRounding = 1e-12;
        double largest = Enumerable.Range(0, index + 1).Max(k => Math.Abs(relation[k]) * norms[k]),
            shifts = 0;
        for (int k = 0; k <= index; k++)
        {
            relation[k] = k < index && Math.Abs(relation[k]) * norms[k] <= NoPart * largest ? 0 : relation[k];
            shifts += Math.Abs(relation[k] * Own.Centres[k]);
        }

        double[] direction = columns.DirectionOf(relation);
        int first = Own.Layout.FirstColumn;
        bool interceptIsRounding =
            Math.Abs(direction[first]) * norms[0] <= (NoPart * largest) + (CentreRounding * shifts * norms[0]);
        direction[first] = Own.HasIntercept && index > 0 && interceptIsRounding ? 0 : direction[first];
        return new NullDirection(first + Own.Columns[index], SparseVector.Of(direction), relation);
    }

    /// <summary>The squared length of each combination of the columns, over the marked rows.</summary>
    private sealed record SquaresPass(Summands Marks, int Predictor, LinearPredictor[] Combinations) : RowPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(Combinations.Length);

        public override void Add(RowBlock block, Totals sums)
        {
            Marks.Fill(block, new PointTotals());
            for (int k = 0; k < Combinations.Length; k++)
            {
                Combinations[k].Fill(block.In(Combinations[k].Columns), block.Spare);
                Spans.Multiply(block.Spare, block.Spare, block.Terms.WeightOf(Predictor, Predictor));
                sums[k] += Spans.Dot(block.Spare, block.Spare);
            }
        }
    }
}
