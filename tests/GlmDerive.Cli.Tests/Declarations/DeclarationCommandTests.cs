using System.Globalization;
using System.Text;
using System.Text.Json;
using GlmDerive.Cli.Tests.Derivations;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Declarations;

[Collection(nameof(Scratch))]
public sealed class DeclarationCommandTests : IDisposable
{
    private const string Counts = """
        family    Counts
        response  y in integers [0, inf)
        parameter rate in (0, inf)
        pmf       rate^y * exp(-rate) / y!

        """;

    private const string Natural = "link Natural\nmean m in (0, inf)\nfunction ln(m)\n";
    private const string Dobson =
        "fit dobson.csv --formula 'counts ~ factor(outcome) + factor(treatment)' --format json";

    private readonly Scratch scratch = new();

    public void Dispose()
    {
        TestCache.Use();
        scratch.Dispose();
    }

    [Theory]
    [InlineData("--family poison", "There is no family 'poison'. Did you mean poisson?")]
    [InlineData("--family gausian", "Did you mean gaussian?")]
    [InlineData(
        "--family logistic-regression",
        "It resembles the logit link. That is the default link of binomial, bernoulli,"
    )]
    [InlineData("--family logit", "logit is a link. That is the default link of binomial, bernoulli,")]
    [InlineData("--family probit", "probit is a link. A fit takes it with --link probit")]
    [InlineData("--family studnet-t", "Did you mean student-t?")]
    [InlineData("--family skew", "Did you mean skew-normal?")]
    [InlineData("--family binom", "Did you mean binomial?")]
    [InlineData("--family negbinomial", "Did you mean negative-binomial?")]
    [InlineData("--family quasi", "Did you mean quasi-poisson or quasi-binomial?")]
    [InlineData("--family count", "Did you mean poisson, ")]
    [InlineData("--family cox", "There is no family 'cox'. `glmderive families` lists")]
    [InlineData("--family Counts", "Did you mean Counts.family?")]
    [InlineData("--family Cuonts.family", "There is no file Cuonts.family. Did you mean Counts.family?")]
    [InlineData("--family gamma.family", "Did you mean gamma?")]
    [InlineData("--family nowhere/Counts.family", "There is no file nowhere/Counts.family.")]
    [InlineData("--family dobson.csv", "ends in .family")]
    [InlineData("--family poisson --link lgo", "There is no link 'lgo'. Did you mean log?")]
    [InlineData("--family poisson --link 'log(rate)'", "log(lambda)")]
    public void A_name_that_is_not_found_gets_the_nearest(string options, string message)
    {
        File.WriteAllText("Counts.family", Counts);
        Scratch.Run($"{Dobson} {options}").IsRefused(message);
    }

    [Theory]
    [InlineData("--family INVERSE.gaussian --link Inverse_Squared", "InverseGaussian", "inverse-squared")]
    [InlineData("--family poisson --link canonical", "Poisson", "canonical")]
    [InlineData("--family weibull --link 'log( scale )'", "Weibull", "log(scale)")]
    public void A_built_in_name_may_be_spelt_loosely(string options, string family, string link)
    {
        JsonElement fit = Scratch.Run($"{Dobson} {options}").Json;
        Assert.Equal((family, link), (fit.GetProperty("family").GetString(), fit.GetProperty("link").GetString()));
    }

    [Fact]
    public void A_family_fits_with_the_link_beside_it_and_its_model_outlives_both_files()
    {
        Directory.CreateDirectory("own");
        File.WriteAllText("own/Counts.family", Counts + "links natural, other\n", Encoding.Unicode);
        File.WriteAllText("own/Natural.link", Natural);
        File.WriteAllText("own/Other.link", "link Other\nmean m in (0, inf)\nfunction sqrt(m)\n");
        File.WriteAllText("own/Broken.link", "link (");

        // Dobson's figures, as R's example(glm) prints them.
        JsonElement fit = Scratch
            .Run($"{Dobson} --family own/Counts.family --save model.json --report report.html")
            .Json;
        Close.To(5.129141, fit.GetProperty("deviance").GetDouble(), 1e-6);
        Assert.Contains("The natural link", File.ReadAllText("report.html"), StringComparison.Ordinal);
        Directory.Delete("own", recursive: true);
        Close.To(
            21,
            double.Parse(
                Scratch.Run("predict model.json dobson.csv --format csv").Cells[1][0],
                CultureInfo.InvariantCulture
            ),
            1e-7
        );
    }

