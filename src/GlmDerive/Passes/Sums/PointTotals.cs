using System.Runtime.Intrinsics;
using GlmDerive.Families;
using GlmDerive.Foundation;

namespace GlmDerive.Passes.Sums;

/// <summary>The scalar sums of a pass.</summary>
internal sealed class PointTotals
{
    /// <summary>
    /// A squared Pearson residual, for a weight of 1, above which a converged row is plainly not receding.
    /// </summary>
    public const double NegligibleResidual = 1e-7;

    public double Objective { get; set; }

    /// <summary>The sum of the sizes of the objective's terms.</summary>
    public double Magnitude { get; set; }

    /// <summary>Σ|score·η|: what the rounding of η does to the objective, in rounding units.</summary>
    public double Sensitivity { get; set; }

    public double WeightSum { get; set; }

    /// <summary>Σ score², whose expectation is φ times <see cref="WeightSum"/>.</summary>
    public double ScoreSquares { get; set; }

    /// <summary>Σ weight·η².</summary>
    public double WeightedSquares { get; set; }

    /// <summary>The part of the objective that is no sum over rows.</summary>
    public double Penalty { get; set; }

    public double Deviance { get; set; }

    public double Pearson { get; set; }

    /// <summary>The least squared Pearson residual of a row that an infinite η would fit best.</summary>
    public double LeastRecedingResidual { get; set; } = double.PositiveInfinity;

    /// <summary>The least distance from η to a boundary that the row could rest on.</summary>
    public double LeastGap { get; set; } = double.PositiveInfinity;

    /// <summary>The greatest |η| of a row that takes part; filled with <see cref="LeastGap"/>.</summary>
    public double GreatestPredictor { get; set; }

    public void Add(RowBuffers terms, int predictors)
    {
        for (int k = 0; k < predictors; k++)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Wide.TermTotals.Add(this, terms, k);
            }
            else
            {
                TermTotals.Add(this, terms, k);
            }
        }
    }

    public void AddPenalty(double penalty) =>
        (Penalty, Objective, Magnitude) = (Penalty + penalty, Objective + penalty, Magnitude + Math.Abs(penalty));

    public void Transfer(Archive archive) =>
        (
            Objective,
            Magnitude,
            Sensitivity,
            ScoreSquares,
            WeightSum,
            WeightedSquares,
            Deviance,
            Pearson,
            LeastRecedingResidual,
            LeastGap,
            GreatestPredictor
        ) = archive.Value(
            (
                Objective,
                Magnitude,
                Sensitivity,
                ScoreSquares,
                WeightSum,
                WeightedSquares,
                Deviance,
                Pearson,
                LeastRecedingResidual,
                LeastGap,
                GreatestPredictor
            )
        );

    public void Merge(PointTotals later)
    {
        Objective += later.Objective;
        Magnitude += later.Magnitude;
        Sensitivity += later.Sensitivity;
        ScoreSquares += later.ScoreSquares;
        WeightSum += later.WeightSum;
        WeightedSquares += later.WeightedSquares;
        Deviance += later.Deviance;
        Pearson += later.Pearson;
        LeastRecedingResidual = Math.Min(LeastRecedingResidual, later.LeastRecedingResidual);
        LeastGap = Math.Min(LeastGap, later.LeastGap);
        GreatestPredictor = Math.Max(GreatestPredictor, later.GreatestPredictor);
    }
}
