using GlmDerive.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GlmDerive.Compiler.Tests;

public class GeneratorTests
{
    private static readonly TextFile Poisson = Catalogue("Poisson"),
        Gamma = Catalogue("Gamma");
    private static readonly TextFile CubeRoot = new(
        "CubeRoot.link",
        "link CubeRoot\nmean mu in (0, inf)\nfunction mu^(1/3)"
    );

    [Fact]
    public void An_edit_derives_only_the_file_that_changed()
    {
        GeneratorDriver driver = Driver("App", Poisson, Gamma, CubeRoot).RunGenerators(Declare.Compilation("class A;"));
        Assert.Equal(["Poisson.family", "Gamma.family", "CubeRoot.link"], Derived(driver));

        driver = driver.RunGenerators(Declare.Compilation("class B;"));
        Assert.Empty(Derived(driver));

        driver = driver
            .ReplaceAdditionalText(Gamma, new TextFile(Gamma.Path, Gamma.Text.Replace("rate", "beta")))
            .RunGenerators(Declare.Compilation());
        Assert.Equal(["Gamma.family"], Derived(driver));

        driver = driver
            .ReplaceAdditionalText(CubeRoot, new TextFile(CubeRoot.Path, CubeRoot.Text.Replace("CubeRoot", "Third")))
            .RunGenerators(Declare.Compilation());
        Assert.Equal(["CubeRoot.link"], Derived(driver));

        static IEnumerable<string> Derived(GeneratorDriver driver) =>
            driver
                .GetRunResult()
                .Results.Single()
                .TrackedSteps[DeclarationGenerator.DeriveStep]
                .SelectMany(step => step.Outputs)
                .Where(output => output.Reason != IncrementalStepRunReason.Cached)
                .Select(output => ((CompiledDeclaration)output.Value).File.Path);
    }

    [Fact]
    public void A_mistake_is_a_compiler_error_at_its_line_and_column()
    {
        GeneratorDriverRunResult result = Driver(
                "App",
                new("Bad.family", Poisson.Text.Replace("lambda^y", "lamda^y")),
                Gamma
            )
            .RunGenerators(Declare.Compilation())
            .GetRunResult();

        Assert.Equal(
            "Bad.family(5,11): error GLM005: 'lamda' is not declared. Did you mean 'lambda'?",
            result.Diagnostics.Single().ToString()
        );
        Assert.Contains(result.GeneratedTrees, tree =>
            tree.FilePath.EndsWith("GammaFamily.g.cs", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("Version1/shape", 0, "GLM032: The model was saved by an earlier GlmDerive")]
    [InlineData("Version2/zeros", 40, "GLM031: The model file is damaged")]
    public void A_model_that_cannot_become_a_class_is_a_compiler_error(string fixture, int cut, string message)
    {
        string text = File.ReadAllText(Repository.PathOf($"tests/GlmDerive.IO.Tests/Models/{fixture}.json"));
        GeneratorDriverRunResult result = CSharpGeneratorDriver
            .Create([new ModelGenerator().AsSourceGenerator()], [new TextFile("Risk.glm.json", text[..^cut])])
            .RunGenerators(Declare.Compilation())
            .GetRunResult();
        Assert.StartsWith(
            "Risk.glm.json(1,1): error " + message,
            result.Diagnostics.Single().ToString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Two_files_cannot_declare_one_class() =>
        Assert.Equal(
            "Copy.family(2,11): error GLM023: Poisson.family already declares PoissonFamily. Rename one of the two.",
            Driver("App", Poisson, new("Copy.family", Poisson.Text))
                .RunGenerators(Declare.Compilation())
                .GetRunResult()
                .Diagnostics.Single()
                .ToString()
        );

    [Theory]
    [InlineData("App", "App.")]
    [InlineData("my-app.2.class", "my_app._2.@class.")]
    [InlineData("", "")]
    public void A_users_class_wins_over_the_built_in_one_and_over_their_own_types(string rootNamespace, string prefix)
    {
        string clutter =
            "class Family; class Link; class Bounds<T>; class LinkParts; class System; class T; class LogLink;";
        CSharpCompilation program = Declare.Compilation(
            "using GlmDerive; static class Use { static object Family() => new PoissonFamily(); }",
            prefix.Length == 0 ? "" : $"namespace {prefix[..^1]} {{ {clutter} }}"
        );
        Driver(rootNamespace, new("P.family", Poisson.Text.Replace("log, sqrt", "cube-root, sqrt")), Gamma, CubeRoot)
            .RunGeneratorsAndUpdateCompilation(program, out Compilation output, out _);

        Assert.Empty(output.GetDiagnostics().Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning));
        SyntaxTree use = output.SyntaxTrees.First();
        ITypeSymbol created = output
            .GetSemanticModel(use)
            .GetTypeInfo(
                use.GetRoot().DescendantNodes().First(node => node.IsKind(SyntaxKind.ObjectCreationExpression))
            )
            .Type!;
        Assert.Equal(
            (prefix + "PoissonFamily", "Declared", true),
            (created.ToDisplayString(), created.ContainingAssembly.Name, created.IsSealed)
        );
    }

    private static TextFile Catalogue(string name) => new(name + ".family", Corpus.Compile(name).File.Text);

    private static CSharpGeneratorDriver Driver(string rootNamespace, params TextFile[] files) =>
        CSharpGeneratorDriver.Create(
            [new DeclarationGenerator().AsSourceGenerator()],
            files,
            new CSharpParseOptions(documentationMode: DocumentationMode.Diagnose),
            new Settings(new RootNamespace(rootNamespace)),
            new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true)
        );

    private sealed class TextFile(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public string Text => text;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }

    private sealed class Settings(AnalyzerConfigOptions options) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => options;

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => options;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => options;
    }

    private sealed class RootNamespace(string name) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, out string value)
        {
            value = name;
            return key == "build_property.RootNamespace";
        }
    }
}
