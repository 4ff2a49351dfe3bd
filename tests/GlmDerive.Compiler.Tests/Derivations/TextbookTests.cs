using CsCheck;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler.Tests;

public class TextbookTests
{
    // McCullagh and Nelder, Generalized Linear Models (1989), table 2.1 and section 2.3; the last three from Morris
    // (1982).
    [Theory]
    [InlineData("Normal", "variance", "theta^2/2", "mu", "1", "(y - mu)^2")]
    [InlineData("Poisson", "1", "exp(theta)", "ln(mu)", "mu", "2*(y*ln(y/mu) - (y - mu))")]
    [InlineData(
        "Binomial",
        "1/n",
        "ln(1 + exp(theta))",
        "ln(mu/(1 - mu))",
        "mu*(1 - mu)",
        "2*(y*ln(y/mu) + (1 - y)*ln((1 - y)/(1 - mu)))"
    )]
    [InlineData(
        "Bernoulli",
        "1",
        "ln(1 + exp(theta))",
        "ln(mu/(1 - mu))",
        "mu*(1 - mu)",
        "2*(y*ln(y/mu) + (1 - y)*ln((1 - y)/(1 - mu)))"
    )]
    [InlineData("Gamma", "1/shape", "-ln(-theta)", "-1/mu", "mu^2", "2*((y - mu)/mu - ln(y/mu))")]
    [InlineData("Exponential", "1", "-ln(-theta)", "-1/mu", "mu^2", "2*((y - mu)/mu - ln(y/mu))")]
    [InlineData("InverseGaussian", "1/lambda", "-sqrt(-2*theta)", "-1/(2*mu^2)", "mu^3", "(y - mu)^2/(mu^2*y)")]
    [InlineData(
        "NegativeBinomial",
        "1",
        "-k*ln(1 - exp(theta))",
        "ln(mu/(k + mu))",
        "mu + mu^2/k",
        "2*(y*ln(y/mu) - (y + k)*ln((y + k)/(mu + k)))"
    )]
    [InlineData(
        "Geometric",
        "1",
        "-ln(1 - exp(theta))",
        "ln(mu/(1 + mu))",
        "mu*(1 + mu)",
        "2*(y*ln(y/mu) - (y + 1)*ln((y + 1)/(mu + 1)))"
    )]
    [InlineData(
        "HyperbolicSecant",
        "1",
        "-ln(cos(theta))",
        "arctan(mu)",
        "1 + mu^2",
        "2*(y*arctan(y) - y*arctan(mu) - ln((1 + y^2)/(1 + mu^2))/2)"
    )]
    public void The_classical_results_come_out_as_the_book_writes_them(
        string name,
        string scale,
        string cumulant,
        string link,
        string variance,
        string deviance
    )
    {
        FamilyDerivation derived = Corpus.Compile(name).Family!;
        Expr Read(string text) => Declare.Formula(text, "y", "mu", "theta", "n", "k", "variance", "shape", "lambda");
        var point = new Dictionary<Symbol, double>
        {
            [new("y")] = 0.7,
            [new("mu")] = 0.2,
            [new("k")] = 3,
        };

        Assert.Equal(
            [Read("y"), Read(scale), Read(cumulant), Read(link), Read(variance)],
            new[]
            {
                derived.Statistic,
                derived.Scale,
                derived.Cumulant!,
                derived.CanonicalLink!,
                derived.VarianceFunction!,
            }
        );
        Close.To(Read(deviance).At(point), derived.UnitDeviance!.At(point), 1e-14);
    }

    [Theory]
    [InlineData("Lognormal", "ln(y)")]
    [InlineData("Pareto", "ln(y)")]
    [InlineData("Weibull", "y^k")]
    [InlineData("Laplace", "abs(y - centre)")]
    [InlineData("Beta", "ln(y) - ln(1 - y)")]
    [InlineData("NormSd", "(y - m)^2")]
    [InlineData("LevyLoc", "1/(y - m)")]
    [InlineData("SkewLogistic", "ln(1 + exp(-y))")]
    public void The_statistic_has_no_factor_sign_or_constant(string name, string statistic) =>
        Assert.Equal(Declare.Formula(statistic, "y", "k", "m", "centre"), Corpus.Compile(name).Family!.Statistic);

