using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Estimation.Input;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation;

/// <summary>
/// The rows and the columns that a GLM's search works on, once aliased columns and separated rows are set aside.
/// </summary>
/// <param name="Rows">The rows.</param>
/// <param name="Statistics">Theirs.</param>
/// <param name="Estimable">The columns that are not known to be aliased.</param>
internal sealed record SearchSpace(GlmObservations Rows, InitialStatistics Statistics, Parametrisation Estimable)
{
    /// <summary>Up to this many multiply-adds in a dense pass, a thorough look costs little.</summary>
    private const double SmallCost = 5e7;

    /// <summary>Null until they have been looked for.</summary>
    public List<NullDirection>? Aliased { get; private init; }

    public Separation? Separation { get; private init; }

    /// <summary>The estimable columns, less one for each direction of separation.</summary>
    public Parametrisation Searched { get; private init; } = Estimable;

    public bool IsSmall => Rows.DenseCost < SmallCost;

    /// <summary>The same η in each row that is left, from the searched columns alone.</summary>
    public double[] PositionOf(double[] coefficients) =>
        Searched.PositionOf(Aliasing.Without([.. Aliased ?? [], .. Separation?.Free ?? []], coefficients));

    public SearchSpace WithoutAliased()
    {
        List<NullDirection> aliased = Aliasing.Find(Rows, Estimable, new UnitWeights());
        Parametrisation estimable = aliased.Count == 0 ? Estimable : Estimable.Without(aliased);
        return this with { Aliased = aliased, Estimable = estimable, Searched = estimable };
    }

    /// <summary>Null if no more of these rows are separated.</summary>
    public SearchSpace? WithoutSeparated(RecessionCandidates candidates, Point reached)
    {
        Separation? found = Estimable.Elimination is null
            ? ConeSeparation.Find(Rows, Estimable, candidates, reached.Coefficients)
            : ProjectedSeparation.Find(Rows, Estimable, candidates, reached, Separation);
        if (found is null)
        {
            return null;
        }

        GlmObservations rows = Rows with { Separated = found.Rows };
        return this with
        {
            Rows = rows,
            Statistics = InitialStatistics.Of(rows),
            Aliased = Aliased ?? [],
            Separation = found,
            Searched = Estimable.Without(found.Free),
        };
    }
}
