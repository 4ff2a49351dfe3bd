using System.IO.Compression;

namespace GlmDerive.Package.Tests;

/// <summary>The packages, as someone with no checkout uses them.</summary>
public partial class PackageTests(Feed feed) : IClassFixture<Feed>
{
    private const string Geometric = """
        # The number of trials up to the first success.
        family    Geometric
        response  y in integers [1, inf)
        parameter p in (0, 1)
        pmf       p * (1 - p)^(y - 1)
        links     log
        """;

    // With one factor, the fitted means are the groups' own: 2 and 6.
    private const string OwnFamily = """
        using GlmDerive;

        var table = new Table([
            Column.FromNumbers("trials", new double[] { 1, 3, 2, 5, 7, 6 }),
            Column.FromText("group", ["a", "a", "a", "b", "b", "b"]),
        ]);
        GlmFit fit = Glm.Fit("trials ~ group", table, new GeometricFamily());
        double ratio = Math.Exp(fit.Coefficients["groupb"].Estimate!.Value);
        Console.WriteLine($"{fit.Family.GetType().Assembly.GetName().Name} {ratio:F8} {fit.Family.Variance(3)}");
        Console.WriteLine(fit);
        GlmDerive.IO.ModelFile.Save(fit.Model, "model.json");
        GlmModel saved = GlmDerive.IO.ModelFile.Load("model.json", new GeometricFamily());
        Console.WriteLine($"scored {saved.Predict(table)[5].Value:F6}");
        """;

    [Fact]
    public void A_project_fits_with_a_density_of_its_own_and_hears_of_a_mistake_in_it()
    {
        string project = feed.NewProject(
            "Own",
            "GlmDerive",
            ("Geometric.family", Geometric),
            ("Program.cs", OwnFamily)
        );
        Assert.StartsWith("Own 3.00000000 6", Feed.Run(project, "dotnet", "run"));

        File.WriteAllText(Path.Combine(project, "Geometric.family"), Geometric.Replace("(1 - p)", "(1 - q)"));
        Assert.Contains(
            "Geometric.family(5,20): error GLM005: 'q' is not declared.",
            Feed.Run(project, succeeds: false, "dotnet", "build")
        );
    }

    [Fact]
    public void A_trimmed_single_file_runs()
    {
        string project = feed.NewProject(
            "Trimmed",
            "GlmDerive",
            ("Geometric.family", Geometric),
            ("Program.cs", OwnFamily)
        );
        Feed.Run(
            project,
            "dotnet",
            "publish",
            "--self-contained",
            "-p:PublishSingleFile=true",
            "-p:PublishTrimmed=true",
            "-o",
            "out"
        );

        Assert.Matches(
            "(?s)^Trimmed 3.00000000 6.*scored 6.000000",
            Feed.Run(project, Path.Combine(project, "out", "Trimmed"))
        );
    }

    [Fact]
    public void The_promised_lines_compile_and_run()
    {
        const string Program = """
            using GlmDerive;
            using GlmDerive.IO;
            using MathNet.Numerics.LinearAlgebra;

            var lindley = new LindleyFamily();
            double theta = lindley.NaturalParameter(2.5);
            double mu = lindley.Mean(theta);
            double v = lindley.Variance(mu);

            Family weibull = new WeibullFamily(k: 0.8);
            Family counts = new NegativeBinomialFamily();

            Table policies = TableFile.Read("policies.csv");
            GlmFit fit = Glm.Fit("claims ~ age + region + offset(log(exposure))", policies, new PoissonFamily());
            GlmFit cost = Glm.Fit("cost ~ age", TableFile.Read("claims.csv"), new GammaFamily(), new FitOptions { Link = new LogLink(), Weights = "count" });
            Console.WriteLine(fit.Coefficients["age"].Estimate);
            Console.WriteLine(fit.Deviance);
            Console.WriteLine(fit);

            Matrix<double> x = Matrix<double>.Build.Dense(4, 1, 1);
            Vector<double> y = Vector<double>.Build.Dense([1, 1, 1, 0]);
            GlmFit raw = Glm.Fit(x, y, new BernoulliFamily());
            Console.WriteLine($"{lindley.GetType()} {mu:F6} {Math.Exp(fit.Coefficients[1].Estimate!.Value):F6} {Math.Exp(cost.Coefficients[0].Estimate!.Value):F6} {Math.Exp(raw.Coefficients[0].Estimate!.Value):F6}");
            """;
        string project = feed.NewProject(
            "Lines",
            "GlmDerive.IO",
            ("Program.cs", Program),
            ("Lindley.family", File.ReadAllText(Repository.PathOf("families/Lindley.family"))),
            ("policies.csv", "claims,age,region,exposure\n2,0,north,1\n8,1,north,2\n3,0,south,1\n6,1,south,1\n"),
            ("claims.csv", "cost,age,count\n10,0,3\n30,0,1\n50,1,2\n70,1,2\n")
        );

        // By hand: the rates double with age, the weighted mean cost at age 0 is 15, and the odds are 3 to 1.
        Assert.EndsWith(
            "Lines.LindleyFamily 2.500000 2.000000 15.000000 3.000000",
            Feed.Run(project, "dotnet", "run").TrimEnd()
        );
    }

