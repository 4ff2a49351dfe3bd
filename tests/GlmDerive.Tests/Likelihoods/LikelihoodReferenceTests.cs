using System.Text.Json.Nodes;
using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;
using GlmDerive.Tests.Fitting;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>Published data, against the R packages that each case names.</summary>
public sealed class LikelihoodReferenceTests
{
    private static readonly Dictionary<string, ReferenceCase> Cases = File.ReadLines(
            Repository.PathOf("tests/Data/likelihood/cases.jsonl")
        )
        .Select(line => new ReferenceCase(JsonNode.Parse(line)!))
        .ToDictionary(found => (string)found.Json["name"]!);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_fit_is_Rs(string name)
    {
        ReferenceCase reference = Cases[name];
        if (reference.IsRefused)
        {
            Assert.Contains(
                reference.Words("mentions")[0],
                Assert.Throws<GlmInputException>(() => Fit(reference)).Message
            );
            return;
        }

        LikelihoodFit fit = Fit(reference);
        JsonNode expected = reference.Json["expect"]!;
        Close.To((double)expected["logLikelihood"]!, fit.LogLikelihood, 1e-8);
        if (expected["coefficients"] is not JsonArray coefficients)
        {
            return;
        }

        Assert.Equal(reference.Words("warnings"), fit.Warnings.Select(warning => warning.Code));
        Assert.Equal(coefficients.Select(c => (string)c!["name"]!), fit.Coefficients.Select(c => c.Name));
        Assert.Equal((long)expected["observations"]!, fit.Observations);
        Close.To((double)expected["aic"]!, fit.Aic, 1e-8);
        foreach ((JsonNode? wanted, Coefficient found) in coefficients.Zip(fit.Coefficients))
        {
            double error = (double)wanted!["standardError"]!;
            Close.To(
                (double)wanted["estimate"]!,
                found.Estimate,
                reference.Tolerance,
                reference.Tolerance * error,
                found.Name
            );
            Close.To(error, found.StandardError, reference.Tolerance, 0, found.Name);
        }

        foreach ((string part, JsonNode? value) in expected["nuisance"]?.AsObject() ?? [])
        {
            Close.To((double)value!, fit.Part(part).Value, 10 * reference.Tolerance);
        }
    }

    [Fact]
    public void A_dropped_term_and_a_profile_bound_are_those_of_the_fits_that_they_stand_for()
    {
        Table articles = Data("articles");
        LikelihoodFit Fit(string zeros) =>
            Glm.FitLikelihood($"art ~ kid5 + ment; zi ~ {zeros}", articles, new PoissonFamily());
        LikelihoodFit full = Fit("ment");
        double bound = full.Intervals(IntervalMethod.Profile)[^1].Lower!.Value;

        Assert.Equal(["kid5", "ment", "zi~ment"], full.TestTerms().Select(test => test.Name));
        Close.To(2 * (full.LogLikelihood - Fit("1").LogLikelihood), full.TestTerms()[^1].Statistic, 1e-8);
        Close.To(
            3.841458820694124,
            2 * (full.LogLikelihood - Fit(FormattableString.Invariant($"offset({bound:R} * ment)")).LogLikelihood),
            1e-6
        );
    }

    [Fact]
    public void A_multinomial_term_is_dropped_for_every_level_at_once() =>
        Assert.Equal(
            [("dem", 2), ("female", 2)],
            Glm.FitMultinomial("vote ~ dem + female", Data("votes"))
                .TestTerms()
                .Select(test => (test.Name, test.DegreesOfFreedom))
        );

    /// <summary>
    /// Rating 1 is given only to cold wines and 5 only to warm ones, so several levels' coefficients run off together.
    /// </summary>
    [Fact]
    public void A_multinomial_is_separated_across_its_levels()
    {
        LikelihoodFit fit = Glm.FitMultinomial("rating ~ temp + contact", Data("wine"));
        Assert.Equal(
            ["2~tempwarm", "3~tempwarm", "4~tempwarm", "5~(Intercept)", "5~tempwarm"],
            fit.Coefficients.Where(c => c.Limit is not null).Select(c => c.Name)
        );
    }

    [Fact]
    public void Rows_in_batches_give_the_same_fit()
    {
        const string Formula = "calls ~ food + arrival + offset(log(brood)); k ~ food; zi ~ food";
        LikelihoodFit whole = Glm.FitLikelihood(Formula, Data("owls"), new NegativeBinomialFamily()),
            streamed = Glm.FitLikelihood(Formula, new Batches(Data("owls"), 97), new NegativeBinomialFamily());

        Close.To(whole.LogLikelihood, streamed.LogLikelihood, 1e-12);
        Assert.All(
            whole.Coefficients,
            c => Close.To(c.Statistic!.Value, streamed.Coefficients[c.Name].Statistic, 1e-7, 1e-7)
        );
    }

    private static Table Data(string name) => TableFile.Read(Repository.PathOf($"tests/Data/likelihood/{name}.csv"));

    private static LikelihoodFit Fit(ReferenceCase reference)
    {
        (string formula, string name) = (reference["--formula"]!, reference["--family"]!);
        Table data = TableFile.Read(Repository.PathOf($"tests/Data/{reference.File}"));
        var options = new FitOptions
        {
            Link = reference["--link"]?.Split('(', ')') switch
            {
                null => null,
                [var plain] => BuiltIn.FindLink(plain),
                var around => BuiltIn.FindLink(around[0])!.Around(around[1]),
            },
            Weights = reference["--weights"],
            Cluster = reference["--cluster"],
            Covariance = reference["--covariance"] is null ? default : CovarianceKind.HC0,
            SymbolColumns = reference
                .Each("--set")
                .Select(setting => setting.Split('='))
                .ToDictionary(pair => pair[0], pair => pair[1]),
            TruncateBelow = reference["--truncate-below"],
            TruncateAbove = reference["--truncate-above"],
        };
        return (name.EndsWith(".family", StringComparison.Ordinal) ? Declared(name) : BuiltIn.FindFamily(name)) switch
        {
            Distribution distribution => Glm.Fit(formula, data, distribution, options),
            Family family => Glm.FitLikelihood(formula, data, family, options),
            _ => name == "ordinal"
                ? Glm.FitOrdinal(formula, data, options)
                : Glm.FitMultinomial(formula, data, options),
        };
    }

    /// <summary>The class that this project's generator made of a file beside this one.</summary>
    private static object Declared(string file)
    {
        string[] first = File.ReadLines(Repository.PathOf($"tests/GlmDerive.Tests/Likelihoods/{file}"))
            .First(line => !line.StartsWith('#'))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return BuiltIn.Create(
            typeof(Same).Assembly.GetType(
                $"GlmDerive.Tests.{first[1]}{first[0]}",
                throwOnError: true,
                ignoreCase: true
            )!
        );
    }
}
