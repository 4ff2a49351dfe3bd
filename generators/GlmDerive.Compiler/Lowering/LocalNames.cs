using System.Globalization;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Names a routine's locals: after the result that one is, else after its arithmetic if that is short, as
/// <c>expTheta</c> is, else after its kind.
/// </summary>
internal sealed class LocalNames
{
    /// <summary>A longer description is harder to read than the line that defines it.</summary>
    private const int LongestName = 15;

    private readonly IReadOnlyDictionary<Symbol, string> inputs;
    private readonly Dictionary<Expr, string> given = [],
        preferred = [];
    private readonly HashSet<string> taken;

    /// <summary>Starts with no locals.</summary>
    /// <param name="inputs">The names of the routine's arguments, with a dot before a member of one.</param>
    /// <param name="reserved">Other words that the routine uses.</param>
    /// <param name="outputs">Results that may lend a local their name.</param>
    public LocalNames(
        IReadOnlyDictionary<Symbol, string> inputs,
        IEnumerable<string> reserved,
        IEnumerable<Output> outputs
    )
    {
        this.inputs = inputs;
        taken = [.. reserved, .. inputs.Values.Select(name => name.Split('.')[0])];
        foreach (
            Output output in outputs
                .Where(output => output.Name.All(char.IsLetter) && output.Formula.Operands.Count > 0)
                .Reverse()
        )
        {
            preferred[output.Formula] = output.Name;
        }
    }

    public bool IsMember(Symbol input) => inputs.TryGetValue(input, out string? name) && name.Contains('.');

    /// <summary>A name that is not yet in use.</summary>
    public string Take(Expr expr)
    {
        string wanted = expr is Symbol symbol && !inputs.ContainsKey(symbol)
                ? symbol.Name.Split('#')[0]
                : Lowered(Suggest(expr)),
            name = wanted;
        for (int number = 2; !taken.Add(name); number++)
        {
            name = wanted + number.ToString(CultureInfo.InvariantCulture);
        }

        return given[expr] = name;
    }

    /// <summary>Ends a local's life. Only an index's name is free again, so that no name has two meanings.</summary>
    public void Forget(Expr expr)
    {
        if (expr is Symbol)
        {
            taken.Remove(given[expr]);
        }

        given.Remove(expr);
    }

    private static string Lowered(string name) => char.ToLowerInvariant(name[0]) + name.Substring(1);

    private static string Raised(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);

    private static string Kind(Expr expr) =>
        expr switch
        {
            Sum => expr.Terms.Any(term => term.Coefficient.Sign < 0) ? "difference" : "sum",
            Power power => power.Exponent.Coefficient.Sign < 0 ? "inverse" : "power",
            Product => expr.Factors.Any(factor => factor.AsPower.Exponent.Coefficient.Sign < 0) ? "ratio" : "product",
            Invocation call when call.Function == Primitives.IfLess => "branch",
            Invocation call when call.Function == Primitives.Times => "product",
            Invocation call when call.Function == Primitives.Sum => "series",
            Invocation call when call.Function == Primitives.Integrate => "integral",
            Invocation call when call.Function == Primitives.Pow => "power",
            Invocation call when call.Function == Primitives.Exp => "exponential",
            Invocation call when call.Function == MathFunction.Ln || call.Function == Primitives.Log1P => "logarithm",
            Invocation call => call.Function.Name,
            _ => "value",
        };

    private string Suggest(Expr expr)
    {
        if (preferred.TryGetValue(expr, out string? result))
        {
            return result;
        }

        string description = expr.Size > LongestName || Primitives.IsReduction(expr) ? "" : Describe(expr);
        return
            description.Length is > 0 and <= LongestName && char.IsLetter(description[0]) && !description.Contains("If")
            ? description
            : Kind(expr);
    }

    private string Describe(Expr expr) =>
        expr switch
        {
            _ when given.TryGetValue(expr, out string? name) => Raised(name),
            Symbol symbol when inputs.TryGetValue(symbol, out string? name) => Raised(
                name.Replace(".Value", "").Replace(".", "")
            ),
            _ when Primitives.IsTransparent(expr) => Describe(expr.Operands[0]),
            Number { Value: var value } => value.Sign < 0 ? "Minus" + Describe(-expr)
            : value == 1 ? "One"
            : value == new Rational(1, 2) ? "Half"
            : value.ToString().Replace("/", "Over"),
            Constant constant => Raised(constant.Name),
            Sum => string.Concat(
                expr.Terms.OrderBy(term => term.Coefficient.Sign < 0)
                    .Select((term, index) => (index > 0 && term.Coefficient.Sign > 0 ? "Plus" : "") + Describe(term))
            ),
            Product => string.Concat(
                expr.Factors.OrderBy(factor => factor.AsPower.Exponent.Coefficient.Sign < 0)
                    .Select(factor => factor == -1 ? "Minus" : Describe(factor))
            ),
            Power power => power.Exponent.Coefficient.Sign < 0
                ? "Over" + Describe(power.Base.Pow(-power.Exponent))
                : Describe(power.Base) + (power.Exponent == 2 ? "Squared" : "To" + Describe(power.Exponent)),
            Invocation call => (call.Function == MathFunction.Ln ? "Log" : Raised(call.Function.Name))
                + string.Concat(call.Operands.Select(Describe)),
            _ => "Value",
        };
}
