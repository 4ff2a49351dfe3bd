using GlmDerive.Designs.Quantities;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Reads the arguments that are the same in every row: degrees, breaks, knots, levels and flags.</summary>
internal sealed class ConstantReader(TermContext context)
{
    private const string NotConstant = "This argument must be a constant, not something from the data.";

    /// <summary>As in R, a sequence reaches an end that rounding has put this many steps too far.</summary>
    private const double SequenceFuzz = 1e-10;

    public double Number(Syntax syntax) => ValueOf(context.Quantities.Compile(syntax), syntax);

    public int Whole(Syntax syntax, int least, int most) =>
        Number(syntax) is var value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw context.Refuse(
                syntax,
                FormattableString.Invariant($"This must be a whole number from {least} to {most}.")
            );

    public bool Flag(Syntax? syntax, bool otherwise) => syntax is null ? otherwise : Number(syntax) != 0;

    public string Text(Syntax syntax) =>
        syntax is TextSyntax text ? text.Value : throw context.Refuse(syntax, "This must be a text in quotes.");

    public double[] Numbers(Syntax syntax) => Array.ConvertAll(Series(syntax), quantity => ValueOf(quantity, syntax));

    public string[] Texts(Syntax syntax) =>
        syntax switch
        {
            TextSyntax text => [CellText.Normalise(text.Value)],
            LogicalSyntax logical => [CellText.Logical(logical.Value)],
            CallSyntax { Function: "c" } => [.. syntax.Children.SelectMany(Texts)],
            _ => [.. Numbers(syntax).Select(RText.Number)],
        };

    /// <summary>Numbers that may have to be learnt, as in <c>c(0, median(x), Inf)</c>.</summary>
    public Quantity[] Series(Syntax syntax)
    {
        switch (syntax)
        {
            case CallSyntax { Function: "c" }:
                var all = new List<Quantity>();
                foreach (var part in syntax.Children)
                {
                    all.AddRange(Series(part));
                    RequireFew(all.Count, syntax);
                }

                return [.. all];
            case CallSyntax { Function: "seq" } call:
                var arguments = context.Arguments(call, "from", "to", "by", "length.out");
                var (from, to) = (Number(arguments["from"]), Number(arguments["to"]));
                var stride = arguments.Optional("length.out") is { } length
                    ? (to - from) / (Whole(length, 2, DataLimits.ListedValues) - 1)
                    : (double?)null;
                return Sequence(syntax, from, to, arguments.Optional("by") is { } by ? Number(by) : stride);
            case CallSyntax { Function: "quantile" } call:
                return context.Quantities.CompileQuantiles(call);
            case ChainSyntax { Steps: [{ Operator: ":" } step] } range:
                return Sequence(syntax, Number(range.First), Number(step.Operand), null);
            case BracketSyntax bracket when IsSeries(bracket):
                context.NeedsVersion2 = true;
                return Series(bracket.Inner);
            case ChainSyntax chain when IsSeries(chain):
                context.NeedsVersion2 = true;
                ChainQuantity.Step[] steps =
                [
                    .. chain.Steps.Select(step => new ChainQuantity.Step(step.Operator, Single(step.Operand))),
                ];
                return [.. Series(chain.First).Select(first => new ChainQuantity(first, steps))];
            default:
                return [Single(syntax)];
        }
    }

    /// <summary>Several numbers, or those with arithmetic after them, as in <c>(0:4)/4</c>.</summary>
    private static bool IsSeries(Syntax syntax) =>
        syntax switch
        {
            CallSyntax { Function: "c" or "seq" or "quantile" } or ChainSyntax { Steps: [{ Operator: ":" }] } => true,
            ChainSyntax { Steps: [{ Operator: "+" or "-" or "*" or "/" or "^" }, ..] } chain => IsSeries(chain.First),
            BracketSyntax bracket => IsSeries(bracket.Inner),
            _ => false,
        };

    private Quantity Single(Syntax syntax)
    {
        var quantity = context.Quantities.Compile(syntax);
        context.NeedsVersion2 |= quantity.Stage > 0;
        return quantity.VariesByRow ? throw context.Refuse(syntax, NotConstant)
            : quantity.Stage > 0 ? quantity
            : new ConstantQuantity(ValueOf(quantity, syntax));
    }

    private double ValueOf(Quantity quantity, Syntax syntax) =>
        quantity.Inputs.Length > 0 || quantity.Stage > 0 ? throw context.Refuse(syntax, NotConstant)
        : quantity.Value() is var value && !double.IsNaN(value) ? value
        : throw context.Refuse(syntax, "This is not a number.");

    private Quantity[] Sequence(Syntax syntax, double from, double to, double? by)
    {
        var step = by ?? (to < from ? -1 : 1);
        var steps = Math.Floor(((to - from) / step) + SequenceFuzz);
        if (!(steps >= 0) || !double.IsFinite(step))
        {
            throw context.Refuse(syntax, "This sequence never reaches its end. Change its step.");
        }

        RequireFew(steps + 1, syntax);
        return
        [
            .. Enumerable
                .Range(0, (int)steps + 1)
                .Select(i => new ConstantQuantity(
                    step > 0 ? Math.Min(from + (i * step), to) : Math.Max(from + (i * step), to)
                )),
        ];
    }

    private void RequireFew(double count, Syntax syntax)
    {
        if (count > DataLimits.ListedValues)
        {
            throw context.Source.Refuse(
                syntax.Position,
                $"This has more than the limit of {CellText.Count(DataLimits.ListedValues)} values.",
                "too-large"
            );
        }
    }
}
