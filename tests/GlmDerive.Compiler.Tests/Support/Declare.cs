using System.Runtime.Loader;
using GlmDerive.Algebra;
using GlmDerive.Families;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GlmDerive.Compiler.Tests;

/// <summary>A declaration in, a derivation or a running class out. A semicolon ends a line.</summary>
internal static class Declare
{
    public static CompiledDeclaration Compile(string text, string path = "Test.family") =>
        DeclarationCompiler.Compile(
            new(text.StartsWith("link ", StringComparison.Ordinal) ? "Test.link" : path, text.Replace("; ", "\n")),
            "App",
            [],
            default
        );

    public static FamilyDerivation Family(string statements)
    {
        var compiled = Compile("family Test; " + statements);
        Assert.Empty(compiled.Diagnostics);
        return compiled.Family!;
    }

    public static Expr Formula(string text) => Formula(text, "x", "y", "z", "k", "n", "p", "mu", "theta");

    /// <summary>An expression in some symbols, as a declaration would read it.</summary>
    public static Expr Formula(string text, params string[] symbols)
    {
        var statements = new Statements(new DeclarationFile("X.link", "link X\nfunction " + text));
        WrittenFormula? formula = new Scope(statements, symbols).Formula(statements.Every("function").Single());
        statements.Refusals.ThrowIfAny();
        return formula!.Value;
    }

    public static CSharpCompilation Compilation(params IEnumerable<string> sources) =>
        CSharpCompilation.Create(
            "Declared",
            sources.Select(
                (source, index) =>
                    CSharpSyntaxTree.ParseText(
                        source,
                        new CSharpParseOptions(documentationMode: DocumentationMode.Diagnose),
                        $"{index}.cs"
                    )
            ),
            new[] { "System.Private.CoreLib.dll", "System.Runtime.dll" }
                .Select(name => Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name))
                .Append(typeof(Glm).Assembly.Location)
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );

    /// <summary>Compiles the generated classes, which must give no warning, and creates each.</summary>
    public static object[] Instances(params IReadOnlyList<CompiledDeclaration> declarations)
    {
        Assert.Empty(declarations.SelectMany(declaration => declaration.Diagnostics));
        return Instances(
            declarations.Select(declaration => declaration.Source!),
            declarations.Select(declaration => declaration.ClassName!)
        );
    }

    /// <summary>Compiles some C#, which must give no warning, and creates some of its classes.</summary>
    public static object[] Instances(IEnumerable<string> sources, IEnumerable<string> classNames)
    {
        using var image = new MemoryStream();
        Assert.Empty(
            Compilation(sources)
                .Emit(image)
                .Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
        );
        image.Position = 0;
        var assembly = new AssemblyLoadContext(null).LoadFromStream(image);
        return [.. classNames.Select(name => BuiltIn.Create(assembly.GetType("App." + name)!))];
    }
}
