using GlmDerive.Designs.Bases;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs.Variables;

/// <summary>One of the things that terms multiply, ready to be computed.</summary>
internal abstract class Variable(string label, int[] inputs)
{
    public string Label => label;

    public int[] Inputs => inputs;
}

/// <summary>A number for each row or, with a basis, several.</summary>
internal sealed class NumericVariable(string label, Quantity quantity, IBasis? basis = null)
    : Variable(label, quantity.Inputs)
{
    public IBasis? Basis => basis;

    public int Width => basis?.Width ?? 1;

    /// <summary>It is a column as it stands, so complete rows need no further check.</summary>
    public bool IsPlain { get; } = quantity is InputQuantity;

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

    public void Evaluate(Frame frame, Span<ReadOnlyMemory<double>> columns)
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
