using System.Text.RegularExpressions;
using GlmDerive.Algebra;
using GlmDerive.Generators;

namespace GlmDerive.Compiler.Tests;

/// <summary>The rules of docs/architecture.md.</summary>
public class ArchitectureTests
{
    [Theory]
    [InlineData(typeof(Expr), "")]
    [InlineData(typeof(DeclarationCompiler), "GlmDerive.Algebra")]
    [InlineData(typeof(DeclarationGenerator), "GlmDerive.Compiler Microsoft.CodeAnalysis")]
    [InlineData(typeof(Glm), "MathNet.Numerics")]
    public void A_layer_uses_only_those_below_it(Type member, string allowed) =>
        Assert.Equal(
            allowed,
            string.Join(
                " ",
                member
                    .Assembly.GetReferencedAssemblies()
                    .Select(assembly => assembly.Name!)
                    .Where(name => !name.StartsWith("System", StringComparison.Ordinal) && name != "netstandard")
                    .Order(StringComparer.Ordinal)
            )
        );

    // A log-linear model is by its definition fitted as a Poisson one, and the variance's power as a gamma one: they
    // make a family, and ask nothing.
    [Fact]
    public void No_code_asks_which_family_it_holds()
    {
        string names = string.Join('|', Corpus.CatalogueNames.Concat(Corpus.DistributionNames));
        Assert.DoesNotContain(
            Sources("src").Concat(Sources("generators")),
            path =>
                Regex.IsMatch(
                    File.ReadAllText(path),
                    $@"(?<!new )\b({names})(Family|Distribution)\b|(==|is|case) ""(?i:{names})"""
                )
        );
    }

    private static IEnumerable<string> Sources(string folder) =>
        Directory
            .EnumerateFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories)
            .Where(path => !path.Split(Path.DirectorySeparatorChar).Contains("obj"));
}
