using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Quantities;

/// <summary>A number for each row, computed a block at a time. NaN stands for what is missing or undefined.</summary>
internal abstract class Quantity
{
    protected Quantity(int[] inputs, int stage, bool variesByRow) =>
        (Inputs, Stage, VariesByRow) = (inputs, stage, variesByRow);

    protected Quantity(params Quantity[] operands)
        : this(
            [.. operands.SelectMany(operand => operand.Inputs).Distinct()],
            operands.Max(operand => operand.Stage),
            Array.Exists(operands, operand => operand.VariesByRow)
        )
    { }

    /// <summary>The inputs that it reads, or that its constants are learnt from.</summary>
    public int[] Inputs { get; }

    /// <summary>The rounds of learning that must come before it can be computed.</summary>
    public int Stage { get; }

    public bool VariesByRow { get; }

    /// <summary>It is 0 or 1, for FALSE or TRUE.</summary>
    public bool IsLogical { get; init; }

    public abstract ReadOnlyMemory<double> Evaluate(Frame frame);

    public abstract TermNode Describe();

    /// <summary>The value of one that does not vary by row, once its constants are learnt.</summary>
    public double Value()
    {
        using var frame = new Frame([], [], _ => "", 1);
        frame.Load(0, 1);
        return Evaluate(frame).Span[0];
    }
}

internal sealed class InputQuantity(int index, DesignInput input) : Quantity([index], 0, variesByRow: true)
{
    public DesignInput Input => input;

    public override ReadOnlyMemory<double> Evaluate(Frame frame) => frame.Numbers(index);

    public override TermNode Describe() =>
        input.Dates is null
            ? new("column") { Texts = [input.Name] }
            : new("date") { Texts = [input.Name, input.Dates.Text ?? ""] };
}

internal sealed class ConstantQuantity(double value) : Quantity([], 0, variesByRow: false)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var result = frame.NewNumbers();
        result.Span.Fill(value);
        return result;
    }

    public override TermNode Describe() => new("constant") { Numbers = [value] };
}

/// <summary>A constant that is learnt from the data, such as a column's mean.</summary>
internal sealed class LearntQuantity(NumberLearner learner, int array, int index = 0)
    : Quantity(learner.Inputs, learner.Stage, variesByRow: false)
{
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var result = frame.NewNumbers();
        result.Span.Fill(learner.Values[array][index]);
        return result;
    }

    public override TermNode Describe() => new("constant") { Numbers = [learner.Values[array][index]] };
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

    public override TermNode Describe() => new("ifelse", test.Describe(), yes.Describe(), no.Describe());
}
