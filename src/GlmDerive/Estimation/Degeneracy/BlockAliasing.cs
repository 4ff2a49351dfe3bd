using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// Finds the relations among one predictor's columns where a factor is large, from the pivots of XᵀX.
/// </summary>
internal sealed class BlockAliasing(Observations rows, Parametrisation columns)
{
    /// <summary>A column of which the others leave less than this share of the squared length is aliased.</summary>
    private const double NegligiblePivot = 1e-11;

    /// <summary>The share of a relation's largest term below which a column is no part of it.</summary>
    private const double NoPart = 1e-7;

    /// <param name="rows">The rows.</param>
    /// <param name="columns">One predictor's columns.</param>
    /// <param name="predictor">Which.</param>
    /// <param name="marks">Sets a weight of 1 in the rows to look at.</param>
    public static List<NullDirection> Find(Observations rows, Parametrisation columns, int predictor, Summands marks)
    {
        var relations = new Echelon(columns);
        if (columns.Elimination!.IsIterative)
        {
            relations.AddRange(LevelComponents.Relations(rows, columns.Predictors[predictor], predictor, marks));
            columns = columns.Without(relations.Directions());
        }

        var products = (SparseSymmetric)rows.Run(new DesignPass(marks, columns)).Finish().Products!;
        var own = new BlockAliasing(rows, columns);
        relations.AddRange(products.Elimination.IsIterative ? own.ByProjection(products) : own.ByPivots(products));
        return relations.Directions();
    }

    private List<SparseVector> ByPivots(SparseSymmetric products)
    {
        var factor = new BlockInformation(products, rows.Parallelism, NegligiblePivot);
        Elimination layout = products.Elimination;
        List<SparseVector> relations = [];
        foreach (int i in Enumerable.Range(0, products.Order).Where(i => factor.PivotRoot(i) == 0))
        {
            (int block, int place) = (layout.BlockOf[i], layout.Place[i]);
            relations.Add(
                factor.Norms[i] == 0 && columns.Functional(columns.Columns[0])[i] == 0
                    ? SparseVector.Unit(columns.Columns[i])
                : block == Elimination.InCore ? InCore(factor, place)
                : InBlock(factor.Blocks, block, place)
            );
        }

        return relations;
    }

    private SparseVector InCore(BlockInformation factor, int place)
    {
        double[] core = Vectors.Unit(factor.Core!.Order, place);
        Spans.AddScaled(core.AsSpan(0, place), -1, factor.Core.SolveTransposed(factor.Core.Lower.Row(place)[..place]));
        return OfCoefficients(factor.Blocks.Backward(new double[columns.Count], core), factor.Norms);
    }

    /// <summary>A level with fewer rows than columns. Coded columns are not centred.</summary>
    private SparseVector InBlock(EliminatedBlocks blocks, int block, int place)
    {
        ReadOnlySpan<int> members = blocks.Layout.Members(block);
        double[] relation = Vectors.Unit(place + 1, place),
            column = new double[place + 1];
        for (int k = 0; k < place; k++)
        {
            blocks.InverseRootColumn(block, k, column);
            Spans.AddScaled(relation, -blocks.Square(block, place)[k], column);
        }

        var vector = new SparseVector();
        for (int k = 0; k <= place; k++)
        {
            vector.Add(columns.Columns[members[k]], relation[k]);
        }

        return vector;
    }

    /// <summary>Regresses each reported column on the absorbed ones, and factors what is left of them.</summary>
    private List<SparseVector> ByProjection(SparseSymmetric products)
    {
        int[] reported =
        [
            .. columns
                .Predictors.SelectMany(own => own.Layout.Reported)
                .Select(columns.CoordinateOf)
                .Where(i => i >= 0),
        ];
        double[] norms = [.. Enumerable.Range(0, products.Order).Select(i => Math.Sqrt(products.Diagonal(i)))];
        double[] isHeld = new double[products.Order];
        Array.ForEach(reported, i => isHeld[i] = 1);
        IInformation absorbed = products
            .Transformed(SparseRows.Diagonal(Array.ConvertAll(isHeld, held => 1 - held)), isHeld)
            .Factorise(rows.Parallelism);
        var residuals = new double[reported.Length][];
        var left = new Triangle(reported.Length);
        for (int r = 0; r < reported.Length; r++)
        {
            double[] unit = Vectors.Unit(products.Order, reported[r]),
                cross = products.Multiply(unit);
            Array.ForEach(reported, i => cross[i] = 0);
            residuals[r] = Vectors.Difference(unit, absorbed.Solve(cross));
            double[] product = products.Multiply(residuals[r]);
            for (int s = 0; s <= r; s++)
            {
                left[r, s] = Spans.Dot(product, residuals[s]);
            }
        }

        double[] least = Array.ConvertAll(reported, i => NegligiblePivot * norms[i] * norms[i]);
        var factor = new CholeskyFactor(Substitution.Cholesky(left, least, rows.Parallelism));
        return
        [
            .. Enumerable
                .Range(0, reported.Length)
                .Where(r => factor.Lower[r, r] == 0)
                .Select(r =>
                    OfCoefficients(
                        factor
                            .SolveTransposed(factor.Lower.Row(r)[..r])
                            .Index()
                            .Aggregate(residuals[r], (sum, weight) =>
                                Vectors.Sum(sum, -weight.Item, residuals[weight.Index])
                            ),
                        norms
                    )
                ),
        ];
    }

    private SparseVector OfCoefficients(double[] relation, double[] norms)
    {
        double least = NoPart * relation.Select((entry, i) => Math.Abs(entry) * norms[i]).Max();
        relation = [.. relation.Select((entry, i) => Math.Abs(entry) * norms[i] < least && norms[i] > 0 ? 0 : entry)];
        double[] direction = columns.DirectionOf(relation);
        int first = columns.Columns[0];
        direction[first] = Math.Abs(direction[first]) * norms[0] < least && norms[0] > 0 ? 0 : direction[first];
        return SparseVector.Of(direction);
    }
}
