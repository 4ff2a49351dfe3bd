using System.Collections.Concurrent;
using GlmDerive.Families;
using GlmDerive.Numerics;

namespace GlmDerive.Scoring;

/// <summary>
/// A predicted quantity as a function of η. Where T(y) is not y, each E[Y] may cost a quadrature, so at the usual
/// symbols it is interpolated on cells that are built as they are needed. The cells are fixed, so no result depends on
/// which rows came before. Threads may share it.
/// </summary>
internal sealed class PredictionCurve(RowModel model, PredictedQuantity quantity, double[] usualSymbols)
{
    private const int Nodes = 13;
    private const int MostHalvings = 6;
    private const double WidestCell = 0.5;
    private const double Tolerance = 1e-10;

    private readonly PredictorRange? range =
        quantity == PredictedQuantity.Response && !model.StatisticIsResponse
            ? model.PredictorRange(usualSymbols)
            : null;

    /// <summary>Null where a series does not converge.</summary>
    private readonly ConcurrentDictionary<Cell, Interpolant?> cells = [];

    public (double Value, double Slope) At(double eta, ReadOnlySpan<double> symbols)
    {
        double position = range is { } ends && symbols.SequenceEqual(usualSymbols)
                ? PositionOf(eta, ends.Lower, ends.Upper)
                : double.NaN,
            width = WidestCell;
        for (int halvings = 0; halvings <= MostHalvings && double.IsFinite(position); halvings++, width /= 2)
        {
            double start = Math.Floor(position / width) * width,
                x = (2 * (position - start) / width) - 1;
            if (
                cells.GetOrAdd(
                    new Cell(start, width),
                    static (cell, curve) => curve.Build(cell.Start, cell.Width),
                    this
                ) is
                { } series
            )
            {
                return (Sum(series.Value, x), Sum(series.Slope, x));
            }
        }

        return model.Predict(quantity, eta, symbols);
    }

    /// <summary>
    /// The inverse of <see cref="IntervalMap"/>'s map, which sends a finite end of the range to infinity.
    /// </summary>
    public static double PositionOf(double value, double lower, double upper) =>
        double.IsFinite(lower) || double.IsFinite(upper)
            ? (double.IsFinite(lower) ? Math.Log(value - lower) : 0)
                - (double.IsFinite(upper) ? Math.Log(upper - value) : 0)
            : Math.Asinh(value);

    private static double Angle(int node) => Math.PI * (node + 0.5) / Nodes;

    private static double[]? Series(double[] values)
    {
        double[] series =
        [
            .. Enumerable
                .Range(0, Nodes)
                .Select(k =>
                    values.Select((value, node) => value * Math.Cos(k * Angle(node))).Sum() * (k == 0 ? 1 : 2) / Nodes
                ),
        ];
        return
            Array.TrueForAll(values, double.IsFinite)
            && Math.Abs(series[^1]) + Math.Abs(series[^2]) <= Tolerance * values.Min(Math.Abs)
            ? series
            : null;
    }

    /// <summary>Clenshaw's recurrence.</summary>
    private static double Sum(double[] series, double x)
    {
        double next = 0,
            afterNext = 0;
        for (int k = series.Length - 1; k > 0; k--)
        {
            (next, afterNext) = (series[k] + (2 * x * next) - afterNext, next);
        }

        return series[0] + (x * next) - afterNext;
    }

    private Interpolant? Build(double start, double width)
    {
        var scale = new IntervalMap(range!.Value.Lower, range.Value.Upper);
        (double Value, double Slope)[] samples =
        [
            .. Enumerable
                .Range(0, Nodes)
                .Select(node =>
                    model.Predict(
                        quantity,
                        scale.ValueAt(start + (width * (1 + Math.Cos(Angle(node))) / 2)),
                        usualSymbols
                    )
                ),
        ];
        return
            Series(Array.ConvertAll(samples, sample => sample.Value)) is { } value
            && Series(Array.ConvertAll(samples, sample => sample.Slope)) is { } slope
            ? new(value, slope)
            : null;
    }

    private sealed record Cell(double Start, double Width);

    /// <summary>Chebyshev coefficients.</summary>
    private sealed record Interpolant(double[] Value, double[] Slope);
}
