using CsCheck;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

/// <summary>Laws of the algebra on random expressions in a positive x, a y in (0, 1) and a z of either sign.</summary>
public class AlgebraProperties
{
    private static readonly Symbol X = new("x"),
        Y = new("y"),
        Z = new("z");

    private static readonly Gen<string> Texts = Gen.Recursive<string>(
        (depth, inner) =>
            depth >= 4
                ? Gen.OneOfConst("x", "y", "z", "x", "y", "z", "1", "2", "3", "0.5", "pi")
                : Gen.Select(
                    Gen.OneOfConst(
                        "({0} + {1})",
                        "({0} - {1})",
                        "{0}*{1}",
                        "{0}/({1})",
                        "(1 - {0})",
                        "-({0})",
                        "({0})^2",
                        "({0})^-1",
                        "({0})^({1})",
                        "sqrt({0})",
                        "exp({0})",
                        "ln({0})",
                        "abs({0})",
                        "{0}",
                        "{0}",
                        "{1}",
                        "arctan({0})",
                        "sinh({0})",
                        "tanh({0})",
                        "cos({0})",
                        "erf({0})",
                        "lgamma(x + abs({0}))",
                        "(x + y)!*{0}"
                    ),
                    inner,
                    inner,
                    (form, a, b) => form.Replace("{0}", a).Replace("{1}", b)
                )
    );

    private static readonly Gen<(Expr Formula, Dictionary<Symbol, double> Point)> Cases = Gen.Select(
            Texts.Select(Parse),
            Gen.Int[101, 2999],
            Gen.Int[51, 949],
            Gen.Int[-1999, 1999]
        )
        .Select(
            (formula, x, y, z) =>
                (
                    Formula: formula!,
                    Point: new Dictionary<Symbol, double>
                    {
                        [X] = x / 997.0,
                        [Y] = y / 991.0,
                        [Z] = (z + 0.37) / 983,
                    }
                )
        )
        .Where(sample => sample.Formula is not null && IsTame(sample.Formula, sample.Point));

    private static Assumptions Assumptions => new Assumptions().With(X, 0, Constant.Infinity).With(Y, 0, 1);

    [Fact]
    public void Printing_then_parsing_is_the_identity() =>
        Cases.Always(sample => Assert.Equal(sample.Formula, Declare.Formula(sample.Formula.ToString())), 1000);

    [Fact]
    public void Simplifying_keeps_the_value() => Keeps(formula => new Simplifier(Assumptions).Simplify(formula));

    [Fact]
    public void Factoring_keeps_the_value() => Keeps(formula => Factoring.Factor(formula, Assumptions));

    [Fact]
    public void Expanding_keeps_the_value() => Keeps(Expansion.Expand);

    [Fact]
    public void The_book_form_keeps_the_value() =>
        Keeps(formula => BookForm.Of(new Simplifier(Assumptions).Simplify(formula), Assumptions));

    [Fact]
    public void Derivatives_match_differences() =>
        Cases.Always(
            sample =>
            {
                Func<double, double> value = Evaluator.Compile(sample.Formula, X, sample.Point);
                double x = sample.Point[X];
                Close.To(
                    (value(x + 1e-6) - value(x - 1e-6)) / 2e-6,
                    sample.Formula.Derivative(X).At(sample.Point),
                    1e-4,
                    1e-5
                );
            },
            600
        );

    [Fact]
    public void A_proved_sign_is_the_sign() =>
        Cases.Always(
            sample => Assert.True(Assumptions.SignOf(sample.Formula) * sample.Formula.At(sample.Point) >= 0),
            1000
        );

    private static void Keeps(Func<Expr, Expr> rewrite) =>
        Cases.Always(
            sample => Close.To(sample.Formula.At(sample.Point), rewrite(sample.Formula).At(sample.Point), 1e-7, 1e-7),
            600
        );

    private static Expr? Parse(string text)
    {
        return
            Declare
                .Compile(
                    "link Test; mean mu in (0, 1); let x = mu; let y = "
                        + $"2*mu; let z = 3*mu; let unused = {text}; function mu"
                )
                .Diagnostics.Count == 0
            ? Declare.Formula(text)
            : null;
    }

    /// <summary>Every part has a real value that is neither huge nor tiny, so that doubles can judge.</summary>
    private static bool IsTame(Expr formula, Dictionary<Symbol, double> point) =>
        formula
            .Parts()
            .TrueForAll(part =>
                Math.Abs(part.At(point)) is > 0.003 and < 300
                && (part is not Power { IsWhole: false } power || power.Base.At(point) > 0)
            );
}
