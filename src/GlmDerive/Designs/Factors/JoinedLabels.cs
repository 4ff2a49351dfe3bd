using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// The grouping <c>a:b</c>. It writes only the combinations that occur, which for nested factors are few of all.
/// </summary>
internal sealed class JoinedLabels(LevelLearner[] joined)
    : LabelSource([.. joined.SelectMany(learner => learner.Inputs).Distinct()], joined.Max(learner => learner.Stage))
{
    private const string Separator = ":";

    public override Labels Read(Frame frame)
    {
        var digits = Array.ConvertAll(joined, learner => learner.Factor.EncodeOrMissing(frame));
        var (texts, codes, pieces) = (new string[frame.Count], frame.NewCodes(), new string[joined.Length]);
        for (var row = 0; row < texts.Length; row++)
        {
            var isMissing = false;
            for (var f = 0; f < joined.Length; f++)
            {
                // No level is empty, so one that was not seen makes a combination that was not seen.
                var (levels, code) = (joined[f].Factor.Levels, digits[f].Span[row]);
                pieces[f] = (uint)code < levels.Length ? levels[code] : "";
                isMissing |= code < 0;
            }

            (texts[row], codes.Span[row]) = (string.Join(Separator, pieces), isMissing ? LevelIndex.Missing : row);
        }

        return new Labels(texts, codes, default);
    }

    public override TermNode Describe() =>
        new("interaction", [.. joined.Select(learner => learner.Factor.Describe())]) { Texts = [Separator] };
}
