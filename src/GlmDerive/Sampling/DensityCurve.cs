using GlmDerive.Families;

namespace GlmDerive.Sampling;

/// <summary>
/// One row's declared density along an axis on which it is easy to sum. A lattice is numbered by whole positions.
/// A finite end of an interval is sent to infinity by a logarithm, which turns a pole there into an exponential tail.
/// </summary>
internal sealed class DensityCurve : IDisposable
{
    private const double FarthestLog = 690;

    /// <summary>Nearer to an end than this share of it, y has too few digits left to tell its distance.</summary>
    private const double NearestShare = 1e-9;

    private readonly RowModel model;
    private readonly DensityBlock block;
    private readonly double eta;
    private readonly double[] symbols;
    private readonly ValueSet support;
    private readonly bool hasLower;
    private readonly bool hasUpper;

    public DensityCurve(Family family, RowModel model, double eta, double[] symbols)
    {
        block = new DensityBlock(family, model);
        (this.model, this.eta, this.symbols, support) = (model, eta, symbols, model.Support(symbols));
        (hasLower, hasUpper) = (double.IsFinite(support.Lower), double.IsFinite(support.Upper));
        if (IsDiscrete)
        {
            double lower = support.Lower / support.Step,
                upper = support.Upper / support.Step;
            First = support.IncludesLower ? Math.Ceiling(lower - 1e-7) : Math.Floor(lower + 1e-7) + 1;
            Last = support.IncludesUpper ? Math.Floor(upper + 1e-7) : Math.Ceiling(upper - 1e-7) - 1;
            return;
        }

        double width = hasLower && hasUpper ? support.Upper - support.Lower : 1,
            far = hasLower || hasUpper ? FarthestLog : 1e300;
        First = hasLower ? Math.Max(-far, Math.Log(NearestShare * Math.Abs(support.Lower) / width)) : -far;
        Last = hasUpper ? Math.Min(far, -Math.Log(NearestShare * Math.Abs(support.Upper) / width)) : far;
    }

    public bool IsDiscrete => support.Step != 0;

    /// <summary>The least position at which the density can be evaluated.</summary>
    public double First { get; }

    public double Last { get; }

    /// <summary>The position of E[Y], where that is at hand.</summary>
    public double? Centre =>
        model.StatisticIsResponse
        && PositionOf(model.Predict(PredictedQuantity.Mean, eta, symbols).Value) is var position
        && double.IsFinite(position)
            ? Math.Clamp(position, First, Last)
            : null;

    public double End(int direction) => direction < 0 ? First : Last;

    public double PositionOf(double y) =>
        IsDiscrete ? Math.Round(y / support.Step)
        : hasLower || hasUpper
            ? (hasLower ? Math.Log(y - support.Lower) : 0) - (hasUpper ? Math.Log(support.Upper - y) : 0)
        : y;

    /// <summary>The response at a position, always inside the support.</summary>
    public double ValueAt(double position)
    {
        if (IsDiscrete)
        {
            return (
                    support.Step < 1
                        ? Math.Round(position) / Math.Round(1 / support.Step)
                        : Math.Round(position) * support.Step
                ) + 0.0;
        }

        double width = support.Upper - support.Lower;
        double y = (hasLower, hasUpper) switch
        {
            (true, true) => position < 0
                ? support.Lower + (width / (1 + Math.Exp(-position)))
                : support.Upper - (width / (1 + Math.Exp(position))),
            (true, false) => support.Lower + Math.Exp(position),
            (false, true) => support.Upper - Math.Exp(-position),
            _ => position,
        };
        return y <= support.Lower ? Math.BitIncrement(support.Lower)
            : y >= support.Upper ? Math.BitDecrement(support.Upper)
            : y;
    }

    /// <summary>
    /// The log of the probability of a whole position, or of the density along the axis. An overflow far in a tail
    /// counts as none.
    /// </summary>
    public double LogAt(double position)
    {
        double y = ValueAt(position),
            log = model.LogDensity(y, eta, symbols) + LogSlope(y);
        return double.IsNaN(log) ? double.NegativeInfinity : log;
    }

    /// <summary>Replaces each position by <see cref="LogAt"/> there.</summary>
    public void ToLogs(Span<double> positions)
    {
        Span<double> responses = stackalloc double[positions.Length],
            logs = stackalloc double[positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            responses[i] = ValueAt(positions[i]);
        }

        block.Fill(responses, eta, symbols, logs);
        for (int i = 0; i < positions.Length; i++)
        {
            positions[i] = double.IsFinite(logs[i]) ? logs[i] + LogSlope(responses[i]) : LogAt(positions[i]);
        }
    }

    /// <summary>
    /// As <see cref="ToLogs"/>; but between the points of a lattice, a smooth curve whose integral around each point is
    /// its probability.
    /// </summary>
    public void ToSmoothLogs(Span<double> positions)
    {
        if (!IsDiscrete)
        {
            ToLogs(positions);
            return;
        }

        Span<double> logs = stackalloc double[3 * positions.Length];
        for (int i = 0; i < logs.Length; i++)
        {
            logs[i] = Math.Round(positions[i / 3]) + (i % 3) - 1;
        }

        ToLogs(logs);
        for (int i = 0; i < positions.Length; i++)
        {
            (double below, double here, double above) = (logs[3 * i], logs[(3 * i) + 1], logs[(3 * i) + 2]);
            double x = positions[i] - Math.Round(positions[i]),
                slope = (above - below) / 2,
                bend = above - (2 * here) + below;
            positions[i] = double.IsFinite(bend)
                ? here + (slope * x) + (bend * x * x / 2) - (((slope * slope) + bend) / 24)
                : here;
        }
    }

    public void Dispose() => block.Dispose();

    /// <summary>ln dy/d(position).</summary>
    private double LogSlope(double y) =>
        IsDiscrete || !(hasLower || hasUpper)
            ? 0
            : Math.Log(
                hasLower && hasUpper ? (y - support.Lower) * ((support.Upper - y) / (support.Upper - support.Lower))
                : hasLower ? y - support.Lower
                : support.Upper - y
            );
}
