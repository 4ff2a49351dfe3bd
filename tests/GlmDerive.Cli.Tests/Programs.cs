using System.Diagnostics;

namespace GlmDerive.Cli.Tests;

/// <summary>
/// A test that needs a program from PATH. Without it the test is skipped, except under CI, where it fails.
/// </summary>
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(string program) => (Program, Skip) = (program, Programs.ReasonToSkip(program));

    public string Program { get; }
}

/// <inheritdoc cref="NeedsAttribute"/>
public sealed class TheoryNeedsAttribute : TheoryAttribute
{
    public TheoryNeedsAttribute(string program) => (Program, Skip) = (program, Programs.ReasonToSkip(program));

    public string Program { get; }
}

/// <summary>Runs the programs that judge our output.</summary>
internal static class Programs
{
    public const string Chromium = "chromium";
    public const string PdfLatex = "pdflatex";

    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, bool> Present = [];
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary><c>python:NAME</c> is a package of Python's.</summary>
    public static string? ReasonToSkip(string program) =>
        Environment.GetEnvironmentVariable("CI") == "true" || Present.GetOrAdd(program, IsPresent)
            ? null
            : $"{program} is not installed.";

    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => (string[])[Path.Combine(folder, program), Path.Combine(folder, program + ".exe")])
            .FirstOrDefault(File.Exists);

    /// <summary>The standard output of a run that succeeds.</summary>
    public static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(
            Find(program) ?? throw new FileNotFoundException($"{program} is not on PATH."),
            arguments
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
        }

        Assert.True(
            process.HasExited && process.ExitCode == 0,
            $"{program} failed:\n{output.Result[^Math.Min(output.Result.Length, 2000)..]}\n{error.Result}"
        );
        return output.Result;
    }

    private static bool IsPresent(string program) =>
        program.Split(':') is [var python, var package]
            ? Find(python) is not null
                && Run(python, "-c", $"import importlib.util as u; print(u.find_spec('{package}'))").Trim() != "None"
            : Find(program) is not null;
}
