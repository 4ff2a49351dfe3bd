using GlmDerive.Compiler;

namespace GlmDerive.Cli.Declarations;

/// <summary>The command line's one way into the compiler of declarations.</summary>
internal static class Deriver
{
    /// <summary>The namespace of the classes that the command line generates.</summary>
    public const string Namespace = "Declared";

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
            ? throw new GlmInputException(string.Join('\n', derived.Diagnostics))
            : derived;
    }

    private static DeclarationFile FileOf(DeclarationText declaration) => new(declaration.Path, declaration.Text);
}
