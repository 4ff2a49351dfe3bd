using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Numerics;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>Every density of the catalogue gives back the parameters that its rows were drawn at.</summary>
public sealed class LikelihoodLawTests
{
    private const int Rows = 150;

    /// <summary>χ² on four degrees of freedom passes this once in 20,000 times.</summary>
    private const double MostLikelihoodRatio = 25;

    public static TheoryData<string> Names =>
        [
            .. BuiltIn.Families.Where(family => family.HasDensity).Select(family => family.Name),
            .. BuiltIn.Distributions.Select(distribution => distribution.Name),
        ];

    /// <summary>
    /// Twice the log-likelihood's rise from the truth to the fit is χ², which also holds where a parameter is barely
    /// determined.
    /// </summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Simulated_rows_give_back_their_parameters_plain_and_censored(string name)
    {
        (RowDistribution truth, Func<string, Table, LikelihoodFit> fit) = Choose(name);
        var random = new Random(17);
        double[] y = [.. Enumerable.Range(0, Rows).Select(_ => truth.Quantile(random.NextDouble()))];
        double end = truth.Quantile(0.7);
        bool IsCensored(int row) => row % 2 == 0 && y[row] > end;
        var table = new Table(
            Column.FromNumbers("y", y),
            Column.FromNumbers("time", y.Select((value, row) => IsCensored(row) ? end : value).ToArray()),
            Column.FromNumbers("event", y.Select((_, row) => IsCensored(row) ? 0.0 : 1).ToArray())
        );
        double plain = y.Sum(value => truth.LogProbability(Probability.Density, value));
        double censored = y.Select(
                (value, row) =>
                    IsCensored(row)
                        ? truth.LogProbability(Probability.UpperTail, end)
                        : truth.LogProbability(Probability.Density, value)
            )
            .Sum();

        Assert.InRange(2 * (fit("y ~ 1", table).LogLikelihood - plain), -1e-8, MostLikelihoodRatio);
        Assert.InRange(2 * (fit("Surv(time, event) ~ 1", table).LogLikelihood - censored), -1e-8, MostLikelihoodRatio);
    }

    [Fact]
    public void A_normal_with_constant_variance_has_the_glms_likelihood_and_weights()
    {
        var table = new Table(
            Column.FromNumbers("y", new[] { 1.0, 3, 2, 7, 5, 9 }),
            Column.FromNumbers("x", new[] { 0.0, 1, 2, 3, 4, 5 }),
            Column.FromNumbers("w", new[] { 1.0, 2, 0, 3, 1, 0.5 })
        );
        var options = new FitOptions { Weights = "w" };
        GlmFit glm = Glm.Fit("y ~ x", table, new NormalFamily(), options);
        LikelihoodFit fit = Glm.FitLikelihood("y ~ x; variance ~ 1", table, new NormalFamily(), options);

        Close.To(glm.LogLikelihood!.Value, fit.LogLikelihood, 1e-12);
        Close.To(glm.Coefficients[1].Estimate!.Value, fit.Part("mean").Coefficients["x"].Estimate, 1e-9);
        Assert.Equal(glm.RowFingerprint, fit.Problem.Fingerprint);
    }

    private static (RowDistribution Truth, Func<string, Table, LikelihoodFit> Fit) Choose(string name)
    {
        Distribution? distribution = BuiltIn.FindDistribution(name);
        Family? family = BuiltIn.FindFamily(name);
        (string Name, bool IsFree, double? Value)[] declared = distribution is null
            ? [.. family!.Symbols.Select(symbol => (symbol.Name, symbol.IsNuisance, symbol.Value))]
            : [.. distribution.Symbols.Select(symbol => (symbol.Name, symbol.IsParameter, symbol.Value))];
        RowDensity density = distribution is null
            ? RowDensity.Of(family!, family!.DefaultLink, declared.Any(symbol => symbol.IsFree))
            : RowDensity.Of(
                distribution,
                declared.Where(symbol => symbol.IsFree).Select(symbol => (symbol.Name, (Link?)null))
            );
        double[] symbols = [.. declared.Select(symbol => symbol.Value ?? 1)];
        foreach (int s in Enumerable.Range(0, symbols.Length).Where(s => declared[s] is { IsFree: false, Value: null }))
        {
            symbols[s] = density.SymbolSet(s, symbols) is { Step: 0 } set ? Inside(set, 0.5) : 8;
            (family, distribution) = (
                family?.Fix(declared[s].Name, symbols[s]),
                distribution?.Fix(declared[s].Name, symbols[s])
            );
        }

        double[] etas =
        [
            .. density.Predictors.Select(
                (_, k) => density.PredictorOf(k, Inside(density.SetOf(k, symbols), k == 0 ? 0.4 : 0.25), symbols)
            ),
        ];
        return (
            density.At(etas, symbols),
            (formula, table) =>
                distribution is null
                    ? Glm.FitLikelihood(formula, table, family!)
                    : Glm.Fit(formula, table, distribution)
        );
    }

    private static double Inside(ValueSet set, double place) => new IntervalMap(set.Lower, set.Upper).ValueAt(place);
}
