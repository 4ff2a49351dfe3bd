using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// A direction of the coefficients that some rows cannot see: an aliased column's, or one of recession.
/// </summary>
/// <param name="Column">The model's column that stands for it: a combination of earlier ones in those rows.</param>
/// <param name="Direction">The change in the coefficients that no row can see. It is 1 in the column itself.</param>
/// <param name="Move">
/// The same in its predictor's centred coordinates, where a timestamp has not cost the intercept its digits. Empty
/// beside a large factor.
/// </param>
internal sealed record NullDirection(int Column, SparseVector Direction, double[] Move);

internal static class NullDirections
{
    public static Parametrisation Without(this Parametrisation columns, IEnumerable<NullDirection> aliased) =>
        columns.Without(aliased.Select(found => found.Column).ToHashSet().Contains);

    /// <summary>The combination of the directions that has these values in their own columns.</summary>
    public static double[] Through(this IEnumerable<NullDirection> directions, double[] values)
    {
        var sum = new double[values.Length];
        foreach (NullDirection free in directions)
        {
            free.Direction.AddTo(sum, values[free.Column]);
        }

        return sum;
    }

    /// <summary>One direction that a row is orthogonal to only if it is orthogonal to them all.</summary>
    public static double[] Generic(this IEnumerable<NullDirection> directions, int length) =>
        directions.Through(Vectors.Generic(length));
}
