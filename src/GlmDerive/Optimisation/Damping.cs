using GlmDerive.LinearAlgebra;

namespace GlmDerive.Optimisation;

/// <summary>
/// Levenberg and Marquardt's remedy for an observed information that is not positive definite: a multiple of its
/// diagonal's size is added.
/// </summary>
internal static class Damping
{
    /// <summary>Below this, Cholesky's method leaves a step fewer than five digits.</summary>
    public const double LeastPivot = 1e-11;

    private const double FirstMultiple = 1e-9,
        Growth = 4,
        LastMultiple = 1e30;

    /// <summary>
    /// The factor of the information, or of about twice the least damping that makes it positive definite. The least
    /// would give a step of any length.
    /// </summary>
    public static (CholeskyFactor Factor, bool IsDamped) Factorise(Triangle information, Parallelism parallelism)
    {
        CholeskyFactor With(double multiple)
        {
            var damped = new Triangle(information.Order);
            information.Entries.CopyTo(damped.Entries);
            for (int i = 0; multiple > 0 && i < damped.Order; i++)
            {
                // A column without information has no score either, and any number will do.
                damped[i, i] += information[i, i] == 0 ? 1 : multiple * Math.Abs(information[i, i]);
            }

            return CholeskyFactor.Of(damped, parallelism);
        }

        if (
            With(0) is var plain
            && (plain.SmallestPivot >= LeastPivot || !double.IsFinite(Spans.Total(information.Entries).Magnitude))
        )
        {
            return (plain, false);
        }

        double multiple = FirstMultiple;
        while (multiple < LastMultiple && With(multiple).SmallestPivot < LeastPivot)
        {
            multiple *= Growth;
        }

        return (With(2 * multiple), true);
    }
}
