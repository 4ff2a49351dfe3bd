using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary><c>lump</c>: the levels with fewer rows than <paramref name="fewestRows"/> merge into a last one.</summary>
internal sealed class LumpedLabels(LevelLearner learnt, int fewestRows) : LabelSource(learnt.Inputs, learnt.Stage)
{
    private const string Other = "other";

    public override string[] OrderedLabels => field ??= [.. CommonLevels(), Other];

    public override string AdviceWhenUndefined => learnt.Factor.Source.AdviceWhenUndefined;

    private string[] LabelOfLevel =>
        field ??= [.. learnt.Factor.Levels.Select((level, i) => learnt.Rows[i] < fewestRows ? Other : level)];

    public override Labels Read(Frame frame) => new(LabelOfLevel, learnt.Factor.EncodeOrMissing(frame), default);

    public override TermNode Describe() => new("rename", learnt.Factor.Describe()) { Texts = LabelOfLevel };

    private string[] CommonLevels()
    {
        var common = Array.FindAll(LabelOfLevel, level => level != Other);
        if (LabelOfLevel.Length > DataLimits.Levels && learnt.Factor.OrderedLabels is null)
        {
            // So many levels were not put in a model's order, though any reference is in its place.
            var references = learnt.Factor.References.Count > 0 && LabelOfLevel[0] != Other ? 1 : 0;
            var rest = common[references..];
            LevelOrder.Sort(rest);
            rest.CopyTo(common, references);
        }

        return common;
    }
}
