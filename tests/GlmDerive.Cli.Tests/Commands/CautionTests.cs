namespace GlmDerive.Cli.Tests.Commands;

/// <summary>Fits that are right as asked, but that a user of R may misread, say so; their neighbours do not.</summary>
[Collection(nameof(Scratch))]
public sealed class CautionTests : IDisposable
{
    private const string Lung = "likelihood/lung.csv --formula 'Surv(time, status) ~ age'",
        Miners = "likelihood/miners.csv --family ordinal --weights men",
        Births = "birthwt.csv --family binomial";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(
        "precision-weights",
        $"{Lung} --weights sex --family lognormal",
        $"{Lung} --weights sex --family weibull"
    )]
    [InlineData("few-clusters", $"{Lung} --family weibull --cluster sex", $"{Lung} --family weibull --cluster age")]
    [InlineData(
        "level-order",
        $"{Miners} --formula 'disease ~ years'",
        $"{Miners} --formula \"factor(disease, levels = c('normal', 'mild', 'severe')) ~ years\""
    )]
    [InlineData("small-groups", $"{Births} --formula 'low ~ smoke | age'", $"{Births} --formula 'low ~ smoke | race'")]
    [InlineData(
        "small-groups",
        $"{Births} --formula 'low ~ smoke | age'",
        "birthwt.csv --family poisson --formula 'low ~ smoke | age'"
    )]
    public void A_warning_comes_only_where_it_is_due(string code, string due, string notDue)
    {
        static IEnumerable<string?> Codes(string fit) =>
            Scratch
                .Run($"fit {fit} --format json")
                .Json.GetProperty("warnings")
                .EnumerateArray()
                .Select(warning => warning.GetProperty("code").GetString());

        Assert.Contains(code, Codes(due));
        Assert.DoesNotContain(code, Codes(notDue));
    }

    [Fact]
    public void A_ratio_is_qualified_where_its_column_is_in_another_part_too()
    {
        const string Qualification = "Each holds the other parts fixed";
        static string Summary(string shape) =>
            Scratch
                .Run(
                    $"fit likelihood/lung.csv --family weibull --exponentiate --formula 'Surv(time, status) ~ sex; k ~ {shape}'"
                )
                .Text.ReplaceLineEndings(" ");

        Assert.Contains(Qualification, Summary("sex"), StringComparison.Ordinal);
        Assert.DoesNotContain(Qualification, Summary("age"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--formula 'low ~ cluster(race)'", "--cluster")]
    [InlineData("--formula 'low ~ frailty(race)'", "(1 | g)")]
    [InlineData("--formula 'low ~ age' --penalty lasso --trace", "Leave out --trace")]
    [InlineData("--formula 'low ~ absent' --groups g.csv", "--groups writes")]
    public void A_refusal_says_what_to_write(string options, string advice) =>
        Scratch.Run($"fit {Births} {options}").IsRefused(advice);

    public void Dispose() => scratch.Dispose();
}
