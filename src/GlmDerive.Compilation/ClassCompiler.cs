using GlmDerive.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace GlmDerive.Compilation;

/// <summary>
/// Derives a declaration and compiles its class. Only this type mentions Roslyn, so nothing else loads it.
/// </summary>
internal static class ClassCompiler
{
    private static readonly string[] FrameworkFiles =
    [
        "System.Private.CoreLib.dll",
        "System.Runtime.dll",
        "System.Numerics.Vectors.dll",
    ];

    public static CompiledClass Compile(DeclarationText declaration, CancellationToken cancellation)
    {
        CompiledDeclaration derived = Deriver.Derive(declaration, cancellation);
        string framework = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        var compilation = CSharpCompilation.Create(
            Deriver.Namespace,
            [CSharpSyntaxTree.ParseText(derived.Source!, cancellationToken: cancellation)],
            FrameworkFiles
                .Select(name => Path.Combine(framework, name))
                .Append(typeof(Family).Assembly.Location)
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release
            )
        );
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image, cancellationToken: cancellation);
        return result.Success
            ? new CompiledClass(
                $"{Deriver.Namespace}.{derived.ClassName}",
                image.ToArray(),
                [.. derived.Diagnostics.Select(warning => warning.ToString()[declaration.Path.Length..])]
            )
            : throw new InvalidOperationException(
                $"The class generated from {declaration.Path} does not compile: "
                    + $"{result.Diagnostics.First(found => found.Severity == DiagnosticSeverity.Error)}"
            );
    }
}
