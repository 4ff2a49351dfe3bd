using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Quantities;

/// <summary>
/// Learns a term's constants in one pass over its argument. As in R it sees every value that is there, in incomplete
/// rows too. Values come in the rows' order on one thread, so the result does not depend on the number of threads.
/// </summary>
/// <param name="label">The term, which names the constants in a saved model.</param>
/// <param name="argument">What it learns from.</param>
/// <param name="shape">The name and length of each array of constants.</param>
internal abstract class Learner(string label, Quantity argument, params (string Key, int Length)[] shape)
{
    public string Label => label;

    public Quantity Argument => argument;

    /// <summary>The pass, from 1, in which it learns.</summary>
    public int Stage => argument.Stage + 1;

    public (string Key, int Length)[] Shape => shape;

    public double[][] Values { get; private set; } = [];

    /// <summary>Takes one or more finite values.</summary>
    public abstract void Add(ReadOnlySpan<double> values);

    public void Finish() => Settle(Result());

    /// <summary>Takes the constants, learnt now or read from a saved model.</summary>
    public void Settle(double[][] values)
    {
        if (values.Any(array => Frame.IndexOfNonFinite(array) >= 0))
        {
            throw Refuse("its values are too few, or too large, to work with. Rescale the column, or change the term.");
        }

        Values = values;
        Check();
    }

    protected abstract double[][] Result();

    /// <summary>Refuses constants with which the term cannot be computed.</summary>
    protected abstract void Check();

    protected GlmInputException Refuse(string reason) =>
        new($"{CellText.Printable(label)} cannot be computed: {reason}");
}
