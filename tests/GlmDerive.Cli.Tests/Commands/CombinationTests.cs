using System.Globalization;
using System.Text.Json;
using GlmDerive.Cli.Tests.Exports;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>
/// Draws a family, parts, terms, a penalty, weights and an output. Each draw obeys the laws or is clearly refused.
/// GLMDERIVE_DRAWS sets how many there are.
/// </summary>
[Collection(nameof(Scratch))]
public sealed class CombinationTests : IDisposable
{
    private const int Rows = 150;

    /// <summary>The first three have their canonical link.</summary>
    private static readonly (string Response, string Family, string[] Parts)[] Responses =
    [
        ("count", "poisson", ["zi ~ 1", "hurdle ~ x", "zi ~ g"]),
        ("real", "normal", ["variance ~ z", "variance ~ s(z, k = 4)"]),
        ("flag", "binomial", []),
        ("flag", "binomial --link cloglog", []),
        ("count", "negative-binomial", ["zi ~ 1", "k ~ g"]),
        ("count", "quasi-poisson", []),
        ("I(count + 1)", "zero-truncated-poisson", []),
        ("I(amount*flag)", "tweedie --set p=1.5", []),
        ("amount", "gamma --link log", ["shape ~ x"]),
        ("amount", "lognormal --truncate-below 0.01", ["sigma ~ g"]),
        ("share", "beta", ["phi ~ z"]),
        ("real", "student-t --set nu=5", ["sigma ~ x"]),
        ("Surv(amount, flag)", "weibull", ["k ~ g"]),
        ("factor(grade)", "ordinal", []),
        ("factor(grade)", "multinomial", []),
    ];

    private static readonly string[] Terms =
    [
        "x",
        "g",
        "x:g",
        "poly(z, 2)",
        "ns(z, 2)",
        "cut(z, 3)",
        "I(2*x)",
        "offset(z/4)",
        "s(z, k = 5)",
        "te(x, z, k = 3)",
        "(1 | h)",
        "(1 + x | h)",
    ];

    private static readonly string[] Outputs =
    [
        "--terms",
        "--intervals wald --exponentiate",
        "--intervals profile",
        "--report r.html",
        "--rows r.csv",
        "--format markdown",
        "--format latex",
        "--groups g.csv",
        "--trace",
    ];

    private readonly Scratch scratch = new();

    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.Parse(Environment.GetEnvironmentVariable("GLMDERIVE_DRAWS") ?? "60", CultureInfo.InvariantCulture)
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_draw_obeys_the_laws_or_is_refused(int seed)
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        File.WriteAllLines(
            "d.csv",
            Enumerable
                .Range(0, Rows)
                .Select(row => Line(random, row))
                .Prepend("x,z,g,h,w,count,real,flag,amount,share,grade")
        );
        var (response, family, parts) = Any(Responses);
        string terms =
                string.Join(" + ", Enumerable.Range(0, random.Next(1, 4)).Select(_ => Any(Terms)).Distinct())
                + Any("", "", "", "", "", " | h"),
            part = parts.Length > 0 && random.Next(3) == 0 ? "; " + Any(parts) : "",
            weights = Any("", "", "--weights w"),
            options = Any(
                "",
                "",
                "",
                "",
                "--penalty lasso --folds 3",
                "--penalty ridge --lambda 0.1",
                "--cluster h",
                "--reml",
                "--subset 'z < 0.9'"
            ),
            fit = $"fit d.csv --formula '{response} ~ {terms}{part}' --family {family} {weights} {options}";

        Outcome result = Run($"{fit} --format json --save model.json");
        Run($"{fit} {Any(Outputs)}");
        if (result.Status != 0)
        {
            return;
        }

        foreach (
            (JsonElement held, JsonElement streamed) in Estimates(result)
                .Zip(Estimates(Run($"{fit} --format json --stream")))
        )
        {
            Close.To(Number(held) ?? 0, Number(streamed) ?? 0, 1e-4, 1e-5, fit);
        }

        Run("validate model.json d.csv --subset 'z < 0.9'");
        Run("simulate model.json d.csv --subset 'z < 0.9'");
        if (Run("predict model.json d.csv --skip-unseen-levels").Status != 0)
        {
            return;
        }

        var saved = SavedFit.Of("d.csv");
        if (Run("export model.json --to sql --dialect sqlite --table t").Status == 0)
        {
            saved.AgreesIn("sqlite", new Microsoft.Data.Sqlite.SqliteConnection("Data Source=:memory:"));
        }

        // Under a canonical link the intercept's score is the sum of the residuals.
        bool isPlain =
            part == ""
            && !terms.Contains("| h)", StringComparison.Ordinal)
            && !options.Contains("subset", StringComparison.Ordinal);
        if (
            isPlain
            && Responses[..3].Any(each => each.Family == family)
            && result.Json.GetProperty("converged").GetBoolean()
        )
        {
            (Table rows, Predictions means) = (
                TableFile.Read("d.csv"),
                ModelFile.Load("model.json").Predict(TableFile.Read("d.csv"))
            );
            double Cell(string column, int row) => rows[column].Numbers.Span[row];
            double score = means
                .Index()
                .Sum(row =>
                    (weights == "" ? 1 : Cell("w", row.Index)) * (Cell(response, row.Index) - row.Item.Value) ?? 0
                );
            Close.To(0, score, 0, 1e-4, fit);
        }
    }

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<JsonElement> Estimates(Outcome fit) =>
        fit.Json.GetProperty("coefficients").EnumerateArray().Select(each => each.GetProperty("estimate"));

    private static double? Number(JsonElement figure) =>
        figure.ValueKind == JsonValueKind.Null ? null : figure.GetDouble();

    private static Outcome Run(string line)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        Outcome outcome = Scratch.Run(line, patience.Token);
        Assert.True(
            outcome.Status is 0 or 2 && !(outcome.Output + outcome.Error).Contains("NaN", StringComparison.Ordinal),
            $"{line}\nexit {outcome.Status}: {outcome.Error}"
        );
        return outcome;
    }

    private static string Line(Random random, int row)
    {
        (double x, double z) = (random.NextDouble() - 0.5, random.NextDouble());
        double eta = x + (Math.Sin(4 * z) / 2) + (row % 3 * 0.2) + (Math.Cos(row % 10) / 2),
            real = eta + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.7);
        int count =
            random.Next(5) == 0 ? 0 : MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(real + 0.5));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(row == 17 ? "" : x.ToString("F3", CultureInfo.InvariantCulture))},{z:F3},g{row % 3},h{row % 10},{row % 7 % 4},{count},{real:F3},"
                + $"{(real > 0.3 ? 1 : 0)},{Math.Exp(real):F4},{1 / (1 + Math.Exp(-real)):F4},"
                + $"{Math.Clamp(Math.Round(real), 0, 2)}"
        );
    }
}
