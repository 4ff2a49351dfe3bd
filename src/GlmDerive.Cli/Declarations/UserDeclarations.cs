using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli.Declarations;

/// <summary>
/// Loads a user's own family or link: from the cache if it can, since starting the C# compiler takes seconds.
/// </summary>
internal static class UserDeclarations
{
    public static object Load(DeclarationText declaration, Terminal terminal)
    {
        CompiledClass compiled = Compile(declaration, terminal);
        foreach (string warning in compiled.Warnings)
        {
            terminal.Note(declaration.Path + warning);
        }

        return compiled.Create();
    }

    private static CompiledClass Compile(DeclarationText declaration, Terminal terminal)
    {
        var cache = ClassCache.ForThisUser();

        // A saved family was most likely compiled from its file, when it was fitted.
        CompiledClass? compiled =
            cache.Read(declaration) ?? (declaration.Links is null ? cache.Read(declaration with { Links = [] }) : null);
        if (compiled is null)
        {
            terminal.Progress?.Report(new GlmProgress($"Compiling {declaration.Path}", null));
            compiled = ClassCompiler.Compile(declaration, terminal.Cancellation);
            cache.Write(declaration, compiled);
        }

        return compiled;
    }
}
