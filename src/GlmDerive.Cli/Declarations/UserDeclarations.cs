using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli.Declarations;

/// <summary>Loads a user's own family or link.</summary>
internal static class UserDeclarations
{
    public static object Load(DeclarationText declaration, Terminal terminal)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        throw new GlmInputException($"{declaration.Path}: this version compiles no declarations.");
    }
}
