using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

internal interface INumberSums : ILearnerSums
{
    /// <summary>Takes one or more finite values.</summary>
    void Add(ReadOnlySpan<double> values);
}

/// <summary>The name and length of an array of learnt constants.</summary>
internal sealed record ConstantArray(string Key, int Length);

/// <summary>Learns numbers from a number.</summary>
/// <param name="label">The call.</param>
/// <param name="argument">What it learns from.</param>
/// <param name="shape">The arrays that it learns.</param>
/// <param name="settings">Further arguments, which do not vary by row but may have to be learnt first.</param>
internal abstract class NumberLearner(
    string label,
    Quantity argument,
    ConstantArray[] shape,
    params Quantity[] settings
) : Learner(label, argument.Inputs, settings.Append(argument).Max(quantity => quantity.Stage) + 1)
{
    public ConstantArray[] Shape => shape;

    public double[][] Values { get; private set; } = [];

    public override void Add(Frame frame, ILearnerSums sums)
    {
        var values = argument.Evaluate(frame).Span;
        values = Frame.IndexOfNonFinite(values) < 0 ? values : Defined(values, frame);
        if (!values.IsEmpty)
        {
            ((INumberSums)sums).Add(values);
        }
    }

    public sealed override void Learn(ILearnerSums sums)
    {
        if (Result(sums) is { } values)
        {
            Settle(values);
        }
    }

    public sealed override void Adopt(Learner learnt) => Settle(((NumberLearner)learnt).Values);

    /// <summary>Takes the constants, learnt now or read from a saved model.</summary>
    public void Settle(double[][] values)
    {
        if (values.Any(array => Frame.IndexOfNonFinite(array) >= 0))
        {
            throw Refuse("its values are too few, or too large, to work with. Rescale the column, or change the term.");
        }

        (Values, IsLearnt) = (values, true);
        Check();
    }

    /// <summary>The constants, or null if they need another pass.</summary>
    protected abstract double[][]? Result(ILearnerSums sums);

    /// <summary>Refuses constants with which the term cannot be computed.</summary>
    protected virtual void Check() { }

    /// <summary>An undefined value is passed over here, and refused later if its row is used.</summary>
    private ReadOnlySpan<double> Defined(ReadOnlySpan<double> values, Frame frame)
    {
        var defined = frame.NewNumbers().Span;
        var count = 0;
        for (var row = 0; row < values.Length; row++)
        {
            defined[count] = !double.IsInfinity(values[row])
                ? values[row]
                : throw frame.Refuse(
                    "infinite-value",
                    row,
                    $"{CellText.Printable(Label)} meets an infinite value",
                    Inputs,
                    "Correct or remove the row, or change the term."
                );
            count += double.IsNaN(values[row]) ? 0 : 1;
        }

        return defined[..count];
    }
}
