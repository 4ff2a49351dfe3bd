using System.Text.Json.Nodes;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

/// <summary>Published data sets against R, and hard inputs against high precision, through every solver.</summary>
public sealed class ReferenceFitTests
{
    private static readonly string[] Irregularities = ["aliased", "separation", "boundary"];

    public static TheoryData<string, Solver> Fits()
    {
        TheoryData<string, Solver> fits = [];
        foreach ((string name, ReferenceCase reference) in ReferenceCase.All.Where(pair => !pair.Value.IsRefused))
        {
            foreach (
                Solver solver in reference["--solver"] is { } chosen
                    ? [Enum.Parse<Solver>(chosen, ignoreCase: true)]
                    : Enum.GetValues<Solver>()
            )
            {
                fits.Add(name, solver);
            }
        }

        return fits;
    }

    public static TheoryData<string> Refusals() =>
        [.. ReferenceCase.All.Where(pair => pair.Value.IsRefused).Select(pair => pair.Key)];

    [Theory]
    [MemberData(nameof(Fits))]
    public void Gives_the_reference_figures(string name, Solver solver)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        GlmFit fit = reference.Fit(solver);

        CheckWarnings(reference, fit);
        foreach ((string key, JsonNode? expected) in reference.Json["expect"]!.AsObject())
        {
            Compare(
                key,
                expected,
                Figure(key, reference, fit),
                reference.Tolerance,
                key.Contains("eviance", StringComparison.Ordinal) ? 1e-8 * (((double?)expected ?? 1) == 0 ? 1 : 0) : 0
            );
        }

        foreach ((string key, JsonNode? expected) in reference.Json["rows"]?.AsObject() ?? [])
        {
            Compare(
                key,
                expected,
                fit.Rows().Select(row => (object?)RowFigure(key, row)).ToList(),
                reference.Tolerance,
                1e-8
            );
        }
    }

    [Theory]
    [MemberData(nameof(Refusals))]
    public void Refuses_bad_input_by_name(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        string message = Assert.Throws<GlmInputException>(() => reference.Fit(Solver.Auto)).Message;
        Assert.All(
            reference.Words("mentions"),
            word => Assert.Contains(word, message, StringComparison.OrdinalIgnoreCase)
        );
    }

    private static void CheckWarnings(ReferenceCase reference, GlmFit fit)
    {
        string[] due = reference.Words("warnings");
        Assert.Equal(
            due.Order(),
            fit.Warnings.Select(warning => warning.Code)
                .Where(code => reference.Json["warnings"] is not null || Irregularities.Contains(code))
                .Order()
        );
        Assert.Equal(!due.Contains("separation"), fit.Converged);
        Assert.All(
            reference.Words("mentions"),
            word => Assert.Contains(word, string.Join(' ', fit.Warnings), StringComparison.Ordinal)
        );
    }

    private static object? Figure(string key, ReferenceCase reference, GlmFit fit)
    {
        double level = ReferenceCase.Number(reference["--level"] ?? "0.95");
        return key switch
        {
            "coefficients" => fit
                .Coefficients.Zip(
                    fit.Intervals(
                        reference["--intervals"] == "profile" ? IntervalMethod.Profile : IntervalMethod.Wald,
                        level
                    ),
                    (c, i) =>
                        (object)
                            new
                            {
                                c.Name,
                                c.Estimate,
                                c.StandardError,
                                c.PValue,
                                Limit = c.Limit switch
                                {
                                    null => null,
                                    CoefficientLimit.PositiveInfinity => "inf",
                                    CoefficientLimit.NegativeInfinity => "-inf",
                                    _ => "undetermined",
                                },
                                i.Lower,
                                i.Upper,
                                i.Ratio,
                                i.RatioLower,
                                i.RatioUpper,
                            }
                )
                .ToList(),
            "nuisance" => fit.Nuisance is { } symbol
                ? new Dictionary<string, double?> { [symbol.Name] = symbol.Value }
                : [],
            "nuisanceStandardErrors" => new Dictionary<string, double?>
            {
                [fit.Nuisance!.Name] = fit.Nuisance.StandardError,
            },
            "terms" => fit.TestTerms(),
            "estimates" => reference.Each("--estimate").Select(expression => fit.Estimate(expression, level)).ToList(),
            _ => Member(fit, key),
        };
    }

    private static double? RowFigure(string key, RowDiagnostics? row) =>
        key switch
        {
            "fitted" => row?.Fitted,
            "residual_deviance" => row?.DevianceResidual,
            "residual_pearson" => row?.PearsonResidual,
            "residual_standardized" => row?.StandardizedResidual,
            "leverage" => row?.Leverage,
            "cooks_distance" => row?.CooksDistance,
            _ => throw new ArgumentException(key),
        };

    private static object? Member(object owner, string key) =>
        owner is Dictionary<string, double?> map
            ? map[key]
            : owner
                .GetType()
                .GetProperties()
                .Single(property => property.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                .GetValue(owner);

    private static void Compare(string what, JsonNode? expected, object? actual, double tolerance, double slack)
    {
        switch (expected)
        {
            case null:
                Assert.True(actual is null or Dictionary<string, double?>, $"{what} is {actual}, expected null");
                break;
            case JsonArray items:
                object?[] found = [.. ((System.Collections.IEnumerable)actual!).Cast<object?>()];
                Assert.True(
                    found.Length == items.Count || (what == "trace" && found.Length > items.Count),
                    $"{what} has {found.Length} entries, expected {items.Count}"
                );
                for (int index = 0; index < items.Count; index++)
                {
                    Compare($"{what} #{index}", items[index], found[index], tolerance, slack);
                }

                break;
            case JsonObject record:
                // An estimate near 0 is judged against its standard error.
                double spread = tolerance * ((double?)record["standardError"] ?? 1e-3);
                foreach ((string key, JsonNode? value) in record)
                {
                    Compare(
                        $"{what} {key}",
                        value,
                        Member(actual!, key),
                        tolerance,
                        key is "estimate" or "lower" or "upper" ? spread : slack
                    );
                }

                if (record.Count == 1 && record.ContainsKey("name"))
                {
                    Assert.NotNull(Member(actual!, "limit"));
                }

                break;
            case JsonValue text when text.TryGetValue(out string? words):
                Assert.Equal(words, actual);
                break;
            default:
                // A p-value's relative error is about |ln p| times that of its statistic.
                double number = (double)expected,
                    share = what.EndsWith("pValue", StringComparison.Ordinal)
                        ? 10 * Math.Max(1, -Math.Log(number + 1e-300))
                        : 1;
                Close.To(
                    number,
                    actual is null ? null : Convert.ToDouble(actual, System.Globalization.CultureInfo.InvariantCulture),
                    share * tolerance,
                    slack + 1e-300,
                    what
                );
                break;
        }
    }
}
