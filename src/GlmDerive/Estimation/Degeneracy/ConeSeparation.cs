using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>A separation that is found exactly, from the cone of all directions that fit no row worse.</summary>
internal sealed class ConeSeparation(SeparatedRows rows, List<NullDirection> free, RecessionCone cone)
    : Separation(rows, free)
{
    /// <summary>
    /// Finds more separated rows than are set aside already, or returns null.
    /// </summary>
    /// <param name="rows">The rows.</param>
    /// <param name="estimable">Every column that is not aliased.</param>
    /// <param name="candidates">The rows to look among.</param>
    /// <param name="reached">Coefficients from a search, which heads the way that they run off.</param>
    public static Separation? Find(
        Observations rows,
        Parametrisation estimable,
        RecessionCandidates candidates,
        double[] reached
    )
    {
        Parametrisation columns = estimable.Unwhitened();
        List<NullDirection> free = Aliasing.Find(rows, columns, candidates);
        if (free.Count == 0)
        {
            return null;
        }

        var space = new FreeSpace(columns.First, free, Aliasing.Factorise(rows with { Separated = null }, columns));
        var cone = new RecessionCone(rows, candidates.Ways, space);
        if (
            cone.FindSeparatedRows(space.Towards(columns.PositionOf(reached))) is not { } separated
            || separated.Count <= (rows.Separated?.Count ?? 0)
        )
        {
            return null;
        }

        free = Aliasing.Find(rows with { Separated = separated }, columns, new UnitWeights());
        return free.Count == 0
            ? null
            : new ConeSeparation(separated, free, cone) { IsConditional = candidates is DriftingRows };
    }

    protected override CoefficientLimit[] LimitsOf(int[] columns) => cone.LimitsOf(columns);
}
