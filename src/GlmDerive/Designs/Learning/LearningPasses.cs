using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// Runs a plan's learners: one pass for all, and one more for each level at which one feeds another, as in
/// <c>poly(scale(x), 2)</c>.
/// </summary>
internal static class LearningPasses
{
    private const int RunLength = 1024;

    public static void Run(DesignPlan plan, InputRows rows, CancellationToken cancellation)
    {
        for (
            var stage = 1;
            plan.Learners.FindAll(learner => learner.Stage == stage) is { Count: > 0 } learners;
            stage++
        )
        {
            var counts = new long[learners.Count];
            foreach (var batch in rows.Batches(null, cancellation))
            {
                using var frame = batch.OpenFrame(RunLength);
                for (var start = 0; start < batch.RowCount; start += RunLength)
                {
                    cancellation.ThrowIfCancellationRequested();
                    for (var i = 0; i < learners.Count; i++)
                    {
                        frame.Load(start, Math.Min(RunLength, batch.RowCount - start));
                        counts[i] += Feed(learners[i], frame);
                    }
                }
            }

            for (var i = 0; i < learners.Count; i++)
            {
                if (counts[i] == 0)
                {
                    throw new GlmInputException(
                        $"{rows.Data.Name} has no rows in which {CellText.Printable(learners[i].Label)} has "
                            + "a value. Fill in the column, or remove the term."
                    );
                }

                learners[i].Finish();
            }
        }
    }

    private static int Feed(Learner learner, Frame frame)
    {
        var values = learner.Argument.Evaluate(frame).Span;
        if (Frame.IndexOfNonFinite(values) >= 0)
        {
            // An undefined value is passed over here, and refused later if its row is used.
            var present = frame.NewNumbers().Span;
            var count = 0;
            for (var row = 0; row < values.Length; row++)
            {
                present[count] = !double.IsInfinity(values[row])
                    ? values[row]
                    : throw frame.Refuse(
                        row,
                        $"{CellText.Printable(learner.Label)} meets an infinite value",
                        learner.Argument.Inputs,
                        "Correct or remove the row, or change the term."
                    );
                count += double.IsNaN(values[row]) ? 0 : 1;
            }

            values = present[..count];
        }

        if (!values.IsEmpty)
        {
            learner.Add(values);
        }

        return values.Length;
    }
}
