namespace GlmDerive.Cli;

/// <summary>Where the command keeps what makes its next run quicker.</summary>
internal static class CacheFolder
{
    /// <summary>Without a home there is none: a shared temporary folder could hold another user's code.</summary>
    public static string? From(Func<string, string?> environment)
    {
        string? Under(string variable, params string[] rest) =>
            environment(variable) is { } root && Path.IsPathRooted(root) ? Path.Combine([root, .. rest]) : null;

        return environment("GLMDERIVE_CACHE") is { Length: > 0 } chosen ? chosen
            : OperatingSystem.IsWindows() ? Under("LOCALAPPDATA", "glmderive", "cache")
            : Under("XDG_CACHE_HOME", "glmderive")
                ?? Under("HOME", OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache", "glmderive");
    }
}
