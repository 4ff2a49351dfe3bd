using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The names that books give to functions, and advice on those that a declaration lacks.</summary>
internal static class FunctionNames
{
    /// <summary>A name this short is a letter away from several functions, so that nearness says nothing.</summary>
    private const int LongestShortName = 5;

    private static readonly Dictionary<string, string> Printed = new()
    {
        ["Γ"] = "gamma",
        ["B"] = "beta",
        ["Β"] = "beta",
        ["Φ"] = "pnorm",
        ["φ"] = "dnorm",
        ["ϕ"] = "dnorm",
        ["ζ"] = "zeta",
        ["ψ"] = "digamma",
        ["C"] = "choose",
        ["arsinh"] = "asinh",
        ["arcsinh"] = "asinh",
        ["artanh"] = "arctanh",
    };

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["binom"] = "choose",
        ["binomial"] = "choose",
        ["nCr"] = "choose",
        ["comb"] = "choose",
        ["asin"] = "arcsin",
        ["acos"] = "arccos",
        ["atan"] = "arctan",
        ["atanh"] = "arctanh",
        ["gammaln"] = "lgamma",
        ["loggamma"] = "lgamma",
        ["psi"] = "digamma",
        ["fact"] = "factorial",
        ["Phi"] = "pnorm",
        ["phi"] = "dnorm",
        ["ifelse"] = "if",
        ["pmin"] = "min",
        ["pmax"] = "max",
    };

    private static readonly Dictionary<string, string> Rewritings = new()
    {
        ["pow"] = "a^b",
        ["log10"] = "ln(x)/ln(10)",
        ["log2"] = "ln(x)/ln(2)",
        ["log1p"] = "ln(1 + x)",
        ["expm1"] = "exp(x) - 1",
        ["lbeta"] = "ln(beta(a, b))",
        ["lchoose"] = "ln(choose(n, k))",
        ["lfactorial"] = "lgamma(x + 1)",
        ["sign"] = "if(x < 0, -1, 1)",
        ["sgn"] = "if(x < 0, -1, 1)",
        ["acosh"] = "ln(x + sqrt(x^2 - 1))",
        ["arccosh"] = "ln(x + sqrt(x^2 - 1))",
        ["sinc"] = "sin(x)/x",
        ["logit"] = "ln(p/(1 - p))",
        ["plogis"] = "1/(1 + exp(-x))",
        ["pgamma"] = "gammainc(a, x)",
        ["γ"] = "gamma(a)*gammainc(a, x)",
        ["pbeta"] = "betainc(a, b, x)",
        ["prod"] = "exp(sum(ln(term), j, 1, n))",
    };

    /// <summary>Functions in their own right, which must not be taken for a misspelling of one that is here.</summary>
    private static readonly string[] Lacking =
        "besselj bessely dgamma qgamma dbeta qbeta qnorm rnorm dlnorm plnorm erfinv erfcx floor ceil round".Split(' ');

    public static bool IsFunction(string name) => name is "if" or "sum" || MathFunction.ByName.ContainsKey(name);

    /// <summary>Whether the name is that of some function, be it one that a declaration lacks.</summary>
    public static bool IsKnown(string name) =>
        IsFunction(name) || Synonyms.ContainsKey(name) || Rewritings.ContainsKey(name) || Lacking.Contains(name);

    /// <summary>The function that a book means by a name, where that is not declared.</summary>
    public static string? FromPrint(string name) => Printed.TryGetValue(name, out string? function) ? function : null;

    public static string AdviceOn(string name) =>
        Synonyms.TryGetValue(name, out string? synonym) ? $" Did you mean '{synonym}'?"
        : Rewritings.TryGetValue(name, out string? rewriting) ? $" Write it as '{rewriting}'."
        : !Lacking.Contains(name)
        && Printable.Suggestion(
            name,
            MathFunction.ByName.Keys.Where(function =>
                name.Length > LongestShortName || Letters(function).SequenceEqual(Letters(name))
            )
        )
            is { Length: > 0 } nearest
            ? nearest
        : $" The functions are {string.Join(", ", All)}.";

    private static IEnumerable<string> All => MathFunction.ByName.Keys.Concat(["if", "sum"]);

    private static IEnumerable<char> Letters(string name) =>
        name.ToLowerInvariant().Distinct().OrderBy(letter => letter);
}
