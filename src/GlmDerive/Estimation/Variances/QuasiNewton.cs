using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// Minimises a Laplace criterion by BFGS, from its average information. Its parameters are few, and each of its values
/// is a whole fit by the <see cref="Optimiser"/>.
/// </summary>
internal sealed class QuasiNewton
{
    /// <summary>The longest step in a parameter that is on a logarithmic scale.</summary>
    private const double LongestStep = 1.5;

    /// <summary>The least curvature that such a parameter is taken to have at first.</summary>
    private const double LeastCurvature = 0.5;

    /// <summary>A search that can go no further has converged if its decrement is below this.</summary>
    private const double RoundingDecrement = 1e-5;

    /// <summary>The inner searches stop at this share of the outer decrement, within bounds.</summary>
    private const double InnerShare = 1e-4,
        LoosestInner = 1e-3;

    private const double Rounding = 1e-13;
    private const int MostTrials = 12,
        MostIterations = 500;

    private readonly LaplaceCriterion criterion;
    private readonly bool[] isLogarithmic,
        isHeld;
    private readonly Triangle hessian;

    /// <param name="criterion">What to minimise.</param>
    /// <param name="start">Where from.</param>
    /// <param name="isLogarithmic">By parameter.</param>
    /// <param name="isHeld">By parameter: it is at a limit, and stays there.</param>
    public QuasiNewton(LaplaceCriterion criterion, LaplacePoint start, bool[] isLogarithmic, bool[] isHeld)
    {
        (this.criterion, At, this.isLogarithmic, this.isHeld) = (criterion, start, isLogarithmic, isHeld);
        Triangle average = criterion.AverageInformation(start);
        hessian = Triangle.Of(average.Order, (i, j) => i == j
                ? Math.Abs(average[i, i]) + (isLogarithmic[i] ? LeastCurvature : 0)
            : isHeld[i] || isHeld[j] ? 0
            : average[i, j]);
    }

    public LaplacePoint At { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Hears of the end of each step.</summary>
    public Action<LaplacePoint>? Observer { get; init; }

    /// <summary>A root of the inverse of the Hessian as it is now known, by rows.</summary>
    public double[][] InverseRoot => Damping.Factorise(hessian, default).Factor.ToDense().InverseRoot;

    /// <summary>False if it did not reach this decrement.</summary>
    public bool Run(double target)
    {
        for (; Iterations < MostIterations; Iterations++)
        {
            double[] gradient = Free(At.Gradient),
                step = Vectors.Scaled(-1, Damping.Factorise(hessian, default).Factor.Solve(gradient));
            double decrement = -Spans.Dot(gradient, step);
            if (decrement <= target)
            {
                return true;
            }

            if (SearchLine(step, decrement) is not { } next)
            {
                return decrement <= RoundingDecrement;
            }

            UpdateBfgs(
                Vectors.Difference(next.Parameters, At.Parameters),
                Vectors.Difference(Free(next.Gradient), gradient)
            );
            At = next;
            Observer?.Invoke(At);
        }

        return false;
    }

    private double[] Free(double[] gradient) => [.. gradient.Select((slope, a) => isHeld[a] ? 0 : slope)];

    /// <summary>Where the change in the value is lost in rounding, the slopes at the step's two ends decide.</summary>
    private LaplacePoint? SearchLine(double[] step, double decrement)
    {
        const double Shortening = 3;
        double inner = Math.Min(InnerShare * decrement, LoosestInner);
        double length = LongestStep / step.Where((_, a) => isLogarithmic[a]).Select(Math.Abs).Append(LongestStep).Max();
        for (int trial = 0; trial < MostTrials; trial++, length /= Shortening)
        {
            LaplacePoint? next = criterion.At(Vectors.Sum(At.Parameters, length, step), At.Mode, inner);
            bool isLevel = next?.Value - At.Value <= (Rounding * Math.Abs(At.Value)) + inner;
            if (
                next?.Value < At.Value - inner
                || (isLevel && Math.Abs(Spans.Dot(Free(next!.Gradient), step)) < decrement)
            )
            {
                return next;
            }
        }

        return null;
    }

    /// <summary>Powell's damping keeps the Hessian positive definite where the criterion is not convex.</summary>
    private void UpdateBfgs(double[] move, double[] change)
    {
        const double LeastShare = 0.2;
        double[] expected = hessian.Multiply(move);
        double foreseen = Spans.Dot(move, expected),
            met = Spans.Dot(move, change);
        if (met < LeastShare * foreseen)
        {
            double share = (1 - LeastShare) * foreseen / (foreseen - met);
            (change, met) = (Vectors.Sum(Vectors.Scaled(share, change), 1 - share, expected), LeastShare * foreseen);
        }

        for (int i = 0; i < hessian.Order; i++)
        {
            Spans.AddScaled(hessian.Row(i), change[i] / met, change);
            Spans.AddScaled(hessian.Row(i), -expected[i] / foreseen, expected);
        }
    }
}
