using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

/// <summary>
/// Results from any calculus book, with x and k positive, p in (0, 1), y above k, and z of either sign.
/// </summary>
public class AlgebraTests
{
    private static readonly Symbol X = new("x"),
        P = new("p"),
        K = new("k"),
        Z = new("z");

    private readonly Simplifier simplifier = new(
        new Assumptions()
            .With(K, 0, Constant.Infinity)
            .With(X, 0, Constant.Infinity)
            .With(P, 0, 1)
            .With(new("y"), K, Constant.Infinity)
    );

    [Theory]
    [InlineData("2^3^2", "512")]
    [InlineData("-2^2", "-4")]
    [InlineData("2**-1", "1/2")]
    [InlineData("3!^2", "36")]
    [InlineData("0.1 + 0.2", "3/10")]
    [InlineData("1e-3*2.5E+3", "5/2")]
    [InlineData("8/4/2", "1")]
    [InlineData("8 - 4 - 2", "2")]
    [InlineData("log(e)", "1")]
    public void Operators_bind_as_in_a_book(string text, string value) =>
        Assert.Equal(value, Declare.Formula(text).ToString());

    [Theory]
    [InlineData("(x^2 - 1)/(x - 1)", "x + 1")]
    [InlineData("(x^3*z - k^3*z)/(x^2 + k*x + k^2)", "z*(x - k)")]
    [InlineData("(exp(2*z) - 1)/(exp(z) + 1)", "exp(z) - 1")]
    [InlineData("ln(4*x^2) - 2*ln(2*x)", "0")]
    [InlineData("sqrt(x^2)", "x")]
    [InlineData("sqrt(z^2)", "abs(z)")]
    [InlineData("ln(z^2)", "2*ln(abs(z))")]
    [InlineData("abs(k - y)", "y - k")]
    [InlineData("ln(-1/ln(1 - p))", "-ln(-ln(1 - p))")]
    [InlineData("(x*k)^z/x^z", "k^z")]
    [InlineData("10^(z/ln(10))", "exp(z)")]
    [InlineData("2^(3*ln(x)/ln(2))", "x^3")]
    [InlineData("sin(z)/cos(z)", "tan(z)")]
    [InlineData("cosh(z)^2 - sinh(z)^2", "1")]
    public void Simplifies_only_as_signs_allow(string text, string expected) =>
        Assert.Equal(Declare.Formula(expected), simplifier.Simplify(Declare.Formula(text)));

    [Theory]
    [InlineData("x*ln(x)", false, "0")]
    [InlineData("x/(1 - exp(-x))", false, "1")]
    [InlineData("(1 + k/x)^x", true, "exp(k)")]
    [InlineData("ln(x + 1) - ln(x)", true, "0")]
    [InlineData("ln(x) - x", true, "-inf")]
    [InlineData("x^k*exp(-x)/x^k", true, "0")]
    [InlineData("1/x - 1/(exp(x) - 1)", false, "1/2")]
    [InlineData("arctan(x)", true, "pi/2")]
    public void Finds_limits(string text, bool atInfinity, string expected) =>
        Assert.Equal(
            expected,
            Limits
                .AtEnd(Declare.Formula(text), X, atInfinity ? Constant.Infinity : 0, atInfinity, simplifier.Assumptions)
                ?.ToString()
        );

    [Theory]
    [InlineData("1/(x*(x + k)^2)")]
    [InlineData("x^3/(1 + x)")]
    [InlineData("(1 + x)/(x^2 + k)")]
    [InlineData("x*(1 + 2*x)^k")]
    [InlineData("x^2*exp(-k*x)")]
    [InlineData("1/(x^2 + 3*x + 1)")]
    public void An_integral_differentiates_back(string text)
    {
        var point = new Dictionary<Symbol, double> { [X] = 1.3, [K] = 0.7 };
        Close.To(
            Declare.Formula(text).At(point),
            Integrals.Of(Declare.Formula(text), X, simplifier)!.Derivative(X).At(point),
            1e-12
        );
    }

    [Theory]
    [InlineData("ln(p) - ln(1 - p)")]
    [InlineData("(p + 2)/(p*(p + 1))")]
    [InlineData("p^k/(1 - p)^k")]
    [InlineData("sinh(p)")]
    [InlineData("tanh(3*p)")]
    [InlineData("p + sqrt(p)")]
    [InlineData("2^p")]
    public void Some_root_undoes_the_function(string text)
    {
        var point = new Dictionary<Symbol, double> { [P] = 0.3, [K] = 1.7 };
        point[Z] = Declare.Formula(text).At(point);
        Assert.Contains(Equations.Solve(Declare.Formula(text), P, Z), root => Math.Abs(root.At(point) - 0.3) < 1e-12);
    }

    [Fact]
    public void A_function_needs_only_its_definition()
    {
        var logistic = new MathFunction("logistic") { Definition = a => 1 / (1 + Expr.Exp(-a[0])) };
        Expr call = logistic.Of(Z);
        var point = new Dictionary<Symbol, double> { [Z] = Math.Log(3) };

        Close.To(0.75, call.At(point), 1e-15);
        Close.To(0.75 * 0.25, call.Derivative(Z).At(point), 1e-15);
        Assert.Equal(1, simplifier.Assumptions.SignOf(1 - call));
        Assert.Equal("1", Limits.AtEnd(call, Z, Constant.Infinity, isUpper: true, simplifier.Assumptions)?.ToString());
        Close.To(Math.Log(3), Equations.Solve(call, Z, new Rational(3, 4)).Single().Value(), 1e-15);
    }

    [Fact]
    public void Every_function_of_the_table_reaches_generated_code()
    {
        string[] calls =
        [
            .. MathFunction.ByName.Values.Select(function =>
                $"{function.Name}({string.Concat(Enumerable.Repeat("2, ", function.Arity - 1))}mu"
                + $"{(function == MathFunction.Zeta ? " + 1" : "")})"
            ),
        ];
        object[] families = Declare.Instances([
            .. calls.Select(
                (call, index) =>
                    Declare.Compile(
                        $"family F{index}; response y in (0, 1); parameter mu in (0, 1); variance 1 + {call}^2"
                    )
            ),
        ]);

        Assert.All(
            calls.Zip(families),
            pair =>
                Close.To(
                    Declare.Formula($"1 + {pair.First}^2").At(new Dictionary<Symbol, double> { [new("mu")] = 0.6 }),
                    ((Family)pair.Second).Variance(0.6),
                    1e-11,
                    what: pair.First
                )
        );
    }
}
