namespace GlmDerive.Algebra;

/// <summary>
/// Evaluates expressions in double precision, to check a derivation and to draw it. No fit runs through it.
/// </summary>
public static class Evaluator
{
    /// <summary>NaN where there is no real value.</summary>
    public static double At(this Expr expr, IReadOnlyDictionary<Symbol, double> point) => Compile(expr, null, point)(0);

    /// <summary>Charges the budget for evaluating a compiled expression of some size.</summary>
    public static void Spend(int evaluations, int size) => Work.Spend(1 + (evaluations * size / 5));

    public static double Value(this Expr constant) => constant.At(new Dictionary<Symbol, double>());

    /// <summary>The expression as a function of one symbol, with the others as the point has them.</summary>
    public static Func<double, double> Compile(Expr expr, Symbol? variable, IReadOnlyDictionary<Symbol, double> point)
    {
        Func<double, double> function = Build(expr, variable, point);
        if (variable is not null && expr.Has(variable))
        {
            return function;
        }

        double value = function(0);
        return _ => value;
    }

    /// <summary>
    /// The logarithm of the magnitude, and the sign. A density is a product whose factors overflow long before it does.
    /// </summary>
    public static Func<double, (double Log, double Sign)> CompileLog(
        Expr expr,
        Symbol? variable,
        IReadOnlyDictionary<Symbol, double> point
    )
    {
        switch (expr)
        {
            case Product:
                var factors = expr.Operands.Select(factor => CompileLog(factor, variable, point)).ToArray();
                return x => factors.Select(factor => factor(x)).Aggregate((a, b) => (a.Log + b.Log, a.Sign * b.Sign));
            case Sum
                when expr.Terms.Any(term => term.Factors.Any(factor => factor is Power { IsWhole: false }))
                    && !expr.Terms.Any(term => term is Number):
                var terms = expr.Operands.Select(term => CompileLog(term, variable, point)).ToArray();
                return x => LogOfSum([.. terms.Select(term => term(x))]);
            case Power power:
                var root = CompileLog(power.Base, variable, point);
                var exponent = Compile(power.Exponent, variable, point);
                return x =>
                    (root(x), exponent(x)) is var (of, times) && times != 0
                        ? (times * of.Log, of.Sign == 1 ? 1 : Math.Pow(of.Sign, times))
                        : (0, 1);
            case Invocation call when call.Function == MathFunction.Gamma:
                var argument = Compile(call.Argument, variable, point);
                return x => (SpecialFunctions.LogGamma(argument(x)), SpecialFunctions.GammaSign(argument(x)));
            case Invocation { Function.Definition: { } definition }:
                return CompileLog(definition(expr.Operands), variable, point);
            default:
                var plain = Compile(expr, variable, point);
                return x => plain(x) is var value && value < 0 ? (Math.Log(-value), -1) : (Math.Log(value), 1);
        }
    }

    private static (double Log, double Sign) LogOfSum((double Log, double Sign)[] terms)
    {
        double greatest = terms.Max(term => term.Log);
        double sum = double.IsInfinity(greatest)
            ? terms.First(term => term.Log == greatest).Sign
            : terms.Sum(term => term.Sign * Math.Exp(term.Log - greatest));
        return (greatest + Math.Log(Math.Abs(sum)), sum < 0 ? -1 : 1);
    }

    private static Func<double, double> Build(Expr expr, Symbol? variable, IReadOnlyDictionary<Symbol, double> point)
    {
        Work.Spend(1);
        switch (expr)
        {
            case Number number:
                return _ => number.Value.ToDouble();
            case Constant constant:
                return _ => constant.Value;
            case Symbol symbol:
                return symbol == variable ? x => x : _ => point[symbol];
            case Invocation { Function: { Value: null, Definition: { } definition } }:
                return Compile(definition(expr.Operands), variable, point);
            case Invocation call
                when call.Function == MathFunction.Ln && call.Argument is Sum && call.Argument.Terms[0] == Number.One:
                (var excess, var whole) = (
                    Compile(call.Argument - 1, variable, point),
                    Compile(call.Argument, variable, point)
                );
                return x => excess(x) is var small && small > -0.5 ? SpecialFunctions.Log1P(small) : Math.Log(whole(x));
            case Sum { Operands: [Number one, var other] }
                when other.Coefficient == -one.Value
                    && other.WithoutCoefficient() is Power { IsExponential: true } exponential:
                var exponent = Compile(exponential.Exponent, variable, point);
                return x => -one.Value.ToDouble() * SpecialFunctions.ExpM1(exponent(x));
            case Invocation call when call.Function == MathFunction.Ln && call.Argument is not Symbol:
                var log = CompileLog(call.Argument, variable, point);
                return x => log(x) is { Sign: > 0 } positive ? positive.Log : double.NaN;
            case Sum { Operands: [Number one, var other] }
                when MathFunction.Erf.ArgumentOf(other.WithoutCoefficient()) is { } inner
                    && other.Coefficient.Magnitude == one.Value.Magnitude:
                var tail = Compile(-other.Coefficient / one.Value * inner, variable, point);
                return x => one.Value.ToDouble() * SpecialFunctions.Erfc(tail(x));
        }

        Func<double, double>[] parts = [.. expr.Operands.Select(operand => Compile(operand, variable, point))];
        (Func<double, double> first, Func<double, double> last) = (parts[0], parts[parts.Length - 1]);
        return expr switch
        {
            Sum => parts.Aggregate((left, right) => x => left(x) + right(x)),
            Product => parts.Aggregate((left, right) => x => left(x) * right(x)),
            Power { IsExponential: true } => x => Math.Exp(last(x)),
            Invocation call => x => call.Function.Value!(parts.Length == 1 ? 0 : first(x), last(x)),
            _ => x => Math.Pow(first(x), last(x)),
        };
    }
}
