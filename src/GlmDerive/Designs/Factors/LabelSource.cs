using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// A block's labels before they are matched to levels: codes into <paramref name="Texts"/>, which may repeat, or, where
/// that is null, numbers.
/// </summary>
internal readonly record struct Labels(string[]? Texts, ReadOnlyMemory<int> Codes, ReadOnlyMemory<double> Numbers)
{
    /// <summary>A text matches only itself. The combinations 1.1 and 1.10 are not one number.</summary>
    public bool AreExact { get; init; }

    public bool IsMissing(int row) => Texts is null ? double.IsNaN(Numbers.Span[row]) : Codes.Span[row] < 0;
}

/// <summary>Where a factor's labels come from.</summary>
internal abstract class LabelSource(int[] inputs, int stage)
{
    public int[] Inputs => inputs;

    public int Stage => stage;

    /// <summary>Every label that can occur, in order, where that is known before the rows are counted.</summary>
    public virtual string[]? OrderedLabels => null;

    /// <summary>What to do about a row that has no label.</summary>
    public virtual string AdviceWhenUndefined => "Correct or remove the row, or change the term.";

    public abstract Labels Read(Frame frame);

    public abstract TermNode Describe();
}

/// <summary>A column, whether it is stored as text or as numbers.</summary>
internal sealed class ColumnLabels(int index, DesignInput input) : LabelSource([index], 0)
{
    public DesignInput Input => input;

    public override Labels Read(Frame frame) =>
        frame.ColumnOf(index).Labels is { } texts
            ? new Labels(texts, frame.Codes(index), default)
            : new Labels(null, default, frame.Numbers(index));

    public override TermNode Describe() => new("labels") { Texts = [input.Name] };
}

internal sealed class NumberLabels(Quantity quantity) : LabelSource(quantity.Inputs, quantity.Stage)
{
    public override Labels Read(Frame frame) => new(null, default, quantity.Evaluate(frame));

    public override TermNode Describe() => quantity.Describe();
}

/// <summary>One text in every row.</summary>
internal sealed class ConstantLabels(string text) : LabelSource([], 0)
{
    private readonly string[] texts = [text];

    public override Labels Read(Frame frame)
    {
        var codes = frame.NewCodes();
        codes.Span.Clear();
        return new Labels(texts, codes, default);
    }

    public override TermNode Describe() => new("text") { Texts = texts };
}

/// <summary>
/// A label for each of a factor's given levels, as in <c>factor(x, levels, labels)</c>. Levels with one label merge.
/// </summary>
internal sealed class RenamedLabels(Factor factor, string[] labels) : LabelSource(factor.Inputs, factor.Source.Stage)
{
    public override string[] OrderedLabels => labels;

    public override string AdviceWhenUndefined => factor.Source.AdviceWhenUndefined;

    public override Labels Read(Frame frame) => new(labels, factor.ReadOrMissing(frame).Codes, default);

    public override TermNode Describe() => new("rename", factor.DescribeLabels()) { Texts = labels };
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

    public override TermNode Describe() => new("rename", quantity.Describe()) { Texts = OrderedLabels };
}
