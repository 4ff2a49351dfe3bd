using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>
/// The rows that some direction of the coefficients fits ever better while it fits no row worse. The likelihood then
/// has a supremum and no maximum.
/// </summary>
internal sealed class Separation
{
    /// <summary>
    /// A squared Pearson residual, for a weight of 1, above which a converged row is plainly not escaping.
    /// </summary>
    public const double NegligibleResidual = 1e-7;

    /// <summary>Below this, a row of an unfinished search may be on its way out.</summary>
    private const double SmallResidual = 0.02;

    private readonly EscapeConstraints constraints;

    private Separation(Observations remaining, List<AliasedColumn> free, EscapeConstraints constraints) =>
        (Remaining, Free, this.constraints) = (remaining, free, constraints);

    /// <summary>The observations with the separated rows set aside.</summary>
    public Observations Remaining { get; }

    /// <summary>
    /// The directions that the remaining rows cannot see. A coefficient that changes along any is infinite or
    /// undetermined.
    /// </summary>
    public List<AliasedColumn> Free { get; }

    /// <summary>
    /// Finds more separated rows than <paramref name="observations"/> has set aside, or returns null.
    /// </summary>
    /// <param name="observations">The rows.</param>
    /// <param name="basis">Every estimable column.</param>
    /// <param name="hint">
    /// Where a search stands, with its decrement, to shrink the problem to the rows that it fits almost exactly. What
    /// is found is exact either way, but only without a hint is nothing missed.
    /// </param>
    public static Separation? Find(Observations observations, Basis basis, (Point At, double Decrement)? hint)
    {
        basis = basis.WhitenedBy(null);
        Predictor? predictor = hint is { At: var at } ? new Predictor(at.Basis, at.Position) : null;
        void MarkCandidates(RowBlock block) => Mark(block, predictor, hint?.Decrement ?? 0);

        List<AliasedColumn> free = Aliasing.Find(observations, basis, MarkCandidates);
        if (free.Count == 0)
        {
            return null;
        }

        // Each direction frees some rows; a later one need only free others, since a large multiple of the earlier can
        // be added to it.
        var constraints = new EscapeConstraints(observations, basis, free, MarkCandidates);
        List<double[]> directions = [];
        bool Escapes(double[] row) => directions.Exists(direction => Spans.Dot(row, direction) > 10 * Cone.Tolerance);
        for (
            long before = long.MaxValue;
            constraints.Total(row => !Escapes(row)) is (var sum, > 0 and var count) && count < before;
            before = count
        )
        {
            if (constraints.Cone.Nearest(sum, Cone.Tolerance * count) is { } direction)
            {
                directions.Add(direction);
            }
        }

        List<long> rows = directions.Count == 0 ? [] : constraints.RowsWhere(Escapes);
        if (rows.Count <= (observations.Separated?.Count ?? 0))
        {
            return null;
        }

        Observations remaining = observations with { Separated = new RowSet(rows) };
        free = Aliasing.Find(remaining, basis);
        return free.Count == 0 ? null : new Separation(remaining, free, constraints);
    }

    public bool IsInfinite(int column) => Free.Exists(aliased => aliased.Direction[column] != 0);

    /// <summary>
    /// The sign that a coefficient has along every direction that reaches the supremum, if it has one.
    /// </summary>
    public CoefficientLimit LimitOf(int column)
    {
        double[] gradient = constraints.GradientOf(column);
        bool canRise = constraints.Cone.Nearest(gradient, 100 * Cone.Tolerance) is not null;
        Spans.Scale(gradient, -1);
        bool canFall = constraints.Cone.Nearest(gradient, 100 * Cone.Tolerance) is not null;
        return canRise == canFall ? CoefficientLimit.Undetermined
            : canRise ? CoefficientLimit.PositiveInfinity
            : CoefficientLimit.NegativeInfinity;
    }

    /// <summary>
    /// Puts each candidate's way out in <c>Score</c>, and a <c>Weight</c> of 1 on the rows that must stay.
    /// </summary>
    private static void Mark(RowBlock block, Predictor? predictor, double decrement)
    {
        RowBuffers terms = block.Terms;
        if (predictor is not null)
        {
            block.Predict(predictor);
            block.Observations.Model.Evaluate(terms, RowOutputs.Pearson);
        }

        Span<double> prior = block.Prior,
            pearson = terms.Pearson,
            score = terms.Score,
            weight = terms.Weight;
        for (int row = 0; row < prior.Length; row++)
        {
            double square = pearson[row] * pearson[row];
            bool plausible =
                predictor is null
                || block.IsSeparated(row)
                || !(square > SmallResidual && prior[row] * square > 10 * decrement);
            score[row] = prior[row] > 0 && plausible ? block.EscapeOf(row) : 0;
            weight[row] = prior[row] > 0 && score[row] == 0 ? 1 : 0;
        }
    }
}
