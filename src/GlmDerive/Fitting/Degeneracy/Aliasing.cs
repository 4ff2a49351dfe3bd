using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>A column that is a combination of earlier ones.</summary>
/// <param name="Column">The design's column.</param>
/// <param name="Direction">The change in the coefficients that no row can see. It is 1 in the column itself.</param>
/// <param name="Move">
/// The same in the basis's centred coordinates, where a timestamp has not cost the intercept its digits.
/// </param>
internal sealed record AliasedColumn(int Column, double[] Direction, double[] Move);

/// <summary>
/// Finds the columns that are combinations of earlier ones over some of the rows. Weights play no part.
/// </summary>
internal static class Aliasing
{
    /// <summary>
    /// The share of a centred column below which what earlier columns leave of it is nothing. R's glm has the same.
    /// </summary>
    private const double Negligible = 1e-11;

    /// <summary>How far the rounding of the data themselves, to 15 digits, can hide an exact relation.</summary>
    private const double DataRounding = 2e-14;

    /// <summary>The share below which a column is no part of a relation.</summary>
    private const double NoPart = 1e-9;

    /// <summary>Over the rows that take part in a search.</summary>
    public static List<AliasedColumn> Find(Observations observations, Basis basis) =>
        Find(
            observations,
            basis,
            block =>
            {
                for (int row = 0; row < block.Count; row++)
                {
                    block.Terms.Weight[row] = block.Live[row] > 0 && !block.IsSeparated(row) ? 1 : 0;
                }
            }
        );

    /// <param name="observations">The rows.</param>
    /// <param name="basis">The columns.</param>
    /// <param name="mark">Sets a block's <c>Weight</c> to 1 in the rows to look at, and to 0 in the others.</param>
    public static List<AliasedColumn> Find(Observations observations, Basis basis, Action<RowBlock> mark)
    {
        basis = basis.WhitenedBy(null);
        return (observations.QrIsAffordable ? null : ByCrossProducts(observations, basis, mark))
            ?? ByQr(QrSums.Of(observations, basis, mark), basis);
    }

    private static List<AliasedColumn> ByQr(Factor factor, Basis basis)
    {
        List<AliasedColumn> aliased = [];
        List<int> kept = [];
        var span = new OrthogonalSet();
        var column = new double[basis.Count];
        for (int j = 0; j < basis.Count; j++)
        {
            factor.Lower.Row(j).CopyTo(column);
            (double[] along, double[] outside) = span.Split(column);
            double[] weights = span.Weights(along),
                relation = new double[basis.Count];
            relation[j] = 1;
            for (int k = 0; k < kept.Count; k++)
            {
                relation[kept[k]] = -weights[k];
            }

            if (Math.Sqrt(Spans.Dot(outside, outside)) <= Allowance(basis, factor.Norms, relation, j, Negligible))
            {
                aliased.Add(Describe(basis, factor.Norms, relation, j));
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
    /// Spares a design of many factor levels the dense QR. XᵀX only suggests a relation, so each is tried on the rows;
    /// null if one fails.
    /// </summary>
    private static List<AliasedColumn>? ByCrossProducts(Observations observations, Basis basis, Action<RowBlock> mark)
    {
        Triangle products = WeightedSums.Of(observations, basis, 0, (block, _) => mark(block)).Products;
        double[] norms = [.. Enumerable.Range(0, basis.Count).Select(j => Math.Sqrt(products[j, j]))];
        Factor factor = Factor.Cholesky(products, observations.Crew, negligible: 1e-9);
        List<(int Index, double[] Relation)> suspects = [];
        for (int j = 0; j < basis.Count; j++)
        {
            if (factor.Lower[j, j] == 0)
            {
                var relation = new double[basis.Count];
                Spans.AddScaled(relation.AsSpan(0, j), -1, factor.SolveTransposed(factor.Lower.Row(j)[..j]));
                relation[j] = 1;
                suspects.Add((j, relation));
            }
        }

        var doubted = suspects.FindAll(suspect => norms[suspect.Index] > 0);
        Predictor[] tests = [.. doubted.Select(suspect => new Predictor(basis, suspect.Relation, withOffset: false))];
        double[] misses =
            tests.Length == 0
                ? []
                : PlainSums.Of(
                    observations,
                    tests.Length,
                    (block, squares) =>
                    {
                        mark(block);
                        for (int k = 0; k < tests.Length; k++)
                        {
                            tests[k].Fill(block.In(basis), block.Spare);
                            Spans.Multiply(block.Spare, block.Spare, block.Terms.Weight);
                            squares[k] += Spans.Dot(block.Spare, block.Spare);
                        }
                    }
                );

        bool allHold = doubted
            .Select(
                (suspect, k) =>
                    Math.Sqrt(misses[k]) <= Allowance(basis, norms, suspect.Relation, suspect.Index, 100 * Negligible)
            )
            .All(holds => holds);
        return allHold ? suspects.ConvertAll(suspect => Describe(basis, norms, suspect.Relation, suspect.Index)) : null;
    }

    private static double Allowance(Basis basis, double[] norms, double[] relation, int index, double negligible)
    {
        double size = 0;
        for (int k = 0; k <= index; k++)
        {
            size += Math.Abs(relation[k]) * (norms[k] + (Math.Abs(basis.CentreOf(basis.Columns[k])) * norms[0]));
        }

        return Math.Max(negligible * norms[index], DataRounding * size);
    }

    private static AliasedColumn Describe(Basis basis, double[] norms, double[] relation, int index)
    {
        double largest = 0,
            shifts = 0;
        for (int k = 0; k <= index; k++)
        {
            largest = Math.Max(largest, Math.Abs(relation[k]) * norms[k]);
        }

        for (int k = 0; k <= index; k++)
        {
            relation[k] = k < index && Math.Abs(relation[k]) * norms[k] <= NoPart * largest ? 0 : relation[k];
            shifts += Math.Abs(relation[k] * basis.CentreOf(basis.Columns[k]));
        }

        double[] direction = basis.DirectionOf(relation);
        if (
            basis.HasIntercept
            && index > 0
            && Math.Abs(direction[0]) * norms[0] <= (NoPart * largest) + (1e-12 * shifts * norms[0])
        )
        {
            direction[0] = 0;
        }

        return new AliasedColumn(basis.Columns[index], direction, relation);
    }
}
