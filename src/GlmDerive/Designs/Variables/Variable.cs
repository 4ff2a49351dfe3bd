using GlmDerive.Designs.Bases;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Variables;

/// <summary>When a variable that has no value drops its row. Otherwise the row is refused.</summary>
internal enum MissingRule
{
    /// <summary>A missing input drops the row before the variable is computed.</summary>
    ByInputs,

    /// <summary>
    /// The variable is computed from missing inputs too, and drops the row if one of them leaves it without a value.
    /// </summary>
    ByValue,

    /// <summary>As <see cref="ByValue"/>, but it names <c>NA</c>, so any row without a value is dropped.</summary>
    ByAnyValue,
}

/// <summary>One of the things that terms multiply, ready to be computed.</summary>
internal abstract class Variable(string label, int[] inputs)
{
    public string Label => label;

    public int[] Inputs => inputs;

    public MissingRule MissingRule { get; set; }

    /// <summary>Refuses the first row in which it cannot be computed.</summary>
    public abstract void Verify(Frame frame);

    /// <summary>Sets the mark of each row in which it has no value to 1, or else to -1 where it is infinite.</summary>
    public abstract void MarkUndefined(Frame frame, Span<int> marks);
}

/// <summary>A variable that is one or more columns of numbers.</summary>
internal abstract class NumberColumns(string label, int[] inputs) : Variable(label, inputs)
{
    public abstract int Width { get; }

    public abstract void Evaluate(Frame frame, Span<ReadOnlyMemory<double>> columns);

    public abstract TermNode Describe();
}

/// <summary>A number for each row or, with a basis, several.</summary>
internal sealed class NumericVariable(string label, Quantity quantity, IBasis? basis = null)
    : NumberColumns(label, quantity.Inputs)
{
    public IBasis? Basis => basis;

    public override int Width => basis?.Width ?? 1;

    /// <summary>It is a column as it stands, so complete rows need no further check.</summary>
    public bool IsPlain { get; } = quantity is InputQuantity { Input.MayBeMissing: false };

    public override void Verify(Frame frame) => Evaluate(frame);

    public override void MarkUndefined(Frame frame, Span<int> marks)
    {
        var values = quantity.Evaluate(frame).Span;
        for (var row = 0; row < marks.Length; row++)
        {
            marks[row] =
                double.IsNaN(values[row]) ? 1
                : double.IsInfinity(values[row]) && marks[row] == 0 ? -1
                : marks[row];
        }
    }

    public override TermNode Describe() => basis?.Describe(quantity.Describe()) ?? quantity.Describe();

    /// <summary>The number, which may be undefined or infinite.</summary>
    public ReadOnlyMemory<double> EvaluateUnchecked(Frame frame) => quantity.Evaluate(frame);

    /// <summary>The number, before any basis.</summary>
    public ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var values = quantity.Evaluate(frame);
        if (!IsPlain)
        {
            frame.RequireFinite(values.Span, Label, Inputs);
        }

        return values;
    }

    public override void Evaluate(Frame frame, Span<ReadOnlyMemory<double>> columns)
    {
        columns[0] = Evaluate(frame);
        if (basis is null)
        {
            return;
        }

        var scratch = new double[basis.Width][];
        for (var k = 0; k < scratch.Length; k++)
        {
            scratch[k] = frame.NewPadded();
        }

        basis.Evaluate(columns[0].Span, scratch);
        for (var k = 0; k < scratch.Length; k++)
        {
            columns[k] = scratch[k].AsMemory(0, frame.Count);
            frame.RequireFinite(columns[k].Span, Label, Inputs);
        }
    }
}
