using System.Collections.Concurrent;
using System.Globalization;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

/// <summary>What is derived from any density, before any code is made from it.</summary>
public class DistributionDerivationTests
{
    private const string Positive = "response y > 0; parameter a > 0; parameter b > 0; ";
    private const string Counts = "response y in {0, 1, ...}; parameter a > 0; ";

    private static readonly ConcurrentDictionary<string, DistributionDerivation> Derived = [];

    private static readonly Lazy<Distribution[]> Classes = new(() =>
        [
            .. Declare
                .Instances([
                    .. PrintedTexts.Select(text =>
                        DeclarationCompiler.Compile(new("Test.family", text), "App", [], default)
                    ),
                ])
                .Cast<Distribution>(),
        ]
    );

    public static TheoryData<string> OrdinaryRows =>
        [.. File.ReadLines(Corpus.DataFile("printed.csv")).DistinctBy(row => row.Split(',')[0])];

    private static string[] PrintedTexts => File.ReadAllText(Corpus.DataFile("printed.txt")).Split("\n\n");

    /// <summary>
    /// A name, a point, and from mpmath: ln f, F, the mean, the variance, the score and the upper Hessian.
    /// </summary>
    public static TheoryData<string> PrintedRows => [.. File.ReadLines(Corpus.DataFile("printed.csv"))];

    [Theory]
    [MemberData(nameof(PrintedRows))]
    public void The_class_of_a_printed_density_has_the_values_of_high_precision(string row)
    {
        string[] cells = row.Split(',');
        (double[] point, double[] expected) = (Numbers(cells[1]), Numbers(cells[2]));
        Distribution at = Classes.Value.Single(distribution => distribution.Name == cells[0]);
        at = at.Symbols.Zip(point[1..]).Aggregate(at, (set, symbol) => set.Fix(symbol.First.Name, symbol.Second));
        (double y, double[] score, double[,] hessian) = (point[0], at.Score(point[0]), at.Hessian(point[0]));
        IEnumerable<double> upper = Enumerable
            .Range(0, score.Length)
            .SelectMany(i => Enumerable.Range(i, score.Length - i).Select(j => hessian[i, j]));
        double[] found = [at.LogDensity(y), at.Cdf(y), at.Mean(), at.Variance(), .. score, .. upper];

        Assert.Equal(expected.Select(double.IsFinite), found.Select(double.IsFinite));
        Assert.All(
            expected.Zip(found).Index().Where(entry => double.IsFinite(entry.Item.First)),
            entry =>
                Close.To(
                    entry.Item.First,
                    entry.Item.Second,
                    1e-9,
                    entry.Index == 1 ? 0 : 1e-11,
                    $"figure {entry.Index}"
                )
        );
    }

    /// <summary>
    /// The evaluator works in doubles, so it is held only to each density's first point, an ordinary one.
    /// </summary>
    [Theory]
    [MemberData(nameof(OrdinaryRows))]
    public void A_density_as_it_is_printed_has_the_values_of_high_precision(string row)
    {
        string[] cells = row.Split(',');
        DistributionDerivation derived = Printed(cells[0]);
        DistributionDeclaration declared = derived.Declaration;
        Dictionary<Symbol, double> point = declared
            .Parameters.Prepend(declared.Response)
            .Concat(declared.Known)
            .Zip(Numbers(cells[1]))
            .ToDictionary(pair => pair.First.Symbol, pair => pair.Second);
        Expr?[] formulas =
        [
            derived.LogDensity,
            derived.Cdf,
            derived.Mean?.Value,
            derived.Variance?.Value,
            .. derived.Score,
            .. derived.Hessian.SelectMany((entries, index) => entries.Skip(index)),
        ];
        double[] expected = Numbers(cells[2]);

        // The evaluator takes no limits, so a count of 0 is approached.
        point[declared.Response.Symbol] += 1e-300;
        Assert.Equal(expected.Length, formulas.Length);
        Assert.All(
            formulas.Zip(expected).Where(pair => pair.First is not null),
            pair => Close.To(pair.Second, pair.First!.At(point), 1e-8, 1e-11, pair.First!.ToString())
        );
        Close.To(1 - expected[1], derived.Survival?.At(point) ?? (1 - expected[1]), 1e-9);
    }

    [Fact]
    public void The_printed_densities_that_books_integrate_in_elementary_or_incomplete_functions_are_integrated() =>
        Assert.All(
            (
                "Cauchy Weibull FisherF Dagum GeneralisedNormal ExtremeValue Logistic BetaPrime Kumaraswamy "
                + "Gompertz BirnbaumSaunders AsymmetricLaplace Triangular Semicircle DiscreteWeibull Pareto Makeham"
            ).Split(' '),
            name => Assert.NotNull(Printed(name).Cdf)
        );

