using System.Text.Json;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class SubsetCommandTests : IDisposable
{
    private const string Fit =
        "fit t.csv --formula y~band --family normal --define band=x>2 --subset year==2024 --weights 1/x";

    private readonly Scratch scratch = new();

    public SubsetCommandTests() =>
        File.WriteAllText(
            "t.csv",
            "id,y,x,year\n01,100,1,2023\n02,1,1,2024\n03,4,2,2024\n04,100,0,2023\n05,6,4,2024\n06,8,4,2024\n"
        );

    /// <summary>The bands' weighted means are (1 + 4/2)/1.5 = 2 and 7.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("--stream")]
    public void A_subset_definitions_and_weights_reach_the_fit_and_all_that_it_writes(string how)
    {
        JsonElement fit = Run($"{Fit} {how} --format json --save m.json --rows rows.csv --report r.html").Json;

        Assert.Equal(
            [2, 5],
            fit.GetProperty("coefficients")
                .EnumerateArray()
                .Select(c => Math.Round(c.GetProperty("estimate").GetDouble(), 9))
        );
        Assert.Equal(
            ("year==2024", "band=x>2"),
            (fit.GetProperty("subset").GetString(), fit.GetProperty("definitions")[0].GetString())
        );
        Assert.Equal(["id", "02", "03", "05", "06"], Outcome.Split(File.ReadAllText("rows.csv")).Select(row => row[0]));
        Assert.All(
            [File.ReadAllText("r.html"), File.ReadAllText("m.json"), Run(Fit).Text],
            text => Assert.Contains("year==2024", text, StringComparison.Ordinal)
        );
        Assert.Equal(
            ["id", "05", "06"],
            Run("predict m.json t.csv --subset band --keep id --format csv").Cells.Select(row => row[0])
        );
        Assert.Equal(
            fit.GetProperty("deviance").GetDouble(),
            Run("validate m.json t.csv --subset year==2024 --format json").Json.GetProperty("deviance").GetDouble(),
            9
        );
    }

    [Fact]
    public void Compare_reads_the_rows_that_the_models_were_fitted_to()
    {
        Assert.Equal(0, Run(Fit.Replace("y~band", "y~1", StringComparison.Ordinal) + " --save a.json").Status);
        Assert.Equal(0, Run(Fit + " --save b.json").Status);
        File.WriteAllLines(
            "fitted.csv",
            File.ReadLines("t.csv").Where(line => !line.EndsWith("2023", StringComparison.Ordinal))
        );

        Assert.Equal(
            Run("compare a.json b.json --data fitted.csv").Text,
            Run("compare a.json b.json --data t.csv").Text
        );
    }

    [Fact]
    public void A_refusal_in_a_subset_names_the_files_own_line() =>
        Run("fit t.csv --formula 'y~log(x)' --family normal --subset year==2023").IsRefused("t.csv, line 5");

    public void Dispose() => scratch.Dispose();
}
