using System.Globalization;
using System.Text;
using GlmDerive.Compilation;
using GlmDerive.Reports;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>R's glm and statsmodels, given each catalogue family under each of its links, reach our fit.</summary>
[Collection(nameof(Scratch))]
public sealed class FamilyExportTests : IDisposable
{
    private static readonly double[] X = [.. Enumerable.Range(0, 40).Select(row => row / 40.0)];

    /// <summary>Each family takes the first of these that lies in its support.</summary>
    private static readonly Func<int, double>[] Responses =
    [
        row => (row * 7 % 5) + (row / 12),
        row => (row * 7 % 5) + (row / 12) + 1,
        row => 0.2 + (row * 7 % 11 / 25.0) + (row / 400.0),
        row => row * 7 % 5 < 1 + (row / 20) ? 1 : 0,
    ];

    private readonly Scratch scratch = new();

    [Needs("Rscript")]
    public void R_reaches_our_coefficients_errors_and_AIC() =>
        Compare(
            "Rscript",
            "",
            derivation => derivation.ToR(),
            (family, y) =>
                $"""
                    m <- glm(c({y}) ~ c({List(X)}), family = {family}, control = list(epsilon = 1e-14, maxit = 200))
                    cat(sprintf("%.17g", c(coef(m), sqrt(vcov(m)[2, 2]), m$aic)), "\n")
                    """,
            fit => fit.Aic
        );

    [Needs("python:statsmodels")]
    public void Statsmodels_reaches_our_coefficients_and_errors() =>
        Compare(
            "python",
            "import statsmodels.api as sm\n",
            derivation => derivation.ToPython(),
            (family, y) =>
                $"""
                    f = {family}
                    m = sm.GLM([{y}], sm.add_constant([{List(
                        X
                    )}]), family=f).fit(scale=f.dispersion, tol=1e-12, tol_criterion="params")
                    print(*m.params, m.bse[1], m.llf if f.dispersion else "nan")
                    """,
            fit => fit.LogLikelihood
        );

    /// <summary>Each is statsmodels' own link, and must be the function that has its name here.</summary>
    [Needs("python:statsmodels")]
    public void Statsmodels_takes_the_usual_links_that_a_family_does_not_list()
    {
        const double Mean = 0.3;
        string[] names = "identity log logit probit cloglog loglog cauchit sqrt inverse inverse-squared".Split(' ');
        File.WriteAllText(
            "script",
            WorkedDerivation.Load("poisson").ToPython()
                + string.Concat(names.Select(name => $"print(float(Poisson(link='{name}').link({List([Mean])})))\n"))
        );
        Assert.All(names.Zip(Programs.Run("python", "script").Split('\n')), pair =>
            Close.To(
                double.Parse(pair.Second, CultureInfo.InvariantCulture),
                DeclarationLoader.LoadLink(pair.First).Predictor(Mean),
                1e-12
            )
        );
    }

    [Theory]
    [InlineData("student-t", "distribution")]
    [InlineData("logit", "link")]
    public void What_is_no_family_is_refused(string name, string kind) =>
        Scratch.Run($"derive {name} --format r").IsRefused("Only a family", kind);

    public void Dispose() => scratch.Dispose();

    private static string List(IEnumerable<double> values) =>
        string.Join(", ", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    private static void Compare(
        string program,
        string start,
        Func<WorkedDerivation, string> export,
        Func<string, string, string> fitting,
        Func<GlmFit, double?> likelihood
    )
    {
        var script = new StringBuilder(start);
        List<GlmFit> fits = [];
        foreach (
            string file in Directory
                .GetFiles(Repository.PathOf("families"), "*.family")
                .Where(file => File.ReadLines(file).Any(line => line.StartsWith("family ", StringComparison.Ordinal)))
        )
        {
            Family family = DeclarationLoader.LoadFamily(Path.GetFileNameWithoutExtension(file));
            (string Name, double Value)[] shapes =
            [
                .. family
                    .Symbols.Where(symbol => symbol is { Role: SymbolRole.Shape, Value: null })
                    .Select(symbol => (symbol.Name, symbol.Name is "minimum" or "growth" ? 0.125 : 1.25)),
            ];
            family = shapes.Aggregate(family, (set, shape) => set.Fix(shape.Name, shape.Value));
            string code = export(WorkedDerivation.Of(family));
            script.Append(code);
            foreach (string link in code.Split('\n')[1]["# Links: ".Length..^1].Split(", "))
            {
                (GlmFit fit, double[] y) = FirstFit(family, link);
                string symbols = string.Concat(shapes.Select(shape => $", {shape.Name}={List([shape.Value])}"));
                script
                    .Append(fitting($"{family.Name}(link=\"{link}\"{symbols})", List(y.Select(family.Statistic))))
                    .Append('\n');
                fits.Add(fit);
            }
        }

        File.WriteAllText("script", script.ToString());
        string[] lines = Programs.Run(program, "script").TrimEnd().Split('\n');
        Assert.Equal(fits.Count, lines.Length);
        Assert.All(fits.Zip(lines), pair =>
        {
            (GlmFit fit, string what) = (pair.First, pair.First.Model.ToString());
            double[] theirs =
            [
                .. pair
                    .Second.Trim()
                    .Split(' ')
                    .Select(cell =>
                        cell is "NA" or "nan" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)
                    ),
            ];
            Close.To(theirs[0], fit.Coefficients[0].Estimate, 1e-6, 1e-6, what);
            Close.To(theirs[1], fit.Coefficients[1].Estimate, 1e-6, 1e-6, what);
            Close.To(theirs[2], fit.Coefficients[1].StandardError, 1e-5, what: what + ", error");
            if (!double.IsNaN(theirs[3]))
            {
                Close.To(theirs[3], likelihood(fit), 1e-8, what: what + ", likelihood");
            }
        });
    }

    private static (GlmFit, double[]) FirstFit(Family family, string link)
    {
        var options = new FitOptions { Link = DeclarationLoader.LoadLink(link) };
        foreach (double[] y in Responses.Select(response => Enumerable.Range(0, X.Length).Select(response).ToArray()))
        {
            try
            {
                GlmFit fit = Glm.Fit(
                    "y ~ x",
                    new Table(Column.FromNumbers("x", X), Column.FromNumbers("y", y)),
                    family,
                    options
                );
                if (fit is { Warnings: [], Deviance: not null })
                {
                    return (fit, y);
                }
            }
            catch (GlmInputException)
            {
                // The next response may lie in the support.
            }
        }

        throw new InvalidOperationException($"No response suits {family.Name} under {link}.");
    }
}