    // Johnson, Kotz and Balakrishnan, Continuous Univariate Distributions; Johnson, Kemp and Kotz, Univariate Discrete
    // Distributions.
    [Theory]
    [InlineData(Positive + "pdf proportional to y^(a - 1) exp(-by)", "gammainc(a, b*y)", "a/b", "a/b^2")]
    [InlineData(
        Positive + "pdf proportional to exp(-(ln y - a)^2/(2b^2))/y",
        "pnorm((ln(y) - a)/b)",
        "exp(a + b^2/2)",
        "(exp(b^2) - 1)*exp(2*a + b^2)"
    )]
    [InlineData(
        "response 0 < y < 1; parameter a > 0; parameter b > 0; pdf ∝ y^(a - 1) (1 - y)^(b - 1)",
        "betainc(a, b, y)",
        "a/(a + b)",
        "a*b/((a + b + 1)*(a + b)^2)"
    )]
    [InlineData(
        "response a < y < b; parameter a in R; parameter b in R; pdf 1/(b - a)",
        "(y - a)/(b - a)",
        "(a + b)/2",
        "(b - a)^2/12"
    )]
    [InlineData(
        Counts + "parameter 0 < b < 1; pmf ∝ Γ(y + a)/y! b^y",
        "betainc(a, y + 1, 1 - b)",
        "a*b/(1 - b)",
        "a*b/(1 - b)^2"
    )]
    public void Closed_forms_come_out_as_the_book_writes_them(
        string statements,
        string cdf,
        string mean,
        string variance
    )
    {
        DistributionDerivation derived = Derive(statements);

        Assert.Null(derived.Normaliser);
        Assert.Equal(
            new[] { cdf, mean, variance }.Select(text => Declare.Formula(text, "y", "a", "b")),
            [derived.Cdf!, derived.Mean!.Value, derived.Variance!.Value]
        );
    }

    [Fact]
    public void A_moment_comes_with_the_condition_for_it()
    {
        DistributionDerivation derived = Derive("response y in R; parameter a > 0; pdf ∝ (1 + y²/a)^(-(a + 1)/2)");

        Assert.Equal(
            ["0", "1 < a", "a/(a - 2)", "2 < a"],
            new[] { derived.Mean!.Value, derived.Mean.Exists, derived.Variance!.Value, derived.Variance.Exists }.Select(
                formula => formula.ToString()
            )
        );
    }

    [Theory]
    [InlineData(Positive + "pdf ∝ y^(a - 1) exp(-by)", "y; ln(y)")]
    [InlineData(Positive + "pdf ∝ y^(a - 1) exp(-ay/b)", "y; ln(y)")]
    [InlineData("response y > 0; parameter a > 0; pdf ∝ y^(a - 1) exp(-ay)", "y - ln(y)")]
    [InlineData(
        "response -π < y < π; parameter -π < a < π; parameter b > 0; pdf ∝ exp(b cos(y - a))",
        "cos(y); sin(y)"
    )]
    [InlineData("response y in {0, 1}; parameter a > 0; pmf ∝ exp(ay + a²y²)", "y")]
    [InlineData(
        Counts + "parameter 0 < b < 1; pmf if(y == 0, b, (1 - b) a^y/(y! (e^a - 1)))",
        "if(y == 0, 1, 0); if(y == 0, 0, y)"
    )]
    [InlineData(
        Counts + "parameter 0 < b < 1; pmf if(y == 0, b, 0) + (1 - b) a^y e^(-a)/y!",
        "if(y == 0, 1, 0); if(y == 0, 0, y)"
    )]
    [InlineData(Positive + "pdf a/b (y/b)^(a - 1) exp(-(y/b)^a)", null)]
    [InlineData("response y > a; parameter a > 0; parameter b > 0; pdf b a^b/y^(b + 1)", null)]
    public void The_exponential_form_has_as_few_terms_as_can_be(string statements, string? statistics) =>
        Assert.Equal(
            statistics,
            Derive(statements).ExponentialForm is { } form ? string.Join("; ", form.Statistics) : null
        );

    [Theory]
    [InlineData(0.5, -2, double.PositiveInfinity)]
    [InlineData(-0.25, double.NegativeInfinity, 4)]
    [InlineData(0, double.NegativeInfinity, double.PositiveInfinity)]
    public void A_where_is_solved_for_the_ends_of_the_support(double shape, double lower, double upper) =>
        Assert.Equal(
            (lower, upper, 0),
            Derive("response y in R where 1 + ay > 0; parameter a in R; let t = (1 + ay)^(-1/a); pdf t^(a + 1) exp(-t)")
                .Support.At(new Dictionary<Symbol, double> { [new("a")] = shape })
        );

