using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// A likelihood fit's columns without the aliased ones, and whitened where they are ill-conditioned. That is settled
/// first, since later a singular information may as well mean a likelihood that is not concave.
/// </summary>
/// <param name="Columns">The coordinates.</param>
/// <param name="Aliased">What was left out.</param>
/// <param name="IsPlain">Nothing was left out or whitened, so the same holds for any of these columns.</param>
internal sealed record EstimableColumns(Parametrisation Columns, List<NullDirection> Aliased, bool IsPlain)
{
    private const double LeastPlainPivot = 1e-4;
    private const int SampledRows = 32_768;

    public static EstimableColumns Of(LikelihoodObservations rows, Parametrisation columns)
    {
        columns = columns.Unwhitened();
        Parametrisation tested = WithSharedConstant(rows, columns);

        // Columns that are well apart in a sample are so in all the rows.
        LikelihoodObservations sample = rows with
        {
            Thinning = (int)Math.Clamp(rows.Design.RowCount / SampledRows, 1, int.MaxValue),
        };
        bool AreWellApart(LikelihoodObservations some) =>
            some.Run(new DesignPass(new UnitWeights(), tested))
                .Finish()
                .Products!.Factorise(rows.Parallelism)
                .SmallestPivot >= LeastPlainPivot;
        if (columns.Elimination is null && (AreWellApart(sample) || (sample.Thinning > 1 && AreWellApart(rows))))
        {
            return new(columns, [], IsPlain: true);
        }

        List<NullDirection> aliased =
            tested == columns
                ? Aliasing.Find(rows, columns, new UnitWeights())
                : BesideThresholds(rows, columns, tested);
        columns = columns.Without(aliased);
        return new(Whitened(rows, columns), aliased, IsPlain: false);
    }

    public static Parametrisation Whitened(LikelihoodObservations rows, Parametrisation columns) =>
        columns.WhitenedBy([
            .. columns.Predictors.Select(
                (own, k) =>
                    own.Count > 1
                    && columns.Elimination is null
                    && Aliasing.Factorise(rows, columns, k) is { SmallestPivot: < LeastPlainPivot } factor
                        ? new Whitening(factor)
                        : null
            ),
        ]);

    /// <summary>
    /// An ordinal model's columns with the intercept that its thresholds stand in for; any other's as they are.
    /// </summary>
    private static Parametrisation WithSharedConstant(LikelihoodObservations rows, Parametrisation columns) =>
        rows.Structure.Choice.Categories != CategoryModel.Ordinal
            ? columns
            : Parametrisation
                .Full(ModelLayout.Of(rows.Design.Layout), [1, .. columns.First.Typical])
                .Without(column => column > 0 && columns.CoordinateOf(column - 1) == Parametrisation.Absent);

    /// <summary>A relation with the intercept is one with every threshold, of the other sign.</summary>
    private static List<NullDirection> BesideThresholds(
        LikelihoodObservations rows,
        Parametrisation columns,
        Parametrisation withIntercept
    ) =>
        Aliasing
            .Find(rows, withIntercept, new UnitWeights())
            .ConvertAll(found => new NullDirection(
                found.Column - 1,
                SparseVector.Of([
                    .. found.Direction.ToDense(withIntercept.ColumnCount)[1..],
                    .. Enumerable.Repeat(-found.Direction[0], columns.Predictors.Length - 1),
                ]),
                []
            ));
}
