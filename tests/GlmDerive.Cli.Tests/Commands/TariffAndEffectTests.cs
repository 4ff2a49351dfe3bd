using System.Text.Json;
using GlmDerive.Testing;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class TariffAndEffectTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void A_tariff_goes_to_a_file_as_csv()
    {
        _ = Run("fit motor.csv --family poisson --formula 'Claims ~ Age + offset(log(Holders))' --save m.json").Text;

        Assert.Equal("", Run("tariff m.json motor.csv --output rates").Text);

        Assert.Equal(Run("tariff m.json motor.csv --format csv").Text, File.ReadAllText("rates"));
        Run("tariff m.json motor.csv --output motor.csv").IsRefused("would replace");
    }

    [Theory]
    [InlineData("tariff m.json motor.csv")]
    [InlineData("validate m.json motor.csv --by Group")]
    [InlineData("effects m.json motor.csv --of Group")]
    public void An_unseen_level_is_refused_with_the_flag_that_skips_it(string line)
    {
        _ = Run(
            "fit motor.csv --family poisson --formula 'Claims ~ factor(District) + Group' --subset 'District < 4' "
                + "--save m.json"
        ).Text;

        Run(line).IsRefused("'4'", "--skip-unseen-levels");
        Outcome skipped = Run($"{line} --skip-unseen-levels --format csv");
        Assert.Equal(Run($"{line} --subset 'District < 4' --format csv").Text, skipped.Text);
        Assert.Contains("(unseen-level): 16 of 64 rows", skipped.Error, StringComparison.Ordinal);
    }

    /// <summary>From survival::survreg, with the delta method over its joint covariance.</summary>
    [Fact]
    public void Survival_at_a_time_is_standardised()
    {
        _ = Run(
            "fit likelihood/lung.csv --family weibull --formula 'Surv(time, status) ~ age + factor(sex)' --save m.json"
        ).Text;

        JsonElement effects = Run("effects m.json likelihood/lung.csv --of sex --survival-at 365 --format json").Json;

        JsonElement[] rows = [.. effects.GetProperty("means").EnumerateArray(), effects.GetProperty("contrasts")[0]];
        (double Estimate, double Error)[] expected =
        [
            (0.3637826329059, 0.0348383056502),
            (0.5423718895931, 0.0456080046943),
            (0.1785892566872, 0.0571016596612),
        ];
        Assert.All(rows.Zip(expected), row =>
        {
            Close.To(row.Second.Estimate, row.First.GetProperty("estimate").GetDouble(), 1e-7);
            Close.To(row.Second.Error, row.First.GetProperty("standardError").GetDouble(), 1e-6);
        });
    }

    public void Dispose() => scratch.Dispose();
}
