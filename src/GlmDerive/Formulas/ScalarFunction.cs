using GlmDerive.Tables;
using MathNet.Numerics;

namespace GlmDerive.Formulas;

/// <summary>
/// A function of one number that formulas and expressions in coefficients may call, with its derivative.
/// </summary>
internal sealed record ScalarFunction(string Name, Func<double, double> Value, Func<double, double> Slope)
{
    private static readonly ScalarFunction[] All =
    [
        new("log", Math.Log, x => 1 / x),
        new("ln", Math.Log, x => 1 / x),
        new("log2", Math.Log2, x => 1 / (x * Constants.Ln2)),
        new("log10", Math.Log10, x => 1 / (x * Constants.Ln10)),
        new("log1p", LogOnePlus, x => 1 / (1 + x)),
        new("exp", Math.Exp, Math.Exp),
        new("expm1", x => Math.Abs(x) < 1 ? 2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : Math.Exp(x) - 1, Math.Exp),
        new("sqrt", Math.Sqrt, x => 0.5 / Math.Sqrt(x)),
        new("abs", Math.Abs, x => x / Math.Abs(x)),
        new(
            "sign",
            x =>
                x > 0 ? 1
                : x < 0 ? -1
                : x,
            _ => 0
        ),
        new("floor", Math.Floor, _ => 0),
        new("ceiling", Math.Ceiling, _ => 0),
        new("trunc", Math.Truncate, _ => 0),
        new("round", Math.Round, _ => 0),
        new("sin", Math.Sin, Math.Cos),
        new("cos", Math.Cos, x => -Math.Sin(x)),
        new("tan", Math.Tan, x => Math.Pow(Math.Cos(x), -2)),
        new("asin", Math.Asin, x => 1 / Math.Sqrt(1 - (x * x))),
        new("acos", Math.Acos, x => -1 / Math.Sqrt(1 - (x * x))),
        new("atan", Math.Atan, x => 1 / (1 + (x * x))),
        new("arctan", Math.Atan, x => 1 / (1 + (x * x))),
        new("sinh", Math.Sinh, Math.Cosh),
        new("cosh", Math.Cosh, Math.Sinh),
        new("tanh", Math.Tanh, x => Math.Pow(Math.Cosh(x), -2)),
        new("asinh", Math.Asinh, x => 1 / Math.Sqrt(1 + (x * x))),
        new("plogis", Logistic, x => Logistic(x) * Logistic(-x)),
        new("qlogis", p => Math.Log(p / (1 - p)), p => 1 / (p * (1 - p))),
        new("pnorm", x => SpecialFunctions.Erfc(-x / Constants.Sqrt2) / 2, NormalDensity),
        new("qnorm", NormalQuantile, p => 1 / NormalDensity(NormalQuantile(p))),
        new("erf", x => SpecialFunctions.Erf(x), x => 2 * Math.Exp(-x * x) / Constants.SqrtPi),
        new("gamma", Gamma, x => Gamma(x) * SpecialFunctions.DiGamma(x)),
        new("lgamma", LogGamma, x => SpecialFunctions.DiGamma(x)),
    ];

    public static ScalarFunction Named(string name) => Array.Find(All, function => function.Name == name)!;

    /// <summary>
    /// The function that a call names; a refusal suggests the nearest of these and of <paramref name="otherNames"/>.
    /// </summary>
    public static ScalarFunction Of(CallSyntax call, SourceText source, IEnumerable<string> otherNames)
    {
        if (Array.Find(All, function => function.Name == call.Function) is { } found)
        {
            return found;
        }

        string[] names = [.. otherNames, .. All.Select(function => function.Name)];
        var advice = call.Function switch
        {
            "cluster" => $"For clustered errors use {Foundation.Advice.Option("FitOptions.Cluster", "--cluster")}.",
            "strata" => "To give each group its own shape, add a part for that symbol, as in ; k ~ g.",
            "frailty" => "For a random effect of each group write (1 | g).",
            "pspline" or "lo" or "rcs" => "For a smooth write s(x), or ns(x, df = 4) for a plain spline.",
            _ when Spelling.Nearest(call.Function, names) is { } nearest => $"Did you mean {nearest}?",
            _ => $"The functions are {string.Join(", ", names)}.",
        };
        throw source.Refuse(call.Position, $"There is no function {CellText.Quote(call.Function)}. {advice}");
    }

    // Dividing by the step that was really taken cancels the rounding of 1 + x.
    private static double LogOnePlus(double x) =>
        1 + x == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(1 + x) * (x / (1 + x - 1));

    /// <summary>
    /// Undefined at its poles. The reflection takes sin(πx) exactly, so it keeps its digits beside them.
    /// </summary>
    private static double Gamma(double x) =>
        x > 0 ? SpecialFunctions.Gamma(x)
        : double.IsInteger(x) ? double.NaN
        : Math.PI / (double.SinPi(x) * SpecialFunctions.Gamma(1 - x));

    /// <summary>ln |Γ(x)|, which is infinite at the poles.</summary>
    private static double LogGamma(double x) =>
        x > 0
            ? SpecialFunctions.GammaLn(x)
            : Constants.LnPi - Math.Log(Math.Abs(double.SinPi(x))) - SpecialFunctions.GammaLn(1 - x);

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    private static double NormalDensity(double x) => Math.Exp(-x * x / 2) / Constants.Sqrt2Pi;

    private static double NormalQuantile(double p) =>
        p is >= 0 and <= 1 ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p) : double.NaN;
}
