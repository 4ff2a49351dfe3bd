using GlmDerive.Compiler;

namespace GlmDerive.Compilation;

/// <summary>The one way into the compiler of declarations while a program runs.</summary>
internal static class Deriver
{
    /// <summary>The namespace of the classes that are compiled at run time.</summary>
    public const string Namespace = "Declared";

    public const string WarningCode = "declaration";

    /// <summary>A declaration that has at most warnings.</summary>
    /// <exception cref="GlmInputException">It is refused. The message has a line for each diagnostic.</exception>
    public static CompiledDeclaration Derive(DeclarationText declaration, CancellationToken cancellation)
    {
        CompiledDeclaration derived = DeclarationCompiler.Compile(
            FileOf(declaration),
            Namespace,
            declaration.Links?.Select(FileOf).ToArray(),
            cancellation
        );
        return derived.Diagnostics.Any(diagnostic => diagnostic.IsError)
            ? throw new GlmInputException("invalid-declaration", string.Join('\n', derived.Diagnostics))
            : derived;
    }

    private static DeclarationFile FileOf(DeclarationText declaration) => new(declaration.Path, declaration.Text);
}
