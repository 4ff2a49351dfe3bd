using System.Runtime.CompilerServices;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Paths;

/// <summary>
/// Minimises −sᵀδ + δᵀHδ/2 plus an elastic net. Sweeps over every coordinate decide which are 0 (Friedman, Hastie and
/// Tibshirani 2010). Between them conjugate gradients solve for the others, which sweeps do slowly if they are
/// correlated.
/// </summary>
internal sealed class CoordinateDescent(
    Gram gram,
    ElasticNet penalty,
    double[] from,
    double[] score,
    CancellationToken cancellation
)
{
    private const int MostRounds = 1000;

    /// <summary>
    /// Conjugate gradients aim this far below the sweeps' tolerance, as correlation hides a long way from those.
    /// </summary>
    private const double Stricter = 1e-4;

    private readonly double[] image = gram.NewImage();

    public double[] Position { get; } = [.. from];

    /// <summary>δᵀ(H + R)δ, which is about the fall in the deviance that the step promises.</summary>
    public double Decrement
    {
        get
        {
            double sum = 0;
            for (int i = 0; i < from.Length; i++)
            {
                sum += Position[i] - from[i] is not 0 and var change
                    ? change * (gram.Product(image, i) + (penalty.Ridge[i] * change))
                    : 0;
            }

            return sum;
        }
    }

    /// <param name="tolerance">A sweep's gain, in units of deviance, that is nothing.</param>
    public CoordinateDescent Solve(double tolerance)
    {
        for (int round = 0; round < MostRounds && (Sweep() > tolerance || round == 0); round++)
        {
            cancellation.ThrowIfCancellationRequested();
            SolveActive(Stricter * tolerance);
        }

        return this;
    }

    private void MoveTo(int i, double value)
    {
        gram.Move(image, i, value - Position[i]);
        Position[i] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep()
    {
        double gain = 0;
        for (int i = 0; i < from.Length; i++)
        {
            double curvature = gram.Diagonal[i] + penalty.Ridge[i],
                pull = score[i] - gram.Product(image, i) + (gram.Diagonal[i] * Position[i]);
            double value =
                Math.Abs(pull) > penalty.Lasso[i] ? (pull - Math.CopySign(penalty.Lasso[i], pull)) / curvature : 0;
            if (value != Position[i] && curvature > 0)
            {
                gain += curvature * (value - Position[i]) * (value - Position[i]);
                MoveTo(i, value);
            }
        }

        return gain;
    }

    /// <summary>With their signs fixed the problem is quadratic. A coordinate that reaches 0 stays there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveActive(double tolerance)
    {
        List<int> active =
        [
            .. Enumerable
                .Range(0, from.Length)
                .Where(i => (Position[i] != 0 || penalty.Lasso[i] == 0) && gram.Diagonal[i] + penalty.Ridge[i] > 0),
        ];
        double[] direction = new double[from.Length],
            moved = gram.NewImage();
        double last = double.PositiveInfinity;

        // Exact arithmetic would take a step for each coordinate. Rounding takes some more.
        const int StepsToCoordinate = 3,
            SpareSteps = 10;
        for (int left = (StepsToCoordinate * active.Count) + SpareSteps; left > 0; left--)
        {
            double size = 0,
                curvature = 0,
                slope = 0;
            foreach (int i in active)
            {
                double residual = Residual(i);
                size += residual * residual / (gram.Diagonal[i] + penalty.Ridge[i]);
            }

            if (!(size > tolerance))
            {
                return;
            }

            Array.Clear(moved);
            foreach (int i in active)
            {
                double residual = Residual(i);
                direction[i] = (residual / (gram.Diagonal[i] + penalty.Ridge[i])) + (size / last * direction[i]);
                slope += residual * direction[i];
                gram.Move(moved, i, direction[i]);
            }

            foreach (int i in active)
            {
                curvature += direction[i] * (gram.Product(moved, i) + (penalty.Ridge[i] * direction[i]));
            }

            (double length, int blocking) = (curvature > 0 ? slope / curvature : double.PositiveInfinity, -1);
            foreach (int i in active)
            {
                double room = -Position[i] / direction[i];
                (length, blocking) =
                    penalty.Lasso[i] > 0 && room >= 0 && room < length ? (room, i) : (length, blocking);
            }

            if (!double.IsFinite(length))
            {
                return;
            }

            Spans.AddScaled(image, length, moved);
            foreach (int i in active)
            {
                Position[i] = i == blocking ? 0 : Position[i] + (length * direction[i]);
            }

            last = active.Remove(blocking) ? double.PositiveInfinity : size;
        }
    }

    private double Residual(int i) =>
        score[i]
        - gram.Product(image, i)
        - (penalty.Ridge[i] * Position[i])
        - Math.CopySign(penalty.Lasso[i], Position[i]);
}
