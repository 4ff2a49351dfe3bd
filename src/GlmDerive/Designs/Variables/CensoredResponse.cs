using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Variables;

/// <summary>A block's responses as intervals, lower &lt; Y ≤ upper, with their entries if there are any.</summary>
internal readonly record struct CensoredValues(
    ReadOnlyMemory<double> Lower,
    ReadOnlyMemory<double> Upper,
    ReadOnlyMemory<double> Entry
);

/// <summary><c>Surv</c>: a response that in some rows is known only to lie in an interval.</summary>
internal abstract class CensoredResponse(string label, int[] inputs) : Variable(label, inputs)
{
    public virtual bool HasEntry => false;

    public abstract CensoredValues Evaluate(Frame frame);

    public sealed override void Verify(Frame frame) => Evaluate(frame);

    protected GlmInputException Refuse(Frame frame, int row, string fault, int[] usedInputs, string advice) =>
        frame.Refuse("invalid-censoring", row, $"{CellText.Printable(Label)} {fault}", usedInputs, advice);
}

/// <summary>A time, and whether the event was seen at it.</summary>
/// <param name="label">The call.</param>
/// <param name="entry">The time at which the row came under observation, if it is given.</param>
/// <param name="time">The time of the event, or of censoring.</param>
/// <param name="status">Whether the event was seen.</param>
/// <param name="greatestStatus">
/// The greatest status in the data. As in R, where it is 2, the codes are 1 and 2 and not 0 and 1.
/// </param>
/// <param name="isLeft">Without the event the response is at most the time, and not beyond it.</param>
internal sealed class EventTimes(
    string label,
    NumericVariable? entry,
    NumericVariable time,
    NumericVariable status,
    Quantity greatestStatus,
    bool isLeft
) : CensoredResponse(label, [.. (entry?.Inputs ?? []).Union(time.Inputs).Union(status.Inputs)])
{
    public override bool HasEntry => entry is not null;

    public override void MarkUndefined(Frame frame, Span<int> marks)
    {
        entry?.MarkUndefined(frame, marks);
        time.MarkUndefined(frame, marks);
        status.MarkUndefined(frame, marks);
    }

    public override CensoredValues Evaluate(Frame frame)
    {
        var times = time.Evaluate(frame);
        var statuses = status.Evaluate(frame).Span;
        var entries = entry?.Evaluate(frame) ?? default;
        var eventCode = greatestStatus.Evaluate(frame).Span is [2, ..] ? 2 : 1;
        var open = isLeft ? double.NegativeInfinity : double.PositiveInfinity;
        var otherEnds = frame.NewNumbers();
        var target = otherEnds.Span;
        var exits = times.Span;
        for (var row = 0; row < target.Length; row++)
        {
            target[row] =
                statuses[row] == eventCode ? exits[row]
                : statuses[row] == eventCode - 1 ? open
                : throw UnknownStatus(frame, row, eventCode);
        }

        RequireEntryFirst(frame, entries.Span, exits, target);
        return isLeft ? new(otherEnds, times, entries) : new(times, otherEnds, entries);
    }

    /// <summary>
    /// A row that is censored as it enters says nothing, but is possible. An event at that time is not.
    /// </summary>
    private void RequireEntryFirst(
        Frame frame,
        ReadOnlySpan<double> entries,
        ReadOnlySpan<double> exits,
        ReadOnlySpan<double> upperEnds
    )
    {
        for (var row = 0; row < entries.Length; row++)
        {
            if (exits[row] < entries[row] || upperEnds[row] == entries[row])
            {
                var fault =
                    exits[row] < entries[row]
                        ? "has an exit before its entry"
                        : "has an event at the time of its entry";
                throw Refuse(frame, row, fault, Inputs, "A row is seen only after its entry. Correct or remove it.");
            }
        }
    }

    private GlmInputException UnknownStatus(Frame frame, int row, int eventCode) =>
        Refuse(
            frame,
            row,
            $"has an event that is neither {eventCode - 1} (censored) nor {eventCode}",
            status.Inputs,
            "Code the events as 0 and 1, or as 1 and 2, or choose one outcome with "
                + $"{CellText.Printable(status.Label)} == {eventCode}."
        );
}

/// <summary>
/// <c>type = "interval2"</c>: two ends, of which a missing one is open. A row that has neither is missing.
/// </summary>
internal sealed class IntervalEnds(string label, Quantity lower, Quantity upper)
    : CensoredResponse(label, [.. lower.Inputs.Union(upper.Inputs)])
{
    public override void MarkUndefined(Frame frame, Span<int> marks)
    {
        var lows = lower.Evaluate(frame).Span;
        var highs = upper.Evaluate(frame).Span;
        for (var row = 0; row < marks.Length; row++)
        {
            var saysNothing =
                (lows[row] is double.NegativeInfinity || IsMissing(frame, row, lower, lows[row]))
                && (highs[row] is double.PositiveInfinity || IsMissing(frame, row, upper, highs[row]));
            marks[row] = saysNothing ? 1 : marks[row];
        }
    }

    public override CensoredValues Evaluate(Frame frame)
    {
        var ends = new CensoredValues(
            End(frame, lower, double.NegativeInfinity),
            End(frame, upper, double.PositiveInfinity),
            default
        );
        var lows = ends.Lower.Span;
        var highs = ends.Upper.Span;
        for (var row = 0; row < lows.Length; row++)
        {
            if (lows[row] > highs[row])
            {
                throw Refuse(
                    frame,
                    row,
                    "has its lower end above its upper end",
                    Inputs,
                    "Correct the row; an empty cell is an open end."
                );
            }
        }

        return ends;
    }

    /// <summary>An end that has no value although its inputs have is undefined, and not missing.</summary>
    private bool IsMissing(Frame frame, int row, Quantity end, double value) =>
        double.IsNaN(value) && (MissingRule == MissingRule.ByAnyValue || frame.LacksInput(row, end.Inputs));

    private ReadOnlyMemory<double> End(Frame frame, Quantity end, double open)
    {
        var values = end.Evaluate(frame).Span;
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var row = 0; row < target.Length; row++)
        {
            target[row] = IsMissing(frame, row, end, values[row]) ? open : values[row];
            if (double.IsNaN(target[row]) || target[row] == -open)
            {
                throw Refuse(
                    frame,
                    row,
                    "has an end that is undefined, or infinite on the wrong side,",
                    end.Inputs,
                    "Correct the row; an empty cell is an open end."
                );
            }
        }

        return result;
    }
}
