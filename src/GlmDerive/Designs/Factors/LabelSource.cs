using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// A block's labels before they are matched to levels: codes into <paramref name="Texts"/> or, where that is null,
/// numbers.
/// </summary>
internal readonly record struct Labels(string[]? Texts, ReadOnlyMemory<int> Codes, ReadOnlyMemory<double> Numbers);

/// <summary>Where a factor's labels come from.</summary>
internal abstract class LabelSource(int[] inputs, int stage)
{
    public int[] Inputs => inputs;

    public int Stage => stage;

    /// <summary>Every label that can occur, in order, where that does not depend on the rows.</summary>
    public virtual string[]? OrderedLabels => null;

    /// <summary>What to do about a row that has no label.</summary>
    public virtual string AdviceWhenUndefined => "Correct or remove the row, or change the term.";

    public abstract Labels Read(Frame frame);
}

/// <summary>A column, whether it is stored as text or as numbers.</summary>
internal sealed class ColumnLabels(int input) : LabelSource([input], 0)
{
    public override Labels Read(Frame frame) =>
        frame.ColumnOf(input).Labels is { } texts
            ? new Labels(texts, frame.Codes(input), default)
            : new Labels(null, default, frame.Numbers(input));
}

internal sealed class NumberLabels(Quantity quantity) : LabelSource(quantity.Inputs, quantity.Stage)
{
    public override Labels Read(Frame frame) => new(null, default, quantity.Evaluate(frame));
}

/// <summary>
/// <c>factor(x, levels, labels)</c>: a label for each of a factor's given levels. Levels with one label merge.
/// </summary>
internal sealed class RenamedLabels(Factor factor, string[] labels) : LabelSource(factor.Inputs, factor.Source.Stage)
{
    public override string[] OrderedLabels => labels;

    public override Labels Read(Frame frame) => new(labels, factor.Read(frame).Codes, default);
}

internal sealed class LogicalLabels(Quantity quantity) : LabelSource(quantity.Inputs, quantity.Stage)
{
    public override string[] OrderedLabels { get; } = ["FALSE", "TRUE"];

    public override Labels Read(Frame frame)
    {
        var values = quantity.Evaluate(frame).Span;
        var codes = frame.NewCodes();
        var target = codes.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = double.IsNaN(values[i]) ? LevelIndex.Missing : (int)values[i];
        }

        return new Labels(OrderedLabels, codes, default);
    }
}
