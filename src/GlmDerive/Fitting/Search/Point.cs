using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Search;

/// <summary>Which information a pass sums.</summary>
internal enum Curvature
{
    None,
    Expected,
    Observed,
}

/// <summary>What a pass is asked for. The totals are the deviance and Pearson's statistic.</summary>
internal readonly record struct PassKind(Curvature Curvature, bool Totals = false)
{
    /// <summary>All that the results of a fit need.</summary>
    public static PassKind Closing => new(Curvature.Expected, Totals: true);
}

/// <summary>An objective and its derivatives at one position, from one pass. The objective is in units of deviance: −2 times what the score is the slope of.</summary>
internal sealed record Point(Basis Basis, double[] Position, PassKind Kind, PointTotals Totals, double[] Score, Factor? Information)
{
    /// <summary>As <see cref="Sums.DesignSums.Reach"/>, from the pass that gave the information.</summary>
    public double[] Reach { get; init; } = [];

    public double Objective => Totals.Objective;

    public bool IsValid => double.IsFinite(Totals.Magnitude) && double.IsFinite(Spans.Total(Score).Magnitude);

    public double[] Coefficients => Basis.CoefficientsAt(Position);

    /// <summary>The objective's size a row, or a fixed dispersion if that is less. Scaling by it frees the stopping rule of units.</summary>
    public double Dispersion(SymbolPlan plan, long rows) => Math.Min(Totals.Magnitude / Math.Max(rows, 1), plan.EstimatesDispersion ? double.PositiveInfinity : plan.FixedDispersion);

    /// <summary>About how far a step moves η in the rows that determine some coefficient.</summary>
    public double ShiftOf(double[] step)
    {
        (ColumnMap map, double squares) = (Basis.Map, 0);
        for (int k = 0; k < Reach.Length; k++)
        {
            double size = k < map.Dense.Length ? step[map.Dense[k].Coordinate] : 0;
            foreach (int coordinate in k < map.Dense.Length ? [] : map.Coded[k - map.Dense.Length].CoordinateOfCode)
            {
                size = coordinate == Basis.Absent ? size : Math.Max(size, Math.Abs(step[coordinate]));
            }

            squares += size * size * Reach[k] * Reach[k];
        }

        return Math.Sqrt(squares);
    }
}

/// <summary>The scalar sums of a pass.</summary>
internal sealed class PointTotals
{
    public double Objective { get; set; }

    /// <summary>The sum of the sizes of the objective's terms.</summary>
    public double Magnitude { get; set; }

    /// <summary>Σ|score·η|: what the rounding of η does to the objective, in rounding units.</summary>
    public double Sensitivity { get; set; }

    public double WeightSum { get; set; }

    /// <summary>Σ weight·η².</summary>
    public double WeightedSquares { get; set; }

    /// <summary>The part of the objective that is no sum over rows.</summary>
    public double Penalty { get; set; }

    public double Deviance { get; set; }

    public double Pearson { get; set; }

    /// <summary>The least squared Pearson residual of a row that an infinite η would fit best.</summary>
    public double LeastEscapingResidual { get; set; } = double.PositiveInfinity;

    /// <summary>The least distance from η to a wall that the row could rest on.</summary>
    public double LeastGap { get; set; } = double.PositiveInfinity;

    /// <summary>The greatest |η| of a row that takes part; filled with <see cref="LeastGap"/>.</summary>
    public double GreatestPredictor { get; set; }

    public void Merge(PointTotals later)
    {
        Objective += later.Objective;
        Magnitude += later.Magnitude;
        Sensitivity += later.Sensitivity;
        WeightSum += later.WeightSum;
        WeightedSquares += later.WeightedSquares;
        Deviance += later.Deviance;
        Pearson += later.Pearson;
        LeastEscapingResidual = Math.Min(LeastEscapingResidual, later.LeastEscapingResidual);
        LeastGap = Math.Min(LeastGap, later.LeastGap);
        GreatestPredictor = Math.Max(GreatestPredictor, later.GreatestPredictor);
    }
}
