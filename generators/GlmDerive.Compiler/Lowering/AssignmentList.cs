using GlmDerive.Algebra;
using static GlmDerive.Compiler.Operation;

namespace GlmDerive.Compiler;

/// <summary>
/// Turns lowered formulas into a list of assignments, for any language's printer. What they use more than once, across
/// all of them, is computed once and named.
/// </summary>
internal sealed class AssignmentList
{
    private readonly Dictionary<Expr, int> uses = [];
    private readonly Dictionary<Expr, Operation> known = [];
    private readonly LocalNames names;
    private List<Step> steps = [];

    /// <summary>Starts a routine.</summary>
    /// <param name="formulas">All that it will compute.</param>
    /// <param name="names">Knows the inputs, and the words that the routine may not take.</param>
    /// <param name="fetched">The inputs that are first copied into locals of their own names.</param>
    public AssignmentList(IEnumerable<Expr> formulas, LocalNames names, IEnumerable<Symbol> fetched)
    {
        this.names = names;
        foreach (Expr formula in formulas)
        {
            Count(formula);
        }

        foreach (Symbol symbol in fetched.Where(uses.ContainsKey))
        {
            Declare(symbol, new Input(symbol));
        }
    }

    /// <summary>The steps that were added since this was last asked.</summary>
    public IReadOnlyList<Step> TakeSteps()
    {
        (List<Step> taken, steps) = (steps, []);
        return taken;
    }

    /// <summary>Computes now whatever more than one of these groups will need.</summary>
    public void Share(IEnumerable<IEnumerable<Expr>> groups)
    {
        IEnumerable<Expr> parts = groups.SelectMany(group => group.SelectMany(formula => formula.Parts()).Distinct());
        foreach (
            Expr shared in parts
                .GroupBy(part => part)
                .Where(same => same.Count() > 1 && IsLocal(same.Key))
                .Select(same => same.Key)
        )
        {
            ValueOf(shared);
        }
    }

    /// <summary>Adds some results, after all the locals that they need.</summary>
    public void Assign(IEnumerable<Output> outputs)
    {
        Step[] results =
        [
            .. outputs.Select(output => new Step.Result(output.Name, ValueOf(output.Formula), output.Meaning)),
        ];
        steps.AddRange(results);
    }

    public void OnRequest(string request, Action addSteps) => AddStep(new Step.OnRequest(request, Nested(addSteps)));

    /// <summary>A formula's value, after any steps that it needs.</summary>
    public Operation ValueOf(Expr expr)
    {
        if (known.TryGetValue(expr, out Operation? local))
        {
            return local;
        }

        Operation value = expr switch
        {
            _ when Primitives.IsTransparent(expr) => ValueOf(expr.Operands[0]),
            Number number => new Literal(number.Value),
            _ when Constant.InfiniteSign(expr) is not 0 and var sign => new NonFinite(sign * double.PositiveInfinity),
            _ when expr == Primitives.Undefined => new NonFinite(double.NaN),
            Constant => expr == Constant.Pi ? new Pi() : new Call(Primitives.Exp.Name, [new Literal(1)]),
            Symbol symbol => new Input(symbol),
            Sum => Add(expr),
            Product or Power => Multiply(expr, expr.Coefficient),
            Invocation call when Primitives.IsReduction(call) => Reduce(call),
            Invocation call when call.Function == Primitives.LogScale || call.Function == Primitives.Total => new Part(
                ValueOf(call.Argument),
                call.Function.Name
            ),
            Invocation call when Primitives.Of(call.Function) is var (name, order) => new Call(
                name,
                [
                    .. order is { } first ? [new Literal(first)] : Array.Empty<Operation>(),
                    .. call.Operands.Select(ValueOf),
                ]
            ),
            _ => throw new InvalidOperationException($"'{expr}' has no value here"),
        };
        return IsLocal(expr) ? Declare(expr, value) : value;
    }

    /// <summary>A sign, or a factor of a half or two, costs less than a name would.</summary>
    private static bool IsMultiple(Expr expr) =>
        expr is Product { Operands: [Number, var rest] } && (expr.Coefficient == -1 || rest.Operands.Count == 0);

