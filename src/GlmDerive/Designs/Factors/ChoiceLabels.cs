using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Factors;

/// <summary><c>ifelse</c> on text. A number in a branch becomes its text, as in R.</summary>
internal sealed class ChoiceLabels(Quantity test, LabelSource yes, LabelSource no)
    : LabelSource(
        [.. test.Inputs.Union(yes.Inputs).Union(no.Inputs)],
        Math.Max(test.Stage, Math.Max(yes.Stage, no.Stage))
    )
{
    private static readonly string[] NoTexts = [];

    /// <summary>
    /// Levels are matched once for each array of texts, so it is kept for as long as its halves stay.
    /// </summary>
    private Joined? last;

    public override Labels Read(Frame frame)
    {
        var tests = test.Evaluate(frame).Span;
        var (first, second) = (AsTexts(yes.Read(frame), frame), AsTexts(no.Read(frame), frame));
        var joined = last;
        if (joined is null || joined.First != first.Texts || joined.Second != second.Texts)
        {
            last = joined = new Joined(first.Texts!, second.Texts!, [.. first.Texts!, .. second.Texts!]);
        }

        var codes = frame.NewCodes();
        var target = codes.Span;
        var firstCodes = first.Codes.Span;
        var secondCodes = second.Codes.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] =
                double.IsNaN(tests[i]) ? LevelIndex.Missing
                : tests[i] != 0 ? firstCodes[i]
                : secondCodes[i] < 0 ? LevelIndex.Missing
                : joined.First.Length + secondCodes[i];
        }

        return new Labels(joined.Both, codes, default);
    }

    public override TermNode Describe() => new("ifelse", test.Describe(), yes.Describe(), no.Describe());

    private static Labels AsTexts(Labels labels, Frame frame)
    {
        if (labels.Texts is not null)
        {
            return labels;
        }

        var codeOfNumber = new Dictionary<double, int>();
        var codes = frame.NewCodes();
        var target = codes.Span;
        var numbers = labels.Numbers.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] =
                double.IsNaN(numbers[i]) ? LevelIndex.Missing
                : codeOfNumber.TryGetValue(numbers[i], out var code) ? code
                : codeOfNumber[numbers[i]] = codeOfNumber.Count;
        }

        var texts = codeOfNumber.Count == 0 ? NoTexts : new string[codeOfNumber.Count];
        foreach (var (number, code) in codeOfNumber)
        {
            texts[code] = LevelIndex.LabelOf(number, asInteger: false);
        }

        return new Labels(texts, codes, default);
    }

    private sealed record Joined(string[] First, string[] Second, string[] Both);
}
