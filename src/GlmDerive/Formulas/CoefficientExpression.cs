using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>
/// An expression in a fit's coefficients, evaluated with dual numbers so that the delta method has its gradient.
/// </summary>
internal sealed class CoefficientExpression
{
    private readonly SourceText source;
    private readonly IReadOnlyList<string> names;
    private readonly SortedSet<int> used = [];
    private readonly Node root;

    private CoefficientExpression(string text, IReadOnlyList<string> names)
    {
        source = new SourceText(text, "expression");
        this.names = names;
        root = Compile(SyntaxParser.ParseExpression(source));
        Indices =
            used.Count > 0
                ? [.. used]
                : throw source.Refuse(0, $"It uses no coefficient. They are {CellText.List(names, 12)}.");
    }

    /// <summary>The value, and its derivative by the coefficient <paramref name="varied"/>.</summary>
    private delegate Dual Node(ReadOnlySpan<double> coefficients, int varied);

    /// <summary>The coefficients that it uses, in ascending order. It reads no others.</summary>
    public int[] Indices { get; }

    public static CoefficientExpression Parse(string text, IReadOnlyList<string> names) => new(text, names);

    /// <summary>The value; <paramref name="gradient"/> gets one derivative for each coefficient.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        gradient.Clear();
        var value = 0.0;
        foreach (var index in Indices)
        {
            (value, gradient[index]) = root(coefficients, index);
        }

        return value;
    }

    /// <summary>
    /// The chain rule, in which what does not vary contributes nothing even where the outer derivative is undefined.
    /// </summary>
    private static double Chain(double outer, double inner) => inner == 0 ? 0 : outer * inner;

    private static Dual Combine(string symbol, Dual a, Dual b) =>
        symbol switch
        {
            "+" => new(a.Value + b.Value, a.Slope + b.Slope),
            "-" => new(a.Value - b.Value, a.Slope - b.Slope),
            "*" => new(a.Value * b.Value, (a.Slope * b.Value) + (a.Value * b.Slope)),
            "/" => new(a.Value / b.Value, (a.Slope - (a.Value / b.Value * b.Slope)) / b.Value),
            _ => new(
                Math.Pow(a.Value, b.Value),
                Chain(b.Value * Math.Pow(a.Value, b.Value - 1), a.Slope)
                    + Chain(Math.Pow(a.Value, b.Value) * Math.Log(a.Value), b.Slope)
            ),
        };

    private static Node Constant(double value) => (_, _) => new Dual(value, 0);

    private Node Compile(Syntax syntax)
    {
        // Names such as log(dose), (Intercept) and a:b read as syntax too; a coefficient of that name comes first.
        if (
            syntax
                is NameSyntax
                    or CallSyntax
                    or BracketSyntax { Inner: NameSyntax }
                    or ChainSyntax { Steps: [{ Operator: ":" }, ..] }
            && Find(syntax) is >= 0 and var index
        )
        {
            used.Add(index);
            return (coefficients, varied) => new Dual(coefficients[index], varied == index ? 1 : 0);
        }

        return syntax switch
        {
            NumberSyntax number => Constant(number.Value),
            NameSyntax { Name: "pi" } => Constant(Math.PI),
            NameSyntax { Name: "e" } => Constant(Math.E),
            NameSyntax name => throw Unknown(name.Position, name.Name),
            ChainSyntax { Steps: [{ Operator: ":" }, ..] } => throw Unknown(
                syntax.Position,
                RText.Of(syntax, name => name)
            ),
            BracketSyntax bracket => Compile(bracket.Inner),
            UnarySyntax { Operator: "+" or "-" } sign => CompileChain(
                Constant(0),
                [new ChainStep(sign.Position, sign.Operator, sign.Operand)]
            ),
            ChainSyntax { Steps: [{ Operator: "+" or "-" or "*" or "/" or "^" }, ..] } chain => CompileChain(
                Compile(chain.First),
                chain.Steps
            ),
            CallSyntax call => CompileCall(call),
            _ => throw source.Refuse(
                syntax.Position,
                "Only numbers, coefficients, functions and + - * / ^ may stand here. "
                    + "Put an odd name in backticks: `(Intercept)`."
            ),
        };
    }

    private Node CompileChain(Node first, List<ChainStep> steps)
    {
        var operands = steps.ConvertAll(step => Compile(step.Operand));
        return (coefficients, varied) =>
        {
            var result = first(coefficients, varied);
            for (var i = 0; i < steps.Count; i++)
            {
                result = Combine(steps[i].Operator, result, operands[i](coefficients, varied));
            }

            return result;
        };
    }

    private Node CompileCall(CallSyntax call)
    {
        var function = ScalarFunction.Of(call, source, []);
        var argument = call.Arguments is [var only]
            ? Compile(only.Value)
            : throw source.Refuse(call.Position, $"{call.Function} takes one argument.");
        return (coefficients, varied) =>
        {
            var (value, slope) = argument(coefficients, varied);
            return new Dual(function.Value(value), Chain(function.Slope(value), slope));
        };
    }

    private int Find(Syntax syntax)
    {
        var written = syntax is NameSyntax name ? name.Name : RText.Of(syntax, name => name);
        var indices = Enumerable.Range(0, names.Count);
        List<int> matches = [.. indices.Where(i => names[i] == written)];
        if (matches.Count == 0)
        {
            matches.AddRange(indices.Where(i => names[i].Replace("`", "", StringComparison.Ordinal) == written));
        }

        return matches.Count > 1
            ? throw source.Refuse(
                syntax.Position,
                $"Several coefficients are named {CellText.Quote(written)}. Rename a column or a level."
            )
            : matches.FirstOrDefault(-1);
    }

    private GlmInputException Unknown(int position, string name) =>
        source.Refuse(
            position,
            $"There is no coefficient {CellText.Quote(name)}. "
                + (
                    Spelling.Nearest(name, names) is { } nearest
                        ? $"Did you mean {CellText.Printable(FormulaName.Of(nearest))}?"
                        : $"They are {CellText.List(names, 12)}; put an odd name in backticks."
                )
        );

    private readonly record struct Dual(double Value, double Slope);
}
