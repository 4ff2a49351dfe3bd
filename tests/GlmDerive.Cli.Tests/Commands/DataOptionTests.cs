using System.Text;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class DataOptionTests : IDisposable
{
    private const string Model = "--formula 'y ~ g + x' --family poisson --format csv";

    private readonly Scratch scratch = new();

    public DataOptionTests() =>
        File.WriteAllText("clean.csv", "g,x,y\nŁódź,1250,3\nb,2500,7\nŁódź,5000,12\nb,1100,2\n");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_options_settle_a_file_for_fit_and_for_predict()
    {
        const string Options = "--delimiter : --decimal comma --encoding windows-1250 --header-row 2";
        File.WriteAllBytes(
            "odd.txt",
            CodePagesEncodingProvider
                .Instance.GetEncoding(1250)!
                .GetBytes("a:b:c\ng:x:y\nŁódź:1.250:3\nb:2.500:7\nŁódź:5.000:12\nb:1.100:2\n")
        );

        Assert.Equal(Run($"fit clean.csv {Model} --save model.json").Text, Run($"fit odd.txt {Model} {Options}").Text);
        Assert.Equal(Run("predict model.json clean.csv").Text, Run($"predict model.json odd.txt {Options}").Text);
    }

    [Fact]
    public void A_row_of_bare_delimiters_keeps_its_place_among_the_predictions()
    {
        File.WriteAllText("new.csv", "g,x\nb,2500\n,\n\nb,1100\n,\n");
        _ = Run($"fit clean.csv {Model} --save model.json").Text;
        string[][] all = Run("predict model.json clean.csv --format csv").Cells;

        Assert.Equal([all[0], all[2], ["", "", "", ""], all[4]], Run("predict model.json new.csv --format csv").Cells);
    }

    [Fact]
    public void Named_markers_drop_their_rows_and_a_stray_text_suggests_naming_it()
    {
        File.WriteAllText("marked.csv", File.ReadAllText("clean.csv") + "b,?,4\nb,900,-999\n");

        Run($"fit marked.csv {Model}").IsRefused("'?'", "--missing");
        Assert.Equal(
            Run($"fit clean.csv {Model}").Text,
            Run($"fit marked.csv --missing ? --missing -999 {Model}").Text
        );
    }

    [Theory]
    [InlineData($"fit parts {Model} --save parts/a.csv")]
    [InlineData($"fit parts {Model} --rows parts/../parts/more/b")]
    [InlineData($"fit parts {Model} --report linked.txt")]
    [InlineData("predict parts/model.json parts --output parts/a.csv")]
    public void An_output_may_not_replace_a_part(string line)
    {
        string rows = File.ReadAllText("clean.csv");
        Directory.CreateDirectory("parts/more");
        string[] parts = ["parts/a.csv", "parts/more/b", "linked.txt"];
        Array.ForEach(parts, part => File.WriteAllText(part, rows));
        File.CreateSymbolicLink("parts/c.csv", Path.GetFullPath("linked.txt"));

        // A model is no part, and may be saved again.
        _ = Run($"fit parts {Model} --save parts/model.json").Text;
        _ = Run($"fit parts {Model} --save parts/model.json").Text;

        Run(line).IsRefused("which this command reads");
        Assert.All(parts, part => Assert.Equal(rows, File.ReadAllText(part)));
    }

    [Theory]
    [InlineData("-")]
    [InlineData("/dev/stdin")]
    public void An_output_may_not_replace_the_file_behind_standard_input(string input)
    {
        string rows = File.ReadAllText("clean.csv");
        _ = Run($"fit clean.csv {Model} --save model.json").Text;

        Assert.Equal((2, 0), (Predict("clean.csv"), Predict("other.csv")));
        Assert.Equal(rows, File.ReadAllText("clean.csv"));

        int Predict(string output)
        {
            string line = $"dotnet \"$0\" predict model.json {input} --output {output} < clean.csv 2> errors.txt";
            using var shell = System.Diagnostics.Process.Start("sh", ["-c", line, typeof(Tool).Assembly.Location]);
            shell.WaitForExit();
            return shell.ExitCode;
        }
    }

    [Theory]
    [InlineData("--delimiter ab", "--delimiter takes one character")]
    [InlineData("--delimiter 7", "no part of a number")]
    [InlineData("--decimal x", "a point or a comma")]
    [InlineData("--encoding runes", "There is no encoding 'runes'")]
    [InlineData("--header-row 99", "no rows from 99 on")]
    [InlineData("--sheet 1", "not a workbook")]
    public void An_option_that_cannot_apply_is_refused(string option, string message) =>
        Run($"fit clean.csv {Model} {option}").IsRefused(message);
}
