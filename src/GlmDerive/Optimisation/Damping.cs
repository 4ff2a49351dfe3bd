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
    public static (IInformation Factor, bool IsDamped) Factorise(ISymmetricSums information, Parallelism parallelism)
    {
        IInformation plain = Damped(information, 0).Factorise(parallelism);
        bool isFinite = double.IsFinite(
            Enumerable.Range(0, information.Order).Sum(i => Math.Abs(information.Diagonal(i)))
        );
        return plain.SmallestPivot >= LeastPivot || !isFinite
            ? (plain, false)
            : (MadePositive(information, parallelism).Factorise(parallelism), true);
    }

    /// <summary>The information with that damping, which is negligible where it is positive definite already.</summary>
    public static ISymmetricSums MadePositive(ISymmetricSums information, Parallelism parallelism = default)
    {
        double multiple = FirstMultiple;
        while (
            multiple < LastMultiple && Damped(information, multiple).Factorise(parallelism).SmallestPivot < LeastPivot
        )
        {
            multiple *= Growth;
        }

        return Damped(information, 2 * multiple);
    }

    /// <summary>A column without information has no score either, and any number will do.</summary>
    private static ISymmetricSums Damped(ISymmetricSums information, double multiple) =>
        information.PlusDiagonal([
            .. Enumerable
                .Range(0, information.Order)
                .Select(information.Diagonal)
                .Select(entry => entry == 0 && multiple > 0 ? 1 : multiple * Math.Abs(entry)),
        ]);
}
