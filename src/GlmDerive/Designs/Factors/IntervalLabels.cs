using System.Runtime.CompilerServices;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Factors;

/// <summary><c>cut</c>: the interval that a number falls in, labelled as R labels it.</summary>
internal sealed class IntervalLabels(Quantity quantity, int stage, Lazy<double[]> breaks)
    : LabelSource(quantity.Inputs, stage)
{
    private const int MostDigits = 12;

    public string[]? GivenLabels { get; init; }

    public bool ClosedOnRight { get; init; }

    public bool IncludesEnd { get; init; }

    public int Digits { get; init; }

    public override string[] OrderedLabels => field ??= GivenLabels ?? WriteLabels();

    public override string AdviceWhenUndefined =>
        $"Its intervals run from {OrderedLabels[0]} to {OrderedLabels[^1]}: widen the breaks with -Inf or "
        + $"Inf{(IncludesEnd ? "" : ", or add include.lowest = TRUE")}.";

    /// <summary>Equal intervals over a range that is widened by a thousandth at each end.</summary>
    public static double[] EvenBreaks(double min, double max, int intervals)
    {
        var margin =
            (
                max > min ? max - min
                : min != 0 ? Math.Abs(min)
                : 1
            ) / 1000;
        var (from, to) = max > min ? (min, max) : (min - margin, max + margin);
        return
        [
            min - margin,
            .. Enumerable.Range(1, intervals - 1).Select(i => from + (i * ((to - from) / intervals))),
            max + margin,
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Labels Read(Frame frame)
    {
        var values = quantity.Evaluate(frame).Span;
        var edges = breaks.Value;
        var codes = frame.NewCodes();
        var target = codes.Span;
        for (var i = 0; i < target.Length; i++)
        {
            var found = edges.AsSpan().BinarySearch(values[i]);
            var interval =
                found < 0 ? ~found - 1
                : ClosedOnRight ? found - 1
                : found;
            interval = found >= 0 && IncludesEnd ? Math.Clamp(interval, 0, edges.Length - 2) : interval;
            target[i] = interval < edges.Length - 1 ? interval : LevelIndex.Missing;
        }

        return new Labels(OrderedLabels, codes, default);
    }

    private string[] WriteLabels()
    {
        var edges = breaks.Value;
        var last = edges.Length - 2;
        for (var digits = Digits; digits <= Math.Max(MostDigits, Digits); digits++)
        {
            // R pads Inf to the width of -Inf when both are there.
            string[] ends =
            [
                .. edges.Select(edge =>
                    double.IsPositiveInfinity(edge) && double.IsInfinity(edges[0])
                        ? " Inf"
                        : RText.General(edge, digits)
                ),
            ];
            if (ends.Distinct().Count() == ends.Length)
            {
                return
                [
                    .. Enumerable
                        .Range(0, last + 1)
                        .Select(i =>
                            $"{(!ClosedOnRight || (IncludesEnd && i == 0) ? '[' : '(')}{ends[i]},"
                            + $"{ends[i + 1]}{(ClosedOnRight || (IncludesEnd && i == last) ? ']' : ')')}"
                        ),
                ];
            }
        }

        return [.. Enumerable.Range(1, last + 1).Select(i => $"Range_{i}")];
    }
}