    [Fact]
    public void A_single_file_compiles_a_density_as_it_runs_and_reports_on_the_fit()
    {
        const string Program = """
            using GlmDerive;
            using GlmDerive.Compilation;
            using GlmDerive.Reports;

            var options = new LoadOptions { CacheFolder = "cache" };
            Family family = DeclarationLoader.CompileFamily(File.ReadAllText("density.txt"), options);
            var table = new Table([
                Column.FromNumbers("trials", new double[] { 1, 3, 5, 7 }),
                Column.FromText("group", ["a", "a", "b", "b"]),
            ]);
            GlmFit fit = Glm.Fit("trials ~ group", table, family);
            FitReport report = FitReport.Of(fit, new ReportOptions { Exponentiate = true });
            report.Save("report.html");
            Console.WriteLine($"{report.Plots[0].Title}; {WorkedDerivation.Of(family).ToMarkdown()}");
            """;
        string project = feed.NewProject(
            "Late",
            "GlmDerive.Reports",
            ("density.txt", Geometric),
            ("Program.cs", Program)
        );
        Feed.Run(project, "dotnet", "publish", "--self-contained", "-p:PublishSingleFile=true", "-o", "out");
        Assert.StartsWith(
            "Forest plot; # The Geometric family",
            Feed.Run(project, Path.Combine(project, "out", "Late"))
        );

        // The groups' means are 2 and 6.
        Assert.Contains(">3.000<", File.ReadAllText(Path.Combine(project, "report.html")));
        Assert.Single(Directory.GetFiles(Path.Combine(project, "cache")));
    }

    [Fact]
    public void The_compilers_libraries_are_shipped_to_be_run_and_not_to_be_referenced()
    {
        using ZipArchive package = ZipFile.OpenRead(
            Path.Combine(feed.Folder, $"GlmDerive.Compilation.{feed.Version}.nupkg")
        );
        Assert.Equal(
            [
                "lib/net10.0/GlmDerive.Algebra.dll",
                "lib/net10.0/GlmDerive.Compilation.dll",
                "lib/net10.0/GlmDerive.Compiler.dll",
                "ref/net10.0/GlmDerive.Compilation.dll",
            ],
            package
                .Entries.Select(entry => entry.FullName)
                .Where(name => name.EndsWith(".dll", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void The_tool_installs_and_compiles_a_users_density()
    {
        string folder = feed.NewFolder(
            "tool",
            ("Geometric.family", Geometric),
            ("trials.csv", "trials,group\n1,a\n3,a\n5,b\n7,b\n")
        );
        Feed.Run(
            folder,
            "dotnet",
            "tool",
            "install",
            "GlmDerive.Cli",
            "--version",
            feed.Version,
            "--tool-path",
            "bin",
            "--source",
            feed.Folder
        );

        // ln 3.
        Assert.Contains(
            "groupb,1.09861228",
            Feed.Run(
                folder,
                Path.Combine(folder, "bin", "glmderive"),
                "fit",
                "trials.csv",
                "--formula",
                "trials ~ group",
                "--family",
                "Geometric.family",
                "--format",
                "csv"
            )
        );
    }

    [Theory]
    [InlineData("GlmDerive")]
    [InlineData("GlmDerive.IO")]
    [InlineData("GlmDerive.Compilation")]
    [InlineData("GlmDerive.Reports")]
    [InlineData("GlmDerive.Cli")]
    public void A_package_has_a_readme_docs_symbols_and_a_licence(string name)
    {
        string path = Path.Combine(feed.Folder, $"{name}.{feed.Version}");
        using ZipArchive package = ZipFile.OpenRead(path + ".nupkg"),
            symbols = ZipFile.OpenRead(path + ".snupkg");

        Assert.Subset(
            package.Entries.Select(entry => entry.Name).ToHashSet(),
            new HashSet<string> { "README.md", "LICENSE", name + ".xml" }
        );
        Assert.Contains(symbols.Entries, entry => entry.Name == name + ".pdb");
    }
}
