using System.Globalization;
using System.Numerics;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes lowered formulas as C#. What they use more than once, across all of them, becomes a local named after what it
/// is.
/// </summary>
internal sealed class MethodBody
{
    private const int LongestName = 30;

    private readonly Dictionary<Expr, int> uses = [];
    private readonly Dictionary<Expr, string> names;
    private readonly HashSet<string> taken;
    private readonly List<string> lines = [];

    /// <summary>Starts a body.</summary>
    /// <param name="formulas">All that it will write.</param>
    /// <param name="given">The code of the symbols that are the method's arguments.</param>
    /// <param name="fetched">The code that fetches each other symbol into a local of its own name.</param>
    public MethodBody(
        IEnumerable<Expr> formulas,
        Dictionary<Expr, string> given,
        IReadOnlyDictionary<Expr, string> fetched
    )
    {
        names = new(given);
        taken =
        [
            "T",
            "_",
            "symbols",
            "symbol",
            "curved",
            "terms",
            "point",
            "parts",
            "LinkParts",
            .. given.Values.Select(code => code.Split('.')[0]),
        ];
        foreach (Expr formula in formulas)
        {
            Count(formula);
        }

        foreach (Symbol symbol in fetched.Keys.OfType<Symbol>().Where(uses.ContainsKey))
        {
            Declare(symbol, symbol.Name, fetched[symbol]);
        }
    }

    /// <summary>The locals declared since this was last asked, one a line.</summary>
    public string TakeLocals()
    {
        string text = string.Join("\n", lines);
        lines.Clear();
        return text;
    }

    /// <summary>Declares now whatever more than one of these groups will need, so that it is computed once.</summary>
    public void Share(IEnumerable<IEnumerable<Expr>> groups)
    {
        foreach (
            IGrouping<Expr, Expr> shared in groups
                .SelectMany(group => group.SelectMany(formula => formula.Parts()).Distinct())
                .GroupBy(part => part)
        )
        {
            if (shared.Count() > 1 && IsLocal(shared.Key))
            {
                Write(shared.Key);
            }
        }
    }

    /// <summary>The statements that set some members of a struct, after the locals that they need.</summary>
    public string[] Assignments(string target, IEnumerable<(string Member, Expr Formula)> terms)
    {
        string[] settings = [.. terms.Select(term => $"{target}.{term.Member} = {Write(term.Formula)};")];
        return [TakeLocals(), .. settings];
    }

    /// <summary>A block, whose locals end with it.</summary>
    public string Block(string heading, Func<IEnumerable<string>> statements)
    {
        Expr[] outside = [.. names.Keys];
        string block = CSharpText.Braced(heading, statements());
        names.Keys.Except(outside).ToList().ForEach(local => names.Remove(local));
        return block;
    }

    public string Write(Expr formula) => Code(formula).Text;

    private static string Whole(BigInteger value) =>
        BigInteger.Abs(value) <= int.MaxValue
            ? value.ToString(CultureInfo.InvariantCulture)
            : CSharpText.Literal((double)value);

    private static bool IsTransparent(Expr expr) =>
        expr is Invocation call && (call.Function == Primitives.Whole || call.Function == Ranges.Held);

    private void Count(Expr expr)
    {
        if (IsTransparent(expr))
        {
            Count(expr.Operands[0]);
            return;
        }

        uses[expr] = uses.TryGetValue(expr, out int count) ? count + 1 : 1;
        foreach (
            Expr operand in count > 0 ? []
            : expr is Power { Exponent: Number power } && power.Value != -1 ? [expr.Operands[0], expr.Operands[0]]
            : expr.Operands
        )
        {
            Count(operand);
        }
    }

    private bool IsLocal(Expr expr) =>
        expr.Operands.Count > 0
        && uses.TryGetValue(expr, out int count)
        && count > 1
        && !(expr is Product && expr.WithoutCoefficient().Operands.Count == 0);

    private string Declare(Expr expr, string wanted, string code)
    {
        string name = wanted;
        for (int number = 2; !taken.Add(name); number++)
        {
            name = wanted + number.ToString(CultureInfo.InvariantCulture);
        }

        lines.Add($"T {CSharpText.Identifier(name)} = {code};");
        return names[expr] = CSharpText.Identifier(name);
    }

