using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;

namespace GlmDerive.Cli.Declarations;

/// <summary>Loads declarations with the user's cache, and sends their warnings to the terminal.</summary>
internal static class Resolver
{
    public static Family Family(string nameOrPath, Terminal terminal) =>
        DeclarationLoader.LoadFamily(nameOrPath, Options(terminal));

    public static Link Link(string nameOrPath, Terminal terminal) =>
        DeclarationLoader.LoadLink(nameOrPath, Options(terminal));

    public static LoadOptions Options(Terminal terminal) =>
        new()
        {
            CacheFolder = CacheFolder.From(Environment.GetEnvironmentVariable),
            OnWarning = warning => terminal.Note(warning.Message),
            Progress = terminal.Progress,
            CancellationToken = terminal.Cancellation,
        };
}