    [Fact]
    public void The_score_is_checked_through_a_series_and_a_mass_but_not_across_a_kink()
    {
        DistributionDerivation compound = Derive(
            "response y ≥ 0; parameter a > 0; parameter b > 0; mass 0 = exp(-a); pdf exp(-a - y) sum(a^j "
                + "y^(jb - 1)/(j! Γ(jb)), j, 1, inf)"
        );
        DistributionDerivation laplace = Derive("response y in R; parameter a in R; pdf exp(-|y - a|)/2");

        Assert.Contains(compound.Checks, check => check is { Claim: Claim.InformationIdentity, IsDecided: true });
        Assert.DoesNotContain(laplace.Checks, check => check.Claim == Claim.InformationIdentity);
    }

    [Theory]
    [InlineData(
        "response k in {1, ..., 12}; parameter s in R; pmf k^-s/(1 + 2^-s + 3^-s + 4^-s + 5^-s + 6^-s + 7^-s "
            + "+ 8^-s + 9^-s + 10^-s + 11^-s + 12^-s)",
        "ln(sum(j^theta, j, 1, 12))"
    )]
    [InlineData("response k in {1, 2, ...}; parameter s > 1; pmf ∝ k^-s", "ln(zeta(-theta))")]
    [InlineData(
        "response k in {0, 1, ...}; parameter s > 0; nuisance v > 0; pmf ∝ s^k/k!^v",
        "ln(sum(exp(theta*j)*j!^(-v), j, 0, inf))"
    )]
    [InlineData("response -π < y < π; parameter s > 0; pdf ∝ exp(s cos y)", "ln(besseli(0, theta))")]
    public void A_familys_cumulant_may_be_a_series_or_a_special_function(string statements, string cumulant) =>
        Assert.Equal(cumulant, Declare.Family(statements).Cumulant!.ToString());

    // mpmath, at 30 digits: the value, and the derivative in a.
    [Theory]
    [InlineData("gammainc(a, 2)", 0.681788700781023, -0.2889312916119642)]
    [InlineData("gammainc(3, 4a)", 0.9655620724286387, 0.10300192567268739)]
    [InlineData("betainc(a, 2.5, 0.3)", 0.35753672568188405, -0.27407693624538393)]
    [InlineData("betainc(0.5, a, 0.8)", 0.9720620852036707, 0.05159281086113832)]
    [InlineData("betainc(2, 3, a/2)", 0.98801875, 0.11475)]
    [InlineData("besseli(a, 3)", 2.7490535717647506, -1.7334258961902353)]
    [InlineData("besseli(0, 50a)", 3.563477630408124e+35, 1.7712268032201888e+37)]
    [InlineData("besselk(a, 0.4)", 6.663513485250149, 12.47365999264822)]
    [InlineData("besselk(2.5, a)", 0.6677819996117397, -1.2609331147194216)]
    [InlineData("zeta(a)", 2.0542887568377513, -1.9751621815434726)]
    [InlineData("sum(j^-a, j, 1, inf)", 2.0542887568377513, -1.9751621815434726)]
    [InlineData("pnorm(-9a)", 3.822831562073492e-53, -5.2863381596496184e-51)]
    [InlineData("dnorm(a) + erfc(a)", 0.11025861878611236, -0.22259447203757615)]
    [InlineData("arcsin(a/2) - 2 arccos(a/3)", -0.920698093004987, 1.7582713898152338)]
    [InlineData("asinh(-a) + arctanh(a/2) + sech(a)", 0.3088997346488126, 0.9640515694457004)]
    [InlineData("min(a, 2) max(a^2, 1)", 4.913, 8.67)]
    public void A_function_has_its_derivative_in_every_argument(string formula, double value, double slope)
    {
        var a = new Symbol("a");
        Expr call = Declare.Formula(formula, "a");
        var point = new Dictionary<Symbol, double> { [a] = 1.7 };

        Close.To(value, call.At(point), 1e-10);
        Close.To(slope, call.Derivative(a).At(point), 1e-9);
    }

    private static double[] Numbers(string cell) =>
        [.. cell.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    private static DistributionDerivation Derive(string statements) =>
        FromText("distribution Test\n" + statements.Replace("; ", "\n"));

    private static DistributionDerivation Printed(string name) =>
        FromText(PrintedTexts.Single(text => text.StartsWith($"distribution {name}\n", StringComparison.Ordinal)));

    private static DistributionDerivation FromText(string text) =>
        Derived.GetOrAdd(
            text,
            _ =>
            {
                CompiledDeclaration compiled = DeclarationCompiler.Derive(new("Test.family", text), default);
                Assert.Empty(compiled.Diagnostics);
                return compiled.Distribution!;
            }
        );
}
