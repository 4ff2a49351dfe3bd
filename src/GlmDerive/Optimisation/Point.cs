using GlmDerive.LinearAlgebra;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Optimisation;

/// <summary>
/// An objective and its derivatives at one position. The objective is in units of deviance: −2 times what the score is
/// the slope of.
/// </summary>
internal sealed record Point(
    Parametrisation Columns,
    double[] Position,
    Evaluation Evaluation,
    PointTotals Totals,
    double[] Score,
    ProblemScale Scale
)
{
    /// <summary>The relative error of η and μ.</summary>
    private const double Rounding = 1e-15;

    /// <summary>At this pivot, products in single precision still leave a step four digits.</summary>
    private const double LeastPivotInSingles = 1e-4;

    /// <summary>A weight times the fourth power of an entry is a float while each is within this factor of 1.</summary>
    private const double RangeInSingles = 1e6;

    /// <summary>That of this pass or, if it summed none, of an earlier one nearby.</summary>
    public IInformation? Information { get; init; }

    /// <summary>
    /// The objective's own curvature, from this pass or an earlier one. The expected information need not point at the
    /// optimum as this does.
    /// </summary>
    public IInformation? Hessian { get; init; }

    /// <summary>
    /// The observed information was not positive definite, and <see cref="Information"/> is a damped one.
    /// </summary>
    public bool IsDamped { get; init; }

    /// <summary>As <see cref="DesignSums.EntrySizes"/>, from the pass that gave the information.</summary>
    public double[][] EntrySizes { get; init; } = [];

    /// <summary>
    /// The information solved for the score, which is the step of Fisher and of Newton. Set by <see cref="Solved"/>.
    /// </summary>
    public double[] NewtonStep { get; private init; } = [];

    /// <summary>
    /// The Newton decrement: the fall in the objective that the step promises, or its squared length in standard errors
    /// times φ.
    /// </summary>
    public double Decrement { get; private init; } = double.PositiveInfinity;

    public double Objective => Totals.Objective;

    public bool IsValid => double.IsFinite(Totals.Magnitude) && double.IsFinite(Spans.Total(Score).Magnitude);

    /// <summary>Near here, the information can be summed in single precision.</summary>
    public bool IsWellScaled =>
        !IsDamped
        && Information?.SmallestPivot >= LeastPivotInSingles
        && IsModest(Totals.WeightSum / Scale.Rows)
        && Array.TrueForAll(EntrySizes, sizes => Array.TrueForAll(sizes, IsModest));

    public double[] Coefficients => Columns.CoefficientsAt(Position);

    /// <summary>
    /// The best step that is known from here. At the end of a search it is too short to be worth a pass.
    /// </summary>
    public double[] LastStep =>
        Hessian is null || Hessian == Information || !Evaluation.WithDeviance ? NewtonStep : Hessian.Solve(Score);

    public double[] PositionAfterLastStep => Vectors.Sum(Position, 1, LastStep);

    /// <summary>About φ, or the objective's size a row if that is less.</summary>
    public double Dispersion =>
        double.MinNumber(
            Totals.Magnitude / Math.Max(Scale.Rows, 1),
            Scale.Dispersion ?? Totals.ScoreSquares / Totals.WeightSum
        );

    /// <summary>The decrement that the rounding of η and μ alone would give.</summary>
    public double RoundingDecrement => Rounding * Rounding * (Totals.WeightedSquares + MeanSquares);

    /// <summary>
    /// A generous bound on the objective's rounding error: from its terms, from η, and from the means that cancel near
    /// a perfect fit.
    /// </summary>
    public double ObjectiveNoise =>
        Rounding * ((1000 * Totals.Magnitude) + (100 * Totals.Sensitivity) + (10 * MeanSquares))
        + (100 * RoundingDecrement);

    /// <summary>About Σμ²/V.</summary>
    private double MeanSquares => Scale.MeanScale * Scale.MeanScale * Totals.WeightSum;

    public Point Solved()
    {
        double[] step = Information!.Solve(Score);
        return this with { NewtonStep = step, Decrement = Spans.Dot(Score, step) };
    }

    /// <summary>About how far a step moves η in the rows that determine some coefficient.</summary>
    public double ShiftOf(double[] step)
    {
        double shift = 0;
        for (int k = 0; k < EntrySizes.Length; k++)
        {
            shift = Hypot(shift, ShiftOf(step, k));
        }

        return shift;
    }

    /// <summary>The same for predictor k alone.</summary>
    public double ShiftOf(double[] step, int k)
    {
        ColumnMap map = Columns.Predictors[k].Map;
        ReadOnlySpan<double> own = step.AsSpan(Columns.CoordinatesOf(k));
        double squares = 0,
            largest = 0;
        for (int slot = 0; slot < map.Width; slot++)
        {
            double change =
                slot < map.Dense.Length
                    ? own[map.Dense[slot].Coordinate]
                    : Largest(own, map.Coded[slot - map.Dense.Length]);
            // A column without weight has no size, and is taken for an indicator.
            double shift = Math.Abs(change * (double.IsNaN(EntrySizes[k][slot]) ? 1 : EntrySizes[k][slot]));
            (squares, largest) = (squares + (shift * shift), double.MaxNative(largest, shift));
        }

        return (double.IsPositiveInfinity(squares) ? largest : Math.Sqrt(squares)) / (Scale.Units?[k] ?? 1);
    }

    private static bool IsModest(double size) => size is > 1 / RangeInSingles and < RangeInSingles;

    private static double Largest(ReadOnlySpan<double> step, CodedColumns coded)
    {
        double largest = 0;
        foreach (int coordinate in coded.CoordinateOfCode)
        {
            largest = coordinate == PredictorColumns.Absent ? largest : Math.Max(largest, Math.Abs(step[coordinate]));
        }

        return largest;
    }

    /// <summary>The library's is slow, and needed only where a square overflows.</summary>
    private static double Hypot(double x, double y) =>
        Math.Sqrt((x * x) + (y * y)) is < double.PositiveInfinity and var plain ? plain : double.Hypot(x, y);
}