    [Theory]
    [InlineData("Gamma", "Dispersion")]
    [InlineData("NegativeBinomial", "Shape")]
    [InlineData("Weibull", "Shape")]
    [InlineData("Binomial", "PriorWeight")]
    [InlineData("BinMean", "Shape")]
    [InlineData("NormWeight", "Dispersion PriorWeight")]
    [InlineData("NormKnownSd", "Dispersion")]
    public void A_symbols_role_is_derived(string name, string roles) =>
        Assert.Equal(roles, string.Join(" ", Corpus.Compile(name).Family!.Roles));

    [Theory]
    [InlineData("BetaSym", double.NegativeInfinity, -1.3862943611198906)]
    [InlineData("ZeroTruncatedPoisson", 1, double.PositiveInfinity)]
    [InlineData("TruncNorm", 0, double.PositiveInfinity)]
    [InlineData("Langevin", -1, 1)]
    [InlineData("Restricted", 0.2, 1)]
    public void The_range_of_the_mean_is_found(string name, double lower, double upper) =>
        Assert.Equal((lower, upper, 0), Corpus.Compile(name).Family!.MeanRange.At(new Dictionary<Symbol, double>()));

    [Fact]
    public void Theta_and_mu_give_way_to_declared_symbols_that_mean_something_else()
    {
        FamilyDerivation clashing = Declare.Family(
            "response y in (0, inf); parameter theta in (0, inf); known mu in (0, inf); pdf theta*mu*exp(-theta*mu*y)"
        );
        Assert.Equal(("vartheta", "mu_T"), (clashing.Theta.Name, clashing.Mu.Name));
        Assert.Equal(
            ("theta", "mu"),
            (Corpus.Compile("PoisLog").Family!.Theta.Name, Corpus.Compile("Normal").Family!.Mu.Name)
        );
    }

    [Fact]
    public void A_reparametrised_density_gives_the_same_variance_function()
    {
        (string Support, string Density, string Variance)[] families =
        [
            ("integers [0, inf)", "pmf m^y*exp(-m)/y!", "mu"),
            ("(0, inf)", "pdf 27*y^2*exp(-3*y/m)/(2*m^3)", "mu^2/3"),
            ("integers [0, inf)", "pmf (y + 1)*4*m^y/(2 + m)^(y + 2)", "mu + mu^2/2"),
            ("(0, inf)", "pdf exp(-(y - m)^2/(2*m^2*y))/sqrt(2*pi*y^3)", "mu^3"),
            ("integers [0, 1]", "pmf m^y/(1 + m)", "mu*(1 - mu)"),
        ];
        (string Set, string Map)[] maps =
        [
            ("(0, inf)", "c*t"),
            ("(0, inf)", "c/t"),
            ("(0, inf)", "t^c"),
            ("(0, inf)", "sqrt(c*t)"),
            ("(-inf, inf)", "exp(t/c)"),
            ("(0, 1)", "c*t/(1 - t)"),
            ("(0, 1)", "-ln(t)/c"),
            ("(1, inf)", "c*(t - 1)"),
            ("(-inf, 0)", "c*t^2"),
            ("(0, inf)", "ln(1 + c*t)"),
            ("(0, inf)", "t + c*t^2"),
        ];
        Gen.Select(Gen.OneOfConst(families), Gen.OneOfConst(maps), Gen.OneOfConst("2", "1.5", "1"))
            .Always(
                sample =>
                {
                    var (family, map, constant) = sample;
                    FamilyDerivation derived = Declare.Family(
                        $"response y in {family.Support}; parameter t in {map.Set}; let c = {constant}; let "
                            + $"m = {map.Map}; {family.Density}"
                    );
                    var point = new Dictionary<Symbol, double> { [new("mu")] = 0.37 };
                    Close.To(Declare.Formula(family.Variance).At(point), derived.VarianceFunction?.At(point), 1e-10);
                },
                80
            );
    }
}
