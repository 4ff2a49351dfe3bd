namespace GlmDerive.Package.Tests;

/// <summary>What the package's build files do for a project.</summary>
public partial class PackageTests
{
    [Fact]
    public void A_declaration_that_is_replaced_by_an_older_one_or_deleted_leaves_no_stale_build()
    {
        string project = feed.NewProject(
            "Stale",
            "GlmDerive",
            ("Tries.family", Geometric.Replace("Geometric", "Tries")),
            ("Program.cs", "Console.WriteLine(new TriesFamily());")
        );
        string declaration = Path.Combine(project, "Tries.family");
        DateTime written = File.GetLastWriteTimeUtc(declaration);
        string original = File.ReadAllText(declaration);
        Feed.Run(project, "dotnet", "build");

        Replace(original.Replace("(1 - p)", "(1 - q)"));
        Assert.Contains("error GLM005", Feed.Run(project, succeeds: false, "dotnet", "build", "--no-restore"));

        Replace(original);
        Feed.Run(project, "dotnet", "build", "--no-restore");
        File.Delete(declaration);
        Assert.Contains("'TriesFamily'", Feed.Run(project, succeeds: false, "dotnet", "build", "--no-restore"));

        void Replace(string text)
        {
            File.WriteAllText(declaration, text);
            File.SetLastWriteTimeUtc(declaration, written);
        }
    }

    [Fact]
    public void A_project_for_an_older_framework_or_language_is_told_so()
    {
        string project = feed.NewProject(
            "Old",
            "GlmDerive",
            ("Geometric.family", Geometric),
            ("Program.cs", "return;")
        );

        Assert.Contains(
            "need C# 12 or later",
            Feed.Run(project, succeeds: false, "dotnet", "build", "-p:LangVersion=10")
        );
        Assert.DoesNotContain("need C# 12", Feed.Run(project, "dotnet", "build", "--no-restore", "-p:LangVersion=12"));

        // Restoring for that framework needs none of its own packs.
        string file = Path.Combine(project, "Old.csproj");
        File.WriteAllText(file, File.ReadAllText(file).Replace("net10.0", "net8.0"));
        Assert.Contains(
            "NU1202",
            Feed.Run(
                project,
                succeeds: false,
                "dotnet",
                "restore",
                "-p:DisableImplicitFrameworkReferences=true",
                "-p:UseAppHost=false"
            )
        );
    }
}
