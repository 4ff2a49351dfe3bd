using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs.Quantities;

/// <summary>Whether a row's label is one of those given: <c>region == "north"</c>, <c>grade %in% c(1, 2)</c>.</summary>
internal sealed class MatchQuantity(LabelSource source, LevelIndex wanted, bool negated)
    : Quantity(source.Inputs, source.Stage)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var codes = wanted.Encode(source.Read(frame), frame, out _).Span;
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] =
                codes[i] == LevelIndex.Missing ? double.NaN
                : codes[i] >= 0 != negated ? 1
                : 0;
        }

        return result;
    }
}
