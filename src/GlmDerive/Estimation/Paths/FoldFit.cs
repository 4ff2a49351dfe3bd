using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Paths;

/// <summary>One fit's solution at one λ, with the sums over the rows that it held out.</summary>
internal sealed record FoldSolution(double[] Position, double HeldOut, double HeldOutSquares);

/// <summary>
/// Follows a path for one fold, by proximal Newton steps. It asks for one pass at a time, so that the folds can share
/// them. An information is kept, scaled by the total weight, for as long as it steers well.
/// </summary>
internal sealed class FoldFit(
    int fold,
    Func<double, ElasticNet> penaltyAt,
    double[] lambdas,
    double[] start,
    FoldSettings settings
)
{
    /// <summary>A decrement within this many times that of rounding alone cannot be made to fall.</summary>
    private const double RoundingMargin = 1e4;

    /// <summary>An old information is renewed once a step leaves more than this share of the decrement.</summary>
    private const double SlowRate = 0.02;

    /// <summary>The share of a step's decrement to which its subproblem is solved.</summary>
    private const double Inexactness = 1e-3;

    private const int MostUsualPasses = 8,
        MostPasses = 300;

    private Gram? gram;
    private double gramWeight,
        lastDecrement = double.PositiveInfinity;
    private Point? accepted;
    private double[] trial = start;
    private bool wantsGram = true;
    private int passes;

    /// <summary>How far the last solution lay from its first guess. The next guess is corrected by as much.</summary>
    private double[] firstGuess = start;

    private FoldSolution? current;

    public List<FoldSolution> Solutions { get; } = [];

    public bool IsDone => Solutions.Count == lambdas.Length;

    public bool WantsGram => wantsGram;

    public bool IsSlow => passes > MostUsualPasses;

    /// <param name="borrows">Any information that it wants will be another fit's.</param>
    public FoldRequest Request(bool borrows) =>
        new(fold, LinearPredictor.At(settings.Columns, trial), wantsGram && !borrows ? settings.Form : GramForm.None);

    /// <summary>Takes the information that another fit has just summed, if one has.</summary>
    public void Borrow(FoldFit? lender) =>
        (gram, gramWeight, wantsGram) = lender is null
            ? (gram, gramWeight, wantsGram)
            : (lender.gram, lender.gramWeight, false);

    private ElasticNet Penalty => penaltyAt(lambdas[Solutions.Count]);

    /// <exception cref="GlmConvergenceException">No optimum was reached.</exception>
    public void Take(FoldSums sums, int fit)
    {
        (double[] score, ISymmetricSums? products) = sums.Fits[fit].Finish();
        var point = new Point(settings.Columns, trial, default, sums.Fits[fit].Totals, score, settings.Scale);
        ElasticNet penalty = Penalty;
        if (++passes > MostPasses || (accepted is null && !point.IsValid))
        {
            throw NotConverged();
        }

        double Value(Point at) => at.Objective + (2 * penalty.ValueAt(at.Position));
        if (accepted is not null && !(point.IsValid && Value(point) <= Value(accepted) + accepted.ObjectiveNoise))
        {
            (trial, wantsGram) = (
                Vectors.Sum(accepted.Position, 0.5, Vectors.Difference(trial, accepted.Position)),
                true
            );
            return;
        }

        if (wantsGram)
        {
            gram = products is null
                ? Gram.OfRoot(sums.Roots[fit], score.Length)
                : Gram.Of(settings.IsConvex ? products : Damping.MadePositive(products));
            gramWeight = point.Totals.WeightSum;
        }

        (accepted, current) = (point, new(trial, sums.HeldOut[fit], sums.HeldOutSquares[fit]));
        Advance(point, penalty);
    }

    /// <summary>Takes the next step, and ends each λ at which that is too short to be worth a pass.</summary>
    private void Advance(Point at, ElasticNet penalty)
    {
        double target = Math.Max(settings.Decrement * at.Dispersion, RoundingMargin * at.RoundingDecrement);
        (double[] next, double decrement) = Step(at, penalty, target);
        wantsGram = decrement > SlowRate * lastDecrement;
        double[]? correction = null;
        while (decrement <= target)
        {
            Solutions.Add(current! with { Position = next });
            if (IsDone)
            {
                return;
            }

            correction = Solutions.Count > 2 && passes > 0 ? Vectors.Difference(next, firstGuess) : null;
            (next, decrement) = Step(at, Penalty, target);
            (firstGuess, passes) = (next, 0);
        }

        trial = correction is null
            ? next
            : [.. next.Select((value, i) => value * (value + correction[i]) > 0 ? value + correction[i] : value)];
        lastDecrement = decrement;
    }

    private (double[] Position, double Decrement) Step(Point at, ElasticNet penalty, double target)
    {
        double growth = settings.IsConvex && at.Totals.WeightSum > 0 ? at.Totals.WeightSum / gramWeight : 1;
        var scaled = new ElasticNet(
            Vectors.Scaled(1 / growth, penalty.Lasso),
            Vectors.Scaled(1 / growth, penalty.Ridge)
        );
        var descent = new CoordinateDescent(
            gram!,
            scaled,
            at.Position,
            Vectors.Scaled(1 / growth, at.Score),
            settings.Cancellation
        );
        descent.Solve(Inexactness * target / growth);
        return (descent.Position, growth * descent.Decrement);
    }

    private GlmConvergenceException NotConverged() =>
        new(
            $"No estimate was reached at λ = {Figures.Short(lambdas[Solutions.Count])}"
                + (fold < 0 ? "" : $", without fold {fold + 1}")
                + ": the penalised fit did not converge. Some means may be at the edge of their range, or fit "
                + "their rows exactly. "
                + $"End the path at a larger λ with {Advice.Option("PenaltyOptions.Lambdas", "--lambdas")}, "
                + $"or choose a link that covers the whole range.",
            settings.Columns.CoefficientsAt(trial)
        );
}

/// <summary>What the fits of all folds have in common.</summary>
/// <param name="Columns">The coordinates.</param>
/// <param name="Scale">The problem's.</param>
/// <param name="Form">How an information is kept.</param>
/// <param name="IsConvex">Its weights are never negative.</param>
/// <param name="Decrement">Where to stop, in units of φ.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record FoldSettings(
    Parametrisation Columns,
    ProblemScale Scale,
    GramForm Form,
    bool IsConvex,
    double Decrement,
    CancellationToken Cancellation
);
