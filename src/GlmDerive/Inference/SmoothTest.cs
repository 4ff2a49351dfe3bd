using GlmDerive.Estimation.Variances;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>
/// A smooth's degrees of freedom, and Wood's (2013) test: Wald's, on the smooth's values at the rows, through a
/// pseudo-inverse whose rank need not be whole.
/// </summary>
internal static class SmoothTest
{
    /// <summary>An eigenvalue below this share of the largest is rounding.</summary>
    private const double Negligible = 1e-14;

    /// <summary>The nodes of each of the two quadratures in a tail probability.</summary>
    private const int Nodes = 32;

    /// <param name="name">The smooth's.</param>
    /// <param name="columns">The model's columns of it.</param>
    /// <param name="information">With the expected weights.</param>
    /// <param name="linear">The coefficients.</param>
    /// <param name="residualDegrees">Where the dispersion is estimated.</param>
    public static SmoothTerm Of(
        string name,
        int[] columns,
        PosteriorInformation information,
        LinearEstimate linear,
        double? residualDegrees
    )
    {
        Parametrisation model = information.Prior.Structure.Columns;
        double[] isNormal = information.Prior.Structure.Identity;
        columns = Array.FindAll(columns, column => model.CoordinateOf(column) >= 0);
        (double edf, double rank) = (columns.Length, columns.Length);
        foreach (int i in columns.Select(model.CoordinateOf).Where(i => isNormal[i] > 0))
        {
            // With F the matrix of degrees of freedom, I − F is the spherical inverse; the rank is the trace of 2F −
            // F².
            double[] inverse = information.Spherical.Solve(Vectors.Unit(model.Count, i));
            Spans.Multiply(inverse, inverse, isNormal);
            (edf, rank) = (edf - inverse[i], rank - Spans.Dot(inverse, inverse));
        }

        var smooth = new SmoothTerm(name)
        {
            EffectiveDegreesOfFreedom = Math.Max(edf, 0),
            ReferenceDegreesOfFreedom = Math.Max(rank, 0),
        };
        if (linear.RootOf(columns) is not { } root)
        {
            return smooth;
        }

        double[][] directions = Array.ConvertAll(columns, column =>
            model.PositionOf(Vectors.Sum(model.Origin, 1, Vectors.Unit(model.ColumnCount, column)))
        );
        double[][] products = Array.ConvertAll(directions, direction => information.Likelihood.Multiply(direction));
        var factor = CholeskyFactor.Of(Triangle.Of(columns.Length, (i, j) => Spans.Dot(directions[i], products[j])));
        Matrix<double> toRows = Matrix<double>.Build.DenseOfRowArrays(factor.Lower.ToSquare()).Transpose(),
            errors = toRows * Matrix<double>.Build.DenseOfRowArrays(root);
        var spectrum = errors.TransposeAndMultiply(errors).Evd(Symmetricity.Symmetric);
        double[] variances = [.. spectrum.EigenValues.Select(value => value.Real).Reverse()];
        double[] z =
        [
            .. spectrum
                .EigenVectors.TransposeThisAndMultiply(
                    toRows * Vector<double>.Build.Dense(Array.ConvertAll(columns, j => linear.Values[j]))
                )
                .Reverse()
                .Zip(variances)
                .Where(pair => pair.Second > Negligible * variances[0])
                .Select(pair => pair.First / Math.Sqrt(pair.Second)),
        ];
        return z.Length == 0 ? smooth : Tested(smooth, z, Math.Clamp(rank, 1, z.Length), residualDegrees);
    }

    /// <summary>
    /// The last two components enter through a 2 × 2 form, whose sign is arbitrary, so both signs are tried.
    /// </summary>
    private static SmoothTerm Tested(SmoothTerm smooth, double[] z, double rank, double? residualDegrees)
    {
        int whole = (int)rank;
        double part = rank - whole,
            next = part > 0 ? z[whole] : 0;
        double statistic = z[..whole].Sum(value => value * value) + (part * next * next),
            cross = Math.Sqrt(2 * part * (1 - part)) * z[whole - 1] * next;
        double larger = (1 + part + Math.Sqrt(1 - (part * part))) / 2;
        double Tail(double value) => WeightedTail(value, whole - 1, larger, 1 + part - larger, residualDegrees);
        return smooth with
        {
            ReferenceDegreesOfFreedom = rank,
            Statistic = Figure.Of(residualDegrees is null ? statistic : statistic / rank),
            PValue = Figure.Of(Math.Min((Tail(statistic + cross) + Tail(statistic - cross)) / 2, 1)),
        };
    }

    /// <summary>
    /// P(χ²ₖ + a·χ²₁ + b·χ²₁ > value), over an estimated dispersion if there is one. The sum is a χ² on k + 2 degrees
    /// of freedom times a function of two independent angles.
    /// </summary>
    private static double WeightedTail(double value, int k, double a, double b, double? residualDegrees)
    {
        double Tail(double scaled, int degrees) =>
            residualDegrees is { } left
                ? Distributions.FTail(scaled / degrees, degrees, left)
                : Distributions.ChiSquareTail(scaled, degrees);
        if (b < Negligible)
        {
            return Tail(value, k + 1);
        }

        double OverPlane(double share) =>
            GaussLegendreRule.Integrate(
                angle => Tail(value / (1 - share + (share * double.Lerp(a, b, Math.Pow(Math.Sin(angle), 2)))), k + 2),
                0,
                Math.PI / 2,
                Nodes
            ) / (Math.PI / 2);
        return k == 0
            ? OverPlane(1)
            : GaussLegendreRule.Integrate(
                angle =>
                    k * Math.Sin(angle) * Math.Pow(Math.Cos(angle), k - 1) * OverPlane(Math.Pow(Math.Sin(angle), 2)),
                0,
                Math.PI / 2,
                Nodes
            );
    }
}
