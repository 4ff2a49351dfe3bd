using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Quantities;

/// <summary>Whether a row's label is one of those given: <c>region == "north"</c>, <c>grade %in% c(1, 2)</c>.</summary>
/// <param name="source">The labels.</param>
/// <param name="wanted">Those given.</param>
/// <param name="ifFound">The value where the label is among them; otherwise it is 1 less this.</param>
/// <param name="ifMissing">The value where there is no label.</param>
internal sealed class MatchQuantity(LabelSource source, LevelIndex wanted, double ifFound, double ifMissing)
    : Quantity(source.Inputs, source.Stage, variesByRow: true)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var codes = wanted.Encode(source.Read(frame), frame, out _).Span;
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] =
                codes[i] == LevelIndex.Missing ? ifMissing
                : codes[i] >= 0 ? ifFound
                : 1 - ifFound;
        }

        return result;
    }

    public override TermNode Describe() =>
        new("match", source.Describe()) { Texts = wanted.Levels, Numbers = [ifFound, 1 - ifFound, ifMissing] };
}

/// <summary><c>is.na</c>.</summary>
internal sealed class MissingQuantity(LabelSource source) : Quantity(source.Inputs, source.Stage, variesByRow: true)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var labels = source.Read(frame);
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = labels.IsMissing(i) ? 1 : 0;
        }

        return result;
    }

    public override TermNode Describe() => new("is.na", source.Describe());
}
