using System.Runtime;

namespace GlmDerive.Cli;

/// <summary>
/// Most of a small fit's time goes on compiling this program to machine code. The runtime can note what one run
/// compiled, and compile it on another processor at the start of the next. Each process works on a copy of that list,
/// so none can read one that is half written.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    public const string Name = "fit.startup";

    private readonly string shared;
    private readonly string own;

    private StartupProfile(string folder) =>
        (shared, own) = (Path.Combine(folder, Name), Path.Combine(folder, $"{Name}.{Environment.ProcessId}"));

    /// <summary>
    /// Null if there is nothing to gain. A run that compiles a declaration is left out, or the next would load the
    /// compiler too.
    /// </summary>
    public static StartupProfile? Begin(string[] args)
    {
        if (
            args is not ["fit", _, _, ..]
            || Array.Exists(
                args,
                arg =>
                    arg.Contains(".family", StringComparison.OrdinalIgnoreCase)
                    || arg.Contains(".link", StringComparison.OrdinalIgnoreCase)
            )
            || CacheFolder.From(Environment.GetEnvironmentVariable) is not { } folder
        )
        {
            return null;
        }

        try
        {
            return Compilation.ClassCache.Prepare(folder) ? new StartupProfile(folder).Play(folder) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        try
        {
            // Stopping writes the list, unless the runtime has only one processor.
            ProfileOptimization.StartProfile(null);
            File.Move(own, shared, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next run is only slower.
        }
    }

    private StartupProfile Play(string folder)
    {
        if (File.Exists(shared))
        {
            File.Copy(shared, own, overwrite: true);
        }

        ProfileOptimization.SetProfileRoot(Path.GetFullPath(folder));
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        File.Delete(own);
        return this;
    }
}
