using System.Reflection;
using System.Reflection.Metadata;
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
    private static readonly string[] Framework =
    [
        "System.Private.CoreLib",
        "System.Runtime",
        "System.Numerics.Vectors",
    ];

    public static CompiledClass Compile(DeclarationText declaration, CancellationToken cancellation)
    {
        CompiledDeclaration derived = Deriver.Derive(declaration, cancellation);
        var compilation = CSharpCompilation.Create(
            Deriver.Namespace,
            [CSharpSyntaxTree.ParseText(derived.Source!, cancellationToken: cancellation)],
            Framework.Select(Assembly.Load).Append(typeof(Family).Assembly).Select(ReferenceTo),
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

    /// <summary>From the loaded assembly's own metadata, since in a single-file program it has no file.</summary>
    private static unsafe MetadataReference ReferenceTo(Assembly assembly) =>
        assembly.TryGetRawMetadata(out byte* metadata, out int length)
            ? AssemblyMetadata.Create(ModuleMetadata.CreateFromMetadata((nint)metadata, length)).GetReference()
            : throw new PlatformNotSupportedException(
                "This program cannot compile a declaration while it runs. Add the file to its project instead."
            );
}
