using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Reads the arguments that do not depend on the data: degrees, breaks, knots, levels and flags.</summary>
internal sealed class ConstantReader(SourceText source, Func<Syntax, Quantity> compile)
{
    public double Number(Syntax syntax)
    {
        var quantity = compile(syntax);
        if (quantity.Inputs.Length > 0 || quantity.Stage > 0)
        {
            throw source.Refuse(syntax.Position, "This argument must be a constant, not something from the data.");
        }

        using var frame = new Frame([], [], _ => "", 1);
        frame.Load(0, 1);
        return quantity.Evaluate(frame).Span[0] is var value && !double.IsNaN(value)
            ? value
            : throw source.Refuse(syntax.Position, "This is not a number.");
    }

    public int Whole(Syntax syntax, int least, int most) =>
        Number(syntax) is var value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw source.Refuse(
                syntax.Position,
                FormattableString.Invariant($"This must be a whole number from {least} to {most}.")
            );

    public bool Flag(Syntax? syntax, bool otherwise) => syntax is null ? otherwise : Number(syntax) != 0;

    public double[] Numbers(Syntax syntax)
    {
        switch (syntax)
        {
            case CallSyntax { Function: "c" }:
                var all = new List<double>();
                foreach (var part in syntax.Children)
                {
                    all.AddRange(Numbers(part));
                    RequireFew(all.Count, syntax);
                }

                return [.. all];
            case CallSyntax { Function: "seq" } call:
                var arguments = new CallArguments(call, source, "from", "to", "by", "length.out");
                var (from, to) = (Number(arguments["from"]), Number(arguments["to"]));
                var stride = arguments.Optional("length.out") is { } length
                    ? (to - from) / (Whole(length, 2, DataLimits.Levels) - 1)
                    : (double?)null;
                return Sequence(syntax, from, to, arguments.Optional("by") is { } by ? Number(by) : stride);
            case ChainSyntax { Steps: [{ Operator: ":" } step] } range:
                return Sequence(syntax, Number(range.First), Number(step.Operand), null);
            default:
                return [Number(syntax)];
        }
    }

    public string[] Texts(Syntax syntax) =>
        syntax switch
        {
            TextSyntax text => [CellText.Normalise(text.Value)],
            LogicalSyntax logical => [CellText.Logical(logical.Value)],
            CallSyntax { Function: "c" } => [.. syntax.Children.SelectMany(Texts)],
            _ => [.. Numbers(syntax).Select(RText.Number)],
        };

    private double[] Sequence(Syntax syntax, double from, double to, double? by)
    {
        var step = by ?? (to < from ? -1 : 1);
        var steps = Math.Floor(((to - from) / step) + 1e-10);
        if (!(steps >= 0) || !double.IsFinite(step))
        {
            throw source.Refuse(syntax.Position, "This sequence never reaches its end. Change its step.");
        }

        RequireFew(steps + 1, syntax);
        return
        [
            .. Enumerable
                .Range(0, (int)steps + 1)
                .Select(i => step > 0 ? Math.Min(from + (i * step), to) : Math.Max(from + (i * step), to)),
        ];
    }

    private void RequireFew(double count, Syntax syntax)
    {
        if (count > DataLimits.Levels)
        {
            throw source.Refuse(
                syntax.Position,
                $"This has more than the limit of {CellText.Count(DataLimits.Levels)} values."
            );
        }
    }
}
