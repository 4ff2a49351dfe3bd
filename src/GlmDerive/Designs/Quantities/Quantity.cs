using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs.Quantities;

/// <summary>A number for each row, computed a block at a time. NaN stands for what is missing or undefined.</summary>
internal abstract class Quantity
{
    protected Quantity(int[] inputs, int stage) => (Inputs, Stage) = (inputs, stage);

    protected Quantity(params Quantity[] parts)
        : this([.. parts.SelectMany(part => part.Inputs).Distinct()], parts.Max(part => part.Stage)) { }

    public int[] Inputs { get; }

    /// <summary>The passes over the data that must come before it can be computed.</summary>
    public int Stage { get; }

    /// <summary>It is 0 or 1, for FALSE or TRUE.</summary>
    public bool IsLogical { get; init; }

    public abstract ReadOnlyMemory<double> Evaluate(Frame frame);
}

internal sealed class InputQuantity(int input) : Quantity([input], 0)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame) => frame.Numbers(input);
}

internal sealed class ConstantQuantity(double value) : Quantity([], 0)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var result = frame.NewNumbers();
        result.Span.Fill(value);
        return result;
    }
}

/// <summary>A constant that is learnt from the data, such as a column's mean.</summary>
internal sealed class LearntQuantity(Learner learner, int index) : Quantity(learner.Argument.Inputs, learner.Stage)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var result = frame.NewNumbers();
        result.Span.Fill(learner.Values[index][0]);
        return result;
    }
}

/// <summary><c>ifelse</c>. The branch that is not taken may be undefined.</summary>
internal sealed class ChoiceQuantity(Quantity test, Quantity yes, Quantity no) : Quantity(test, yes, no)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var tests = test.Evaluate(frame).Span;
        var first = yes.Evaluate(frame).Span;
        var second = no.Evaluate(frame).Span;
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] =
                double.IsNaN(tests[i]) ? double.NaN
                : tests[i] != 0 ? first[i]
                : second[i];
        }

        return result;
    }
}
