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

/// <summary>
/// What a pass is asked for. The totals are the deviance and Pearson's statistic. A rough pass bounds no rounding
/// error.
/// </summary>
internal readonly record struct PassKind(Curvature Curvature, bool Totals = false, bool IsRough = false)
{
    /// <summary>All that the results of a fit need.</summary>
    public static PassKind Closing => new(Curvature.Expected, Totals: true);
}

/// <summary>
/// An objective and its derivatives at one position, from one pass. The objective is in units of deviance: −2 times
/// what the score is the slope of.
/// </summary>
internal sealed record Point(
    Basis Basis,
    double[] Position,
    PassKind Kind,
    PointTotals Totals,
    double[] Score,
    Factor? Information
)
{
    /// <summary>As <see cref="Sums.DesignSums.Reach"/>, from the pass that gave the information.</summary>
    public double[] Reach { get; init; } = [];

    public double Objective => Totals.Objective;

    public bool IsValid => double.IsFinite(Totals.Magnitude) && double.IsFinite(Spans.Total(Score).Magnitude);

    public double[] Coefficients => Basis.CoefficientsAt(Position);

    /// <summary>
    /// About φ, or the objective's size a row if that is less. Scaling by it frees the stopping rule of units.
    /// </summary>
    public double Dispersion(SymbolPlan plan, long rows) =>
        double.MinNumber(
            Totals.Magnitude / Math.Max(rows, 1),
            plan.EstimatesDispersion ? Totals.ScoreSquares / Totals.WeightSum : plan.FixedDispersion
        );

    /// <summary>About how far a step moves η in the rows that determine some coefficient.</summary>
    public double ShiftOf(double[] step)
    {
        (ColumnMap map, double shift) = (Basis.Map, 0);
        for (int k = 0; k < Reach.Length; k++)
        {
            double size = k < map.Dense.Length ? step[map.Dense[k].Coordinate] : 0;
            foreach (int coordinate in k < map.Dense.Length ? [] : map.Coded[k - map.Dense.Length].CoordinateOfCode)
            {
                size = coordinate == Basis.Absent ? size : Math.Max(size, Math.Abs(step[coordinate]));
            }

            size *= Reach[k];
            shift =
                Math.Abs(size) < 1e150 && shift < 1e150
                    ? Math.Sqrt((shift * shift) + (size * size))
                    : double.Hypot(shift, size);
        }

        return shift;
    }
}
