using System.Runtime.CompilerServices;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary><c>cut</c>: the interval that a number falls in, labelled as R labels it.</summary>
/// <param name="label">The call.</param>
/// <param name="quantity">The number.</param>
/// <param name="breaks">The breaks; or, with <see cref="EvenIntervals"/>, the range to divide.</param>
internal sealed class IntervalLabels(string label, Quantity quantity, Quantity[] breaks)
    : LabelSource(
        [.. quantity.Inputs.Union(breaks.SelectMany(edge => edge.Inputs))],
        breaks.Append(quantity).Max(operand => operand.Stage)
    )
{
    private const int MostDigits = 12;
    private const int MostListed = 20;

    public int? EvenIntervals { get; init; }

    public string[]? GivenLabels { get; init; }

    public bool ClosedOnRight { get; init; }

    public bool IncludesEnd { get; init; }

    public int Digits { get; init; }

    public override string[] OrderedLabels => field ??= GivenLabels ?? WriteLabels();

    public override string AdviceWhenUndefined =>
        $"Its intervals run from {OrderedLabels[0]} to {OrderedLabels[^1]}: widen the breaks with -Inf or "
        + $"Inf{(IncludesEnd ? "" : ", or add include.lowest = TRUE")}.";

    private double[] Edges => field ??= FindEdges();

    public override TermNode Describe() =>
        new(
            "rename",
            new TermNode("interval", quantity.Describe())
            {
                Texts = [ClosedOnRight ? "right" : "left", IncludesEnd ? "closed" : "open"],
                Numbers = Edges,
            }
        )
        {
            Texts = OrderedLabels,
        };

    /// <summary>Equal intervals over a range that is widened by a thousandth at each end.</summary>
    private static double[] EvenBreaks(double min, double max, int intervals)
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
        var edges = Edges;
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

    private double[] FindEdges()
    {
        double[] edges = [.. breaks.Select(edge => edge.Value()).Order()];
        return EvenIntervals is { } intervals ? EvenBreaks(edges[0], edges[1], intervals)
            : edges.Distinct().Count() == edges.Length && !double.IsNaN(edges[0]) ? edges
            : throw new GlmInputException(
                "undefined-term",
                $"{CellText.Printable(label)} cannot be computed: its breaks come to "
                    + $"{string.Join(", ", edges.Take(MostListed).Select(RText.Number))}, which are not "
                    + "distinct numbers. Ask for fewer quantiles, or write the breaks out."
            );
    }

    private string[] WriteLabels()
    {
        var edges = Edges;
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
