using System.Runtime.CompilerServices;

namespace GlmDerive.Cli.Tests.Declarations;

/// <summary>Keeps what the tests compile out of the user's own cache.</summary>
internal static class TestCache
{
    public const string Variable = "GLMDERIVE_CACHE";

    [ModuleInitializer]
    internal static void Use() =>
        Environment.SetEnvironmentVariable(Variable, Path.Combine(AppContext.BaseDirectory, "cache"));
}
