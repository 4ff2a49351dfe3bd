namespace GlmDerive.Algebra;

/// <summary>
/// Compiles expressions into functions of one variable, with the other symbols as a point has them. What they share is
/// computed once for each value of the variable, so they are for one thread.
/// </summary>
public sealed class Evaluation(Symbol? variable, IReadOnlyDictionary<Symbol, double> point)
{
    private readonly Dictionary<Expr, Func<double, double>> values = [];
    private readonly Dictionary<Expr, Func<double, (double Log, double Sign)>> logs = [];

    /// <summary>The sums and integrals, by what their bodies have in common.</summary>
    private readonly Dictionary<Expr, Accumulations> accumulations = [];

    /// <summary>Counts the changes of the point, each of which makes every remembered value stale.</summary>
    private int generation = 1;

    /// <summary>The operations that one value of the variable takes, outside sums and integrals.</summary>
    public int Size { get; private set; }

    public Func<double, double> Of(Expr expr) => expr == variable ? x => x : Shared(expr, values, Build);

    /// <summary>The logarithm of the magnitude, and the sign.</summary>
    public Func<double, (double Log, double Sign)> LogOf(Expr expr) => Shared(expr, logs, BuildLog);

    /// <summary>Says that the point's values have changed.</summary>
    internal void Forget() => generation++;

    private static (double Log, double Sign) LogOfSum((double Log, double Sign)[] terms)
    {
        double greatest = terms.Max(term => term.Log);
        double sum = double.IsInfinity(greatest)
            ? terms.First(term => term.Log == greatest).Sign
            : terms.Sum(term => term.Sign * Math.Exp(term.Log - greatest));
        return (greatest + Math.Log(Math.Abs(sum)), sum < 0 ? -1 : 1);
    }

    private static double Total(Func<double, double>[] parts, double x, bool isSum)
    {
        double total = isSum ? 0 : 1;
        foreach (Func<double, double> part in parts)
        {
            total = isSum ? total + part(x) : total * part(x);
        }

        return total;
    }

    /// <summary>A factor that may overflow or vanish where a ratio of two such does not.</summary>
    private static bool IsKnownByLogarithm(Expr factor) =>
        factor.AsPower.Base is Accumulation or Invocation { Function.LogValue: not null };

    private Func<double, T> Shared<T>(
        Expr expr,
        Dictionary<Expr, Func<double, T>> known,
        Func<Expr, Func<double, T>> build
    )
    {
        if (known.TryGetValue(expr, out Func<double, T>? found))
        {
            return found;
        }

        Work.Spend(1);
        Func<double, T> function = build(expr);
        bool varies = variable is not null && expr.Has(variable);
        Size += varies ? expr.Operands.Count : 0;
        (double last, T value, int knownIn) = (0, default!, 0);
        return known[expr] = x =>
        {
            if (knownIn != generation || (varies && x != last))
            {
                (value, last, knownIn) = (function(x), x, generation);
            }

            return value;
        };
    }

    private Func<double, double[]> ArgumentsOf(Expr call)
    {
        Func<double, double>[] parts = [.. call.Operands.Select(Of)];
        var arguments = new double[parts.Length];
        return x =>
        {
            for (int index = 0; index < parts.Length; index++)
            {
                arguments[index] = parts[index](x);
            }

            return arguments;
        };
    }

    private Func<double, T> Choice<T>(Conditional choice, Func<Expr, Func<double, T>> compile)
    {
        (Func<double, double> test, Func<double, T> then, Func<double, T> otherwise) = (
            Of(choice.Test),
            compile(choice.Then),
            compile(choice.Otherwise)
        );
        return x => test(x) != 0 ? then(x) : otherwise(x);
    }