    private void AddStep(Step step) => steps.Add(step);

    private void Count(Expr expr)
    {
        if (Primitives.IsTransparent(expr) || IsMultiple(expr))
        {
            Count(expr.Operands[expr.Operands.Count - 1]);
            return;
        }

        uses[expr] = uses.TryGetValue(expr, out int count) ? count + 1 : 1;
        bool repeatsBase = expr is Power { Exponent: Number power } && power.Value != -1;
        foreach (
            Expr operand in count > 0 ? []
            : repeatsBase ? [expr.Operands[0], expr.Operands[0]]
            : expr.Operands
        )
        {
            Count(operand);
        }
    }

    private bool IsLocal(Expr expr) =>
        known.ContainsKey(expr)
        || Primitives.IsReduction(expr)
        || (expr.Operands.Count > 0 && uses.TryGetValue(expr, out int count) && count > 1);

    private Operation Declare(Expr expr, Operation value)
    {
        string name = names.Take(expr);
        steps.Add(new Step.Let(name, value));
        return known[expr] = new Local(name);
    }

    private List<Step> Nested(Action addSteps)
    {
        (Expr[] outside, List<Step> outer, steps) = ([.. known.Keys], steps, []);
        addSteps();
        foreach (Expr local in known.Keys.Except(outside).ToList())
        {
            known.Remove(local);
            names.Forget(local);
        }

        (List<Step> inner, steps) = (steps, outer);
        return inner;
    }

    private Addition Add(Expr sum) =>
        new([
            .. sum
                .Terms.OrderBy(term => term.Coefficient.Sign < 0)
                .Select(
                    (term, index) =>
                        index == 0 || term.Coefficient.Sign > 0 || IsLocal(term)
                            ? (false, ValueOf(term))
                            : (
                                true,
                                term is Number || Constant.InfiniteSign(term) != 0
                                    ? ValueOf(-term)
                                    : Multiply(term, -term.Coefficient)
                            )
                ),
        ]);

    private Operation Multiply(Expr product, Rational coefficient)
    {
        List<Operation> numerator = [],
            denominator = [];
        foreach (Expr factor in product.Factors.Where(factor => factor is not Number))
        {
            int times =
                factor is Power { Exponent: Number power } && (factor == product || !IsLocal(factor))
                    ? (int)power.Value.Numerator
                    : 1;
            (times > 0 ? numerator : denominator).AddRange(
                Enumerable.Repeat(ValueOf(times == 1 ? factor : factor.AsPower.Base), Math.Abs(times))
            );
        }

        return coefficient == 1 && numerator.Count == 1 && denominator.Count == 0
            ? numerator[0]
            : new Multiplication(coefficient, numerator, denominator);
    }

    private Reduction Reduce(Invocation call)
    {
        (Symbol index, Expr logWeight, Expr factor) = ((Symbol)call.Operands[0], call.Operands[1], call.Operands[2]);
        (Operation lower, Operation upper) = (ValueOf(call.Operands[3]), ValueOf(call.Operands[4]));
        Hoist(logWeight, [index]);
        Hoist(factor, [index]);
        (string name, Operation weight, Operation multiplier) = ("", lower, lower);
        List<Step> body = Nested(() =>
        {
            known[index] = new Local(name = names.Take(index));
            (weight, multiplier) = (ValueOf(logWeight), ValueOf(factor));
        });
        return new(call.Function == Primitives.Sum, name, lower, upper, body, weight, multiplier);
    }

    /// <summary>Computes before a loop whatever does not change in it.</summary>
    private void Hoist(Expr expr, Symbol[] indices)
    {
        if (Array.Exists(indices, expr.Has) || Primitives.IsTransparent(expr) || IsMultiple(expr))
        {
            Symbol[] bound = Primitives.IsReduction(expr) ? [.. indices, (Symbol)expr.Operands[0]] : indices;
            foreach (Expr operand in expr.Operands)
            {
                Hoist(operand, bound);
            }
        }
        else if (
            ValueOf(expr) is not (Literal or NonFinite or Pi or Local) and var value
            && (expr is not Symbol symbol || names.IsMember(symbol))
        )
        {
            Declare(expr, value);
        }
    }
}
