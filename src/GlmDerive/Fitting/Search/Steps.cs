using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>A solver: the rule that proposes the next step. The line search and the stopping rule are shared.</summary>
internal class Steps(Curvature curvature)
{
    /// <summary>The information that its passes sum.</summary>
    public Curvature Curvature => curvature;

    public static Steps For(Solver solver, Objective objective) =>
        solver switch
        {
            Solver.Gradient => new GradientSteps(),
            // The prior's curvature is not summed, and matters most just where the prior does.
            _ when objective is FirthObjective => new SecantSteps(),
            Solver.Irls => new LeastSquaresSteps(objective),
            Solver.Fisher => new Steps(Curvature.Expected),
            Solver.Auto when objective.GetType() == typeof(DevianceObjective) => new BentSteps(
                objective.Observations.Model.IsCanonical ? Curvature.Expected : Curvature.Observed
            ),
            _ => new Steps(objective.Observations.Model.IsCanonical ? Curvature.Expected : Curvature.Observed),
        };

    /// <param name="at">Where the search stands.</param>
    /// <param name="scoring">
    /// The point's information solved for its score, which is the step of Fisher and of Newton.
    /// </param>
    public virtual double[] Propose(Point at, double[] scoring) => scoring;

    public virtual void Learn(Point from, Point to) { }

    protected static double[] Difference(double[] left, double[] right)
    {
        double[] difference = [.. left];
        Spans.AddScaled(difference, -1, right);
        return difference;
    }
}

/// <summary>
/// Newton's steps, bent by the third derivative. The change in the information over the last step gives that along the
/// last step, which is where the next one mostly points. It saves a pass or so.
/// </summary>
internal sealed class BentSteps(Curvature curvature) : Steps(curvature)
{
    private Point? earlier;

    public override double[] Propose(Point at, double[] scoring)
    {
        if (
            earlier is not { Information: { } before }
            || earlier.Basis != at.Basis
            || earlier.Kind.Curvature != Curvature
            || at.Kind.Curvature != Curvature
        )
        {
            return scoring;
        }

        Factor now = at.Information!;
        double[] move = Difference(at.Position, earlier.Position),
            whitened = now.MultiplyTransposed(move),
            along = [.. scoring];
        double share = Spans.Dot(at.Score, move) / Spans.Dot(whitened, whitened);
        Spans.AddScaled(along, -share / 2, move);
        double[] change = Difference(now.Multiply(along), before.Multiply(along)),
            bend = now.Solve(change),
            step = [.. scoring];
        Spans.AddScaled(step, -share, bend);
        return share * share * Spans.Dot(change, bend) < 0.1 * Spans.Dot(at.Score, scoring) ? step : scoring;
    }

    public override void Learn(Point from, Point to) => earlier = from;
}

/// <summary>
/// Iteratively reweighted least squares. Regressing the working response less η gives the same step with more digits.
/// </summary>
internal sealed class LeastSquaresSteps(Objective objective) : Steps(Curvature.Expected)
{
    public override double[] Propose(Point at, double[] scoring)
    {
        Factor augmented = objective.Factorise(at, at.Basis, withResidual: true);
        int count = at.Basis.Count;
        double[] step = augmented.SolveTransposed(augmented.Lower.Row(count)[..count]);
        // A row far in a tail has a score and no weight, so its working response swamps the regression in rounding.
        double decrement = Spans.Dot(at.Score, scoring);
        return Math.Abs(Spans.Dot(at.Score, step) - decrement) <= 0.01 * decrement ? step : scoring;
    }
}

/// <summary>
/// Steepest ascent with each column scaled to length 1. The first length tried is Barzilai and Borwein's.
/// </summary>
internal sealed class GradientSteps() : Steps(Curvature.Expected)
{
    private Rows.Basis? basis;
    private double[] scales = [];
    private double length;

    public override double[] Propose(Point at, double[] scoring)
    {
        if (basis != at.Basis)
        {
            (basis, scales, length) = (
                at.Basis,
                Array.ConvertAll(at.Information!.Norms, norm => 1 / (norm * norm)),
                1.0 / at.Basis.Count
            );
        }

        double[] step = [.. at.Score];
        Spans.Multiply(step, step, scales);
        Spans.Scale(step, length);
        return step;
    }

    public override void Learn(Point from, Point to)
    {
        double[] move = Difference(to.Position, from.Position),
            fall = Difference(from.Score, to.Score),
            scaled = new double[fall.Length];
        Spans.Multiply(scaled, fall, scales);
        double next = Spans.Dot(move, fall) / Spans.Dot(scaled, fall);
        length = next > 0 && double.IsFinite(next) ? next : 2 * length;
    }
}

/// <summary>Limited-memory BFGS, correcting an information that is only near the objective's curvature.</summary>
internal sealed class SecantSteps() : Steps(Curvature.Expected)
{
    private const int Memory = 12;

    private readonly List<(double[] Move, double[] Fall, double Product)> pairs = [];
    private Rows.Basis? basis;

    public override double[] Propose(Point at, double[] scoring) => Propose(at, at.Information!);

    public double[] Propose(Point at, Factor information)
    {
        if (basis != at.Basis)
        {
            pairs.Clear();
            basis = at.Basis;
        }

        double[] score = [.. at.Score],
            shares = new double[pairs.Count];
        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            shares[k] = Spans.Dot(pairs[k].Move, score) / pairs[k].Product;
            Spans.AddScaled(score, -shares[k], pairs[k].Fall);
        }

        double[] step = information.Solve(score);
        for (int k = 0; k < pairs.Count; k++)
        {
            Spans.AddScaled(step, shares[k] - (Spans.Dot(pairs[k].Fall, step) / pairs[k].Product), pairs[k].Move);
        }

        return step;
    }

    public override void Learn(Point from, Point to)
    {
        double[] move = Difference(to.Position, from.Position),
            fall = Difference(from.Score, to.Score);
        double product = Spans.Dot(move, fall);
        if (product <= 0)
        {
            pairs.Clear();
            return;
        }

        if (pairs.Count == Memory)
        {
            pairs.RemoveAt(0);
        }

        pairs.Add((move, fall, product));
    }
}