    private Func<double, (double Log, double Sign)> BuildLog(Expr expr)
    {
        switch (expr)
        {
            case Product:
                var factors = expr.Operands.Select(LogOf).ToArray();
                return x =>
                {
                    (double log, double sign) = (0, 1);
                    foreach (var factor in factors)
                    {
                        (double Log, double Sign) next = factor(x);
                        (log, sign) = (log + next.Log, sign * next.Sign);
                    }

                    return (log, sign);
                };
            case Sum
                when expr.Terms.Any(term =>
                    term.Factors.Any(factor => factor is Power { IsWhole: false } || IsKnownByLogarithm(factor))
                ) && !expr.Terms.Any(term => term is Number):
                var terms = expr.Operands.Select(LogOf).ToArray();
                return x => LogOfSum([.. terms.Select(term => term(x))]);
            case Power power:
                (var root, var exponent) = (LogOf(power.Base), Of(power.Exponent));
                return x =>
                    (root(x), exponent(x)) is var (of, times) && times != 0
                        ? (times * of.Log, of.Sign == 1 ? 1 : Math.Pow(of.Sign, times))
                        : (0, 1);
            case Conditional choice:
                return Choice(choice, LogOf);
            case Accumulation accumulation:
                return LogOfAccumulation(accumulation);
            case Invocation { Function: { LogValue: { } logValue, Sign: var signOf } }:
                var arguments = ArgumentsOf(expr);
                return x => arguments(x) is var at ? (logValue(at), signOf?.Invoke(at) ?? 1) : default;
            case Invocation { Function: { Value: null, Definition: { } definition } }:
                return LogOf(definition(expr.Operands));
            default:
                var plain = Of(expr);
                return x => plain(x) is var value && value < 0 ? (Math.Log(-value), -1) : (Math.Log(value), 1);
        }
    }

    private Func<double, (double Log, double Sign)> LogOfAccumulation(Accumulation accumulation)
    {
        (Func<double, double> lower, Func<double, double> upper) = (Of(accumulation.Lower), Of(accumulation.Upper));
        Expr weight = accumulation.Weight,
            key = weight.Has(accumulation.Index) ? accumulation.Over(weight) : accumulation;
        if (!accumulations.TryGetValue(key, out Accumulations? alike))
        {
            accumulations[key] = alike = new Accumulations(accumulation, variable, point);
        }

        int member = alike.Add(accumulation.Body);
        return x => alike.At(x, generation, lower(x), upper(x))[member];
    }

    private Func<double, double> Build(Expr expr)
    {
        switch (expr)
        {
            case Number number:
                return _ => number.Value.ToDouble();
            case Constant constant:
                return _ => constant.Value;
            case Symbol symbol:
                return _ => point[symbol];
            case Conditional choice:
                return Choice(choice, Of);
            case Product when expr.Operands.Any(IsKnownByLogarithm):
            case Accumulation or Invocation { Function.LogValue: not null }:
                var magnitude = LogOf(expr);
                return x => magnitude(x) is var (log, sign) ? sign * Math.Exp(log) : 0;
            case Invocation { Function: { Value: null, Definition: { } definition } }:
                return Of(definition(expr.Operands));
            case Invocation call
                when call.Function == MathFunction.Ln && call.Argument is Sum && call.Argument.Terms[0] == Number.One:
                (var excess, var whole) = (Of(call.Argument - 1), Of(call.Argument));
                return x => excess(x) is var small && small > -0.5 ? SpecialFunctions.Log1P(small) : Math.Log(whole(x));
            case Sum { Operands: [Number one, var other] }
                when other.Coefficient == -one.Value
                    && other.WithoutCoefficient() is Power { IsExponential: true } exponential:
                var exponent = Of(exponential.Exponent);
                return x => -one.Value.ToDouble() * SpecialFunctions.ExpM1(exponent(x));
            case Invocation call when call.Function == MathFunction.Ln && call.Argument is not Symbol:
                var logarithm = LogOf(call.Argument);
                return x => logarithm(x) is { Sign: > 0 } positive ? positive.Log : double.NaN;
            case Sum { Operands: [Number one, var other] }
                when MathFunction.Erf.ArgumentOf(other.WithoutCoefficient()) is { } inner
                    && other.Coefficient.Magnitude == one.Value.Magnitude:
                var tail = Of(-other.Coefficient / one.Value * inner);
                return x => one.Value.ToDouble() * SpecialFunctions.Erfc(tail(x));
            case Invocation call:
                var arguments = ArgumentsOf(call);
                return x => call.Function.Value!(arguments(x));
        }

        Func<double, double>[] parts = [.. expr.Operands.Select(Of)];
        (Func<double, double> first, Func<double, double> last) = (parts[0], parts[parts.Length - 1]);
        return expr switch
        {
            Sum => x => Total(parts, x, isSum: true),
            Product => x => Total(parts, x, isSum: false),
            Condition condition => x => Condition.Holds(first(x), condition.Relation, last(x)) ? 1 : 0,
            Power { IsExponential: true } => x => Math.Exp(last(x)),
            _ => x => Math.Pow(first(x), last(x)),
        };
    }
}