    /// <summary>The code, and how loosely it binds: 0 for a name or a call, 1 for a product, 2 for a sum.</summary>
    private (string Text, int Looseness) Code(Expr expr)
    {
        if (names.TryGetValue(expr, out string? name))
        {
            return (name, 0);
        }

        (string Text, int Looseness) code = expr switch
        {
            _ when IsTransparent(expr) => Code(expr.Operands[0]),
            Number { Value: { IsInteger: true } value } => (Whole(value.Numerator), 0),
            Number { Value: var value } when value.Denominator.IsPowerOfTwo && value.Denominator <= 16 => (
                CSharpText.Literal(value.ToDouble()),
                0
            ),
            Number { Value: var value } => ($"(T)({Whole(value.Numerator)}) / {Whole(value.Denominator)}", 1),
            Constant constant => (
                constant == Constant.Pi ? "T.Pi"
                : constant == Constant.E ? "T.Exp(1)"
                : CSharpText.Literal(constant.Value),
                0
            ),
            _ when Constant.InfiniteSign(expr) < 0 => (CSharpText.Literal(double.NegativeInfinity), 0),
            Sum => (SumCode(expr), 2),
            Product or Power => (ProductCode(expr, expr.Coefficient), 1),
            Invocation call => (
                $"{Primitives.Opening(call.Function)}{string.Join(", ", call.Operands.Select(Write))})",
                0
            ),
            _ => throw new InvalidOperationException($"'{expr}' has no value here"),
        };
        return IsLocal(expr) ? (Declare(expr, NameOf(expr), code.Text), 0) : code;
    }

    private string SumCode(Expr sum) =>
        string.Concat(
            sum.Terms.OrderBy(term => term.Coefficient.Sign < 0)
                .Select(
                    (term, index) =>
                        index == 0 ? Bracketed(term, 1)
                        : term.Coefficient.Sign > 0 || IsLocal(term) ? " + " + Bracketed(term, 1)
                        : " - " + (term is Number ? Write(-term) : ProductCode(term, -term.Coefficient))
                )
        );

    private string ProductCode(Expr product, Rational coefficient)
    {
        List<string> top = [],
            bottom = [];
        foreach (Expr factor in product.Factors.Where(factor => factor is not Number))
        {
            int times =
                factor is Power { Exponent: Number power } && (factor == product || !IsLocal(factor))
                    ? (int)power.Value.Numerator
                    : 1;
            (times > 0 ? top : bottom).AddRange(
                Enumerable.Repeat(Bracketed(times == 1 ? factor : factor.AsPower.Base, 0), Math.Abs(times))
            );
        }

        // A half is exact, and multiplying is quicker than dividing.
        Rational size = coefficient.Magnitude;
        bool isExact = size.Denominator.IsPowerOfTwo && size.Denominator <= 16;
        Rational above = isExact ? size : size.Numerator;
        top.InsertRange(0, above != 1 || top.Count == 0 ? [Write(above)] : []);
        bottom.InsertRange(0, isExact ? [] : [Whole(size.Denominator)]);
        string text =
            string.Join(" * ", top)
            + bottom.Count switch
            {
                0 => "",
                1 => " / " + bottom[0],
                _ => $" / ({string.Join(" * ", bottom)})",
            };
        return coefficient.Sign < 0 ? "-" + text : text;
    }

    /// <summary>A bare number is cast, so that no arithmetic is done in integers or in plain doubles.</summary>
    private string Bracketed(Expr expr, int loosest) =>
        Code(expr) is var (text, looseness) && IsTransparent(expr) && expr.IsConstant ? $"((T)({text}))"
        : looseness > loosest ? $"({text})"
        : text;

    private string NameOf(Expr expr)
    {
        string name = Describe(expr);
        name =
            name.Length <= LongestName && char.IsLetter(name[0])
                ? name
                : expr switch
                {
                    Sum => "sum",
                    Invocation call => call.Function == Primitives.IfLess ? "branch" : call.Function.Name + "Term",
                    Power => "power",
                    _ => "product",
                };
        return char.ToLowerInvariant(name[0]) + name.Substring(1);
    }

    private string Describe(Expr expr) =>
        expr switch
        {
            _ when names.TryGetValue(expr, out string? name) => CSharpText.Capitalised(
                name.TrimStart('@').Replace(".Value", "").Replace(".", "")
            ),
            _ when IsTransparent(expr) => Describe(expr.Operands[0]),
            Number { Value: var value } => value.Sign < 0 ? "Minus" + Describe(-expr)
            : value == 1 ? "One"
            : value == new Rational(1, 2) ? "Half"
            : value.ToString().Replace("/", "Over"),
            Constant constant => CSharpText.Capitalised(constant.Name),
            Sum => string.Concat(
                expr.Terms.OrderBy(term => term.Coefficient.Sign < 0)
                    .Select((term, index) => (index > 0 && term.Coefficient.Sign > 0 ? "Plus" : "") + Describe(term))
            ),
            Product => string.Concat(expr.Factors.Select(factor => factor == -1 ? "Minus" : Describe(factor))),
            Power power => power.Exponent == -1
                ? "Over" + Describe(power.Base)
                : Describe(power.Base) + (power.Exponent == 2 ? "Squared" : "To" + Describe(power.Exponent)),
            Invocation call => (call.Function == MathFunction.Ln ? "Log" : CSharpText.Capitalised(call.Function.Name))
                + string.Concat(call.Operands.Select(Describe)),
            _ => "Value",
        };
}
