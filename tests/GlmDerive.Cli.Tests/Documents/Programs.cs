using System.Diagnostics;

namespace GlmDerive.Cli.Tests.Documents;

/// <summary>
/// A test that needs a program from PATH. Without it the test is skipped, except under CI, where it fails.
/// </summary>
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(string program)
    {
        Program = program;
        Skip =
            Programs.Find(program) is null && Environment.GetEnvironmentVariable("CI") != "true"
                ? $"{program} is not on PATH."
                : null;
    }

    public string Program { get; }
}

/// <summary>Runs the programs that judge our documents.</summary>
internal static class Programs
{
    public const string Chromium = "chromium";
    public const string PdfLatex = "pdflatex";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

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
}
