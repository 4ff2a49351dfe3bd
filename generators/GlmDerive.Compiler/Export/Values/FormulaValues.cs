using GlmDerive.Algebra;
using static GlmDerive.Compiler.Operation;

namespace GlmDerive.Compiler;

/// <summary>Turns derived formulas into values, by way of their stable forms and the list of assignments.</summary>
/// <param name="assumptions">The sets of the symbols.</param>
/// <param name="valueOf">Gives a symbol's value. It is asked only for those that a formula uses.</param>
internal sealed class FormulaValues(Assumptions assumptions, Func<Symbol, Value> valueOf)
{
    /// <summary>For a formula in which no symbol is singled out.</summary>
    private static readonly Symbol NoVariable = new("#none");

    public FormulaValues With(Symbol symbol, Value value) =>
        new(assumptions, other => other == symbol ? value : valueOf(other));

    public Value Of(Expr formula, Symbol? variable = null) =>
        OfLowered(new StableForms(variable ?? NoVariable, assumptions).Lower(formula));

    /// <inheritdoc cref="StableForms.LowerGathered"/>
    public Value OfGathered(Expr formula, Symbol variable) =>
        OfLowered(new StableForms(variable, assumptions).LowerGathered(formula));

    public Value At(Expr formula, Symbol variable, Value value) => With(variable, value).Of(formula, variable);

    /// <summary>The x in a set at which a monotone formula takes a value.</summary>
    public Value Root(Expr formula, bool falls, Symbol x, DeclaredSet set, Value target) =>
        Over(ValueKind.Root, "Equation", falls ? -formula : formula, x, set, falls ? -target : target);

    /// <summary>E[Y], summed or integrated from a log density.</summary>
    public Value Expectation(Expr logKernel, Symbol y, DeclaredSet support) =>
        support.Step is not { } step
            ? Over(ValueKind.Expectation, "LogDensity", logKernel, y, support, 0)
            : Over(
                ValueKind.Expectation,
                "LogDensity",
                logKernel,
                y,
                new(End(support, upper: false), End(support, upper: true)),
                Of(step)
            );

    private static Expr End(DeclaredSet set, bool upper) =>
        Constant.InfiniteSign(set.End(upper)) != 0 ? set.End(upper) : set.Count(upper) * set.Step!;

    private Value Over(ValueKind kind, string name, Expr formula, Symbol x, DeclaredSet set, Value first)
    {
        Symbol[] given = [.. formula.FreeSymbols().Where(symbol => symbol != x && valueOf(symbol).Constant is null)];
        Dictionary<Symbol, Value> arguments = given
            .Prepend(x)
            .ToDictionary(
                symbol => symbol,
                symbol => symbol != x && valueOf(symbol) is { Kind: ValueKind.Variable } own ? own : Variable(symbol)
            );
        Value result = new FormulaValues(assumptions, symbol =>
            arguments.TryGetValue(symbol, out Value? argument) ? argument : valueOf(symbol)
        ).Of(formula, x);
        return new Value(kind, [first, Of(set.Lower), Of(set.Upper), .. given.Select(valueOf)])
        {
            Routine = new(name, [arguments[x], .. given.Select(symbol => arguments[symbol])], result),
        };

        static Value Variable(Symbol symbol) => Value.Variable(symbol.Name);
    }

    private Value OfLowered(Expr lowered)
    {
        var names = new LocalNames(lowered.FreeSymbols().ToDictionary(symbol => symbol, symbol => symbol.Name), [], []);
        var list = new AssignmentList([lowered], names, []);
        Operation result = list.ValueOf(lowered);
        Dictionary<string, Value> locals = [];
        foreach (Step.Let step in list.TakeSteps().Cast<Step.Let>())
        {
            locals[step.Name] = Convert(step.Value).Named(step.Name);
        }

        return Convert(result);

        Value Convert(Operation operation) =>
            operation switch
            {
                Literal literal => literal.Value.ToDouble(),
                NonFinite special => special.Value,
                Pi => Math.PI,
                Input input => valueOf(input.Symbol),
                Local local => locals[local.Name],
                Addition sum => Value.Sum([
                    .. sum.Terms.Select(item => item.IsSubtracted ? -Convert(item.Term) : Convert(item.Term)),
                ]),
                Multiplication product => Multiply(product.Coefficient.ToDouble(), product.Numerator)
                    / Multiply(1, product.Denominator),
                Call { Function: "IfLess", Arguments: [var a, var b, var then, var otherwise] } => Value.If(
                    Value.Less(Convert(a), Convert(b)),
                    Convert(then),
                    Convert(otherwise)
                ),
                Call call => Value.Call(call.Function, [.. call.Arguments.Select(Convert)]),
                _ => throw ExportException.Inexpressible(
                    "A formula that is needed holds a sum or an integral with no closed form, which only the library "
                        + "computes."
                ),
            };

        Value Multiply(Value first, IEnumerable<Operation> factors) =>
            factors.Aggregate(first, (product, factor) => product * Convert(factor));
    }
}
