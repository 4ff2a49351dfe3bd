using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Optimisation;

/// <summary>The policy that proposes the next step.</summary>
/// <param name="curvature">The information that its passes sum.</param>
internal abstract class StepRule(Curvature curvature)
{
    public Curvature Curvature => curvature;

    /// <summary>
    /// The step solves that information, so under the right one it leaves an error of the second order.
    /// </summary>
    public virtual bool IsNewton => false;

    /// <summary>Each step lowers the decrement until rounding stops it.</summary>
    public virtual bool IsMonotone => true;

    public abstract double[] Propose(Point at);

    public virtual void Learn(Point from, Point to) { }
}

/// <summary>Newton's method on the observed information, or Fisher scoring on the expected.</summary>
internal sealed class NewtonSteps(Curvature curvature) : StepRule(curvature)
{
    public override bool IsNewton => true;

    public override double[] Propose(Point at) => at.NewtonStep;
}

/// <summary>
/// Third-order Newton steps. The change in the information over the last step gives the third derivative along that
/// step, which is where the next one mostly points. It saves a pass or so.
/// </summary>
internal sealed class ThirdOrderSteps(Curvature curvature) : StepRule(curvature)
{
    /// <summary>A correction whose squared length is more than this share of the step's is not to be trusted.</summary>
    private const double LargestCorrection = 0.1;

    private Point? earlier;

    public override bool IsNewton => true;

    public override double[] Propose(Point at)
    {
        if (
            earlier is null
            || earlier.IsDamped
            || at.IsDamped
            || earlier.Columns != at.Columns
            || earlier.Evaluation.Curvature != Curvature
            || at.Evaluation.Curvature != Curvature
        )
        {
            return at.NewtonStep;
        }

        IInformation now = at.Information!;
        double[] move = Vectors.Difference(at.Position, earlier.Position);
        double[] scoreOfMove = now.Multiply(move);
        double share = Spans.Dot(at.Score, move) / Spans.Dot(move, scoreOfMove);
        double[] along = Vectors.Sum(at.NewtonStep, -share / 2, move),
            scoreAlong = Vectors.Sum(at.Score, -share / 2, scoreOfMove);
        double[] change = Vectors.Difference(scoreAlong, earlier.Information!.Multiply(along)),
            correction = now.Solve(change);
        bool isModest = share * share * Spans.Dot(change, correction) < LargestCorrection * at.Decrement;
        return isModest ? Vectors.Sum(at.NewtonStep, -share, correction) : at.NewtonStep;
    }

    public override void Learn(Point from, Point to) => earlier = from;
}

/// <summary>
/// Iteratively reweighted least squares. Regressing the working response less η gives the same step with more digits.
/// </summary>
internal sealed class LeastSquaresSteps(Objective objective) : StepRule(Curvature.Expected)
{
    /// <summary>
    /// A row far in a tail has a score and no weight, and can swamp the regression in rounding. Its decrement then
    /// differs by more than this share.
    /// </summary>
    private const double Agreement = 0.01;

    public override double[] Propose(Point at)
    {
        CholeskyFactor augmented = objective.Factorise(at, at.Columns, predictor: 0, withResidual: true);
        double[] step = augmented.SolveTransposed(augmented.Lower.Row(at.Columns.Count)[..^1]);
        return Math.Abs(Spans.Dot(at.Score, step) - at.Decrement) <= Agreement * at.Decrement ? step : at.NewtonStep;
    }
}

/// <summary>
/// Steepest ascent with each column scaled to length 1. The first length tried is Barzilai and Borwein's.
/// </summary>
internal sealed class GradientSteps() : StepRule(Curvature.Expected)
{
    private Parametrisation? columns;
    private double[] scales = [];
    private double length;

    public override bool IsMonotone => false;

    public override double[] Propose(Point at)
    {
        if (columns != at.Columns)
        {
            (columns, length) = (at.Columns, 1.0 / at.Columns.Count);
            scales = Array.ConvertAll(at.Information!.Norms, norm => 1 / (norm * norm));
        }

        double[] step = Vectors.Scaled(length, at.Score);
        Spans.Multiply(step, step, scales);
        return step;
    }

    public override void Learn(Point from, Point to)
    {
        double[] move = Vectors.Difference(to.Position, from.Position),
            fall = Vectors.Difference(from.Score, to.Score),
            scaled = new double[fall.Length];
        Spans.Multiply(scaled, fall, scales);
        double next = Spans.Dot(move, fall) / Spans.Dot(scaled, fall);
        length = next > 0 && double.IsFinite(next) ? next : 2 * length;
    }
}

/// <summary>Limited-memory BFGS, correcting an information that is only near the objective's curvature.</summary>
internal sealed class LbfgsSteps() : StepRule(Curvature.Expected)
{
    private const int Memory = 12;

    private readonly List<(double[] Move, double[] GradientChange, double Product)> pairs = [];
    private Parametrisation? columns;

    public override double[] Propose(Point at)
    {
        if (columns != at.Columns)
        {
            pairs.Clear();
            columns = at.Columns;
        }

        double[] score = [.. at.Score],
            shares = new double[pairs.Count];
        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            shares[k] = Spans.Dot(pairs[k].Move, score) / pairs[k].Product;
            Spans.AddScaled(score, -shares[k], pairs[k].GradientChange);
        }

        double[] step = at.Information!.Solve(score);
        for (int k = 0; k < pairs.Count; k++)
        {
            Spans.AddScaled(
                step,
                shares[k] - (Spans.Dot(pairs[k].GradientChange, step) / pairs[k].Product),
                pairs[k].Move
            );
        }

        return step;
    }

    public override void Learn(Point from, Point to)
    {
        double[] move = Vectors.Difference(to.Position, from.Position),
            fall = Vectors.Difference(from.Score, to.Score);
        double product = Spans.Dot(move, fall);
        pairs.RemoveRange(0, product <= 0 ? pairs.Count : Math.Max(pairs.Count + 1 - Memory, 0));
        if (product > 0)
        {
            pairs.Add((move, fall, product));
        }
    }
}
