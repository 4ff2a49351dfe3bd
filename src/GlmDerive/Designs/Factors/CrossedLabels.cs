using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// <c>interaction</c>: a label for each combination of some factors' levels, the first varying fastest.
/// </summary>
internal sealed class CrossedLabels(string label, LevelLearner[] crossed, string separator)
    : LabelSource([.. crossed.SelectMany(learner => learner.Inputs).Distinct()], crossed.Max(learner => learner.Stage))
{
    public override string[] OrderedLabels => field ??= WriteLabels();

    public override Labels Read(Frame frame)
    {
        var labels = OrderedLabels;
        var codes = frame.NewCodes();
        var target = codes.Span;
        target.Clear();
        for (var f = crossed.Length - 1; f >= 0; f--)
        {
            var radix = crossed[f].Factor.Levels.Length;
            var digits = crossed[f].Factor.EncodeOrMissing(frame).Span;
            for (var i = 0; i < target.Length; i++)
            {
                target[i] = target[i] < 0 || digits[i] < 0 ? LevelIndex.Missing : (target[i] * radix) + digits[i];
            }
        }

        return new Labels(labels, codes, default) { AreExact = true };
    }

    public override TermNode Describe() =>
        new("interaction", [.. crossed.Select(learner => learner.Factor.Describe())]) { Texts = [separator] };

    private string[] WriteLabels()
    {
        if (
            crossed.Aggregate(1.0, (product, learner) => product * learner.Factor.Levels.Length)
            > DataLimits.LevelCombinations
        )
        {
            throw new GlmInputException(
                "too-large",
                $"{CellText.Printable(label)} has more than the limit of "
                    + $"{CellText.Count(DataLimits.LevelCombinations)} combinations of levels. "
                    + "Cross fewer factors, or merge levels with lump()."
            );
        }

        var labels = crossed
            .Select(learner => learner.Factor.Levels)
            .Aggregate(
                (earlier, levels) => [.. levels.SelectMany(level => earlier.Select(start => start + separator + level))]
            );
        var seen = new HashSet<string>();
        return Array.Find(labels, combination => !seen.Add(combination)) is { } repeated
            ? throw new GlmInputException(
                "undefined-term",
                $"{CellText.Printable(label)} gives two combinations the name {CellText.Quote(repeated)}. "
                    + "Choose a separator that no level holds, as in sep = \"|\"."
            )
            : labels;
    }
}