    [Fact]
    public void A_second_run_compiles_nothing_and_repeats_the_warnings_under_its_own_path()
    {
        Environment.SetEnvironmentVariable(TestCache.Variable, Path.GetFullPath("cache"));
        File.WriteAllText("Counts.family", Counts + "known unused in (0, 1) = 0.5\n");
        File.Copy("Counts.family", "Copy.family");
        Outcome first = Scratch.Run($"{Dobson} --family Counts.family");
        string entry = Directory.GetFiles("cache").Single();
        File.SetLastWriteTimeUtc(entry, DateTime.UnixEpoch);
        Outcome second = Scratch.Run($"{Dobson} --family Copy.family");
        Assert.Matches(@"^Counts\.family\(5,\d+\): warning GLM", first.Error);
        Assert.Equal((first.Text, first.Error.Replace("Counts.family", "Copy.family")), (second.Text, second.Error));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(entry));
    }

    [Theory]
    [InlineData("derive Bad.family")]
    [InlineData("eval Bad.family dobson.csv")]
    [InlineData(Dobson + " --family Bad.family")]
    public void A_mistake_is_reported_as_a_compiler_would(string line)
    {
        File.WriteAllText("Bad.family", Counts.Replace("exp(-rate)", "exp(-rat)"));
        Outcome outcome = Scratch.Run(line);
        outcome.IsRefused("'rat'");
        Assert.StartsWith("Bad.family(4,25): error GLM", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--output out.tex", "out.tex", "latex")]
    [InlineData("--output out.MD", "out.MD", "markdown")]
    [InlineData("--output out.html", "out.html", "html")]
    [InlineData("--output out.cs", "out.cs", "csharp")]
    [InlineData("--output handout", "handout", "text")]
    [InlineData("--output out.txt --format md", "out.txt", "markdown")]
    public void Derive_writes_a_file_in_the_format_of_its_ending(string options, string file, string format)
    {
        Assert.Equal("", Scratch.Run($"derive poisson {options}").Text);
        Assert.Equal(Scratch.Run($"derive poisson --format {format}").Text, File.ReadAllText(file));
    }

    [Fact]
    public void Derive_replaces_no_declaration_and_writes_no_PDF()
    {
        File.WriteAllText("Counts.family", Counts);
        Scratch.Run("derive Counts.family --output Counts.family").IsRefused("which this command reads");
        Scratch.Run("derive poisson --output handout.pdf").IsRefused("a browser prints to PDF");
    }

    [Fact]
    public void Eval_gives_a_row_for_each_point_and_takes_a_symbols_default()
    {
        File.WriteAllText("points.csv", "note,y,p\na,1,0.25\nb,,0.5\n");
        string[][] cells = Scratch.Run("eval binomial points.csv --format csv").Cells;
        Assert.Equal(["mean", "variance", "log_density", "scaled_deviance"], cells[0]);
        Assert.All(cells[1].Zip([0.25, 0.1875, Math.Log(0.25), -2 * Math.Log(0.25)]), pair =>
            Close.To(pair.Second, double.Parse(pair.First, CultureInfo.InvariantCulture), 1e-13)
        );
        Assert.Equal(["", "", "", ""], cells[2]);
        Assert.Contains("-1.3862944", Scratch.Run("eval binomial points.csv").Text, StringComparison.Ordinal);

        File.WriteAllText("points.csv", "y,mu\n2,3\n");
        JsonElement quasi = Scratch.Run("eval quasi-poisson points.csv --format json").Json.GetProperty("rows")[0];
        Assert.Equal(
            (3, JsonValueKind.Null),
            (quasi.GetProperty("variance").GetDouble(), quasi.GetProperty("logDensity").ValueKind)
        );
    }

    [Theory]
    [InlineData("y,rate\n1,2\n", "no column 'shape'", "y, rate, shape")]
    [InlineData("y,rate,shape\n1,2,3\n1,-2,3\n", "points.csv, line 3", "'rate'")]
    [InlineData("y,rate,shape\n1,2,3\n1,2,3\n1,two,3\n", "line 4", "'two'")]
    [InlineData("y,rate,shape\n", "points.csv", "no rows")]
    public void Eval_says_which_point_it_cannot_take(string points, string place, string cause)
    {
        File.WriteAllText("points.csv", points);
        Scratch.Run("eval gamma points.csv").IsRefused(place, cause);
    }

    [Fact]
    public void New_writes_declarations_that_derive_cleanly_and_replaces_nothing()
    {
        Assert.Contains("glmderive derive my-times.family", Scratch.Run("new my-times").Text, StringComparison.Ordinal);
        Outcome derived = Scratch.Run("derive my-times.family --format json");
        Assert.Equal(
            ("MyTimes", "mu^2", ""),
            (
                derived.Json.GetProperty("family").GetString(),
                derived.Json.GetProperty("varianceFunction").GetString(),
                derived.Error
            )
        );
        Assert.NotEmpty(Scratch.Run("new Soft.link").Text);
        Assert.Equal(
            "ln(1 + exp(eta))",
            Scratch.Run("derive Soft.link --format json").Json.GetProperty("inverse").GetString()
        );

        File.WriteAllText("my-times.family", "mine");
        Scratch.Run("new my-times").IsRefused("exists already");
        Assert.Equal("mine", File.ReadAllText("my-times.family"));
        Scratch.Run("new 2nd").IsRefused("Start with a letter");
    }

    [Fact]
    public void The_template_names_every_function()
    {
        Assert.NotEmpty(Scratch.Run("new Any").Text);
        Assert.Empty(Algebra.MathFunction.ByName.Keys.Except(File.ReadAllText("Any.family").Split(' ', '\n')));
    }

    [Fact]
    public void Families_lists_what_the_folder_holds()
    {
        Assert.Equal(
            CatalogueTests.FamilyNames,
            Scratch.Run("families --format csv").Cells.Skip(1).Select(row => row[0]).Order(StringComparer.Ordinal)
        );
        Assert.Equal(
            CatalogueTests.Names("*.link").Length,
            Scratch.Run("families --format json").Json.GetProperty("links").GetArrayLength()
        );
        Assert.Equal(
            CatalogueTests.Names("*.family").Except(CatalogueTests.FamilyNames),
            Scratch
                .Run("families --format json")
                .Json.GetProperty("distributions")
                .EnumerateArray()
                .Select(entry => entry.GetProperty("name").GetString()!)
                .Order(StringComparer.Ordinal)
        );
        Assert.Matches(@"tweedie +Amounts[^;]*Link\s+log;\s+needs\s+--set\s+p=VALUE", Scratch.Run("families").Text);
    }
}
