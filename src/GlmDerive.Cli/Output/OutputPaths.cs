using GlmDerive.Cli.Terminals;
using GlmDerive.IO.Sources;

namespace GlmDerive.Cli.Output;

/// <summary>
/// Refuses, before any long work, a file that could not be written or that would replace another that the command uses.
/// </summary>
internal static class OutputPaths
{
    public static void Check(string?[] inputs, params (string Option, string? Path)[] outputs)
    {
        List<(string Path, string Use)> taken = [];
        foreach ((string option, string? path) in outputs)
        {
            if (path is null)
            {
                continue;
            }

            RequireWritable(option, path);
            string target = Resolved(path);
            if (IsDevice(target))
            {
                continue;
            }

            string? use =
                File.Exists(target) && Array.Exists(inputs, input => Reads(input, target))
                    ? "this command reads"
                    : taken.Find(other => Same(other.Path, target)).Use;
            if (use is not null)
            {
                throw new GlmInputException(
                    "output-replaces-file",
                    $"{option} would replace {path}, which {use}. Choose another name."
                );
            }

            // Several outputs may follow each other on a standard stream, wherever that leads.
            if (!IsDevice(path))
            {
                taken.Add((target, $"{option} writes"));
            }
        }
    }

    private static void RequireWritable(string option, string path)
    {
        string? reason =
            path is "-" or "" ? "Give the name of a file."
            : Directory.Exists(path) ? "It is a folder; give the name of a file."
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "Its folder does not exist."
            : Path.GetExtension(path).ToLowerInvariant()
                is ".xlsx"
                    or ".xls"
                    or ".parquet"
                    or ".pdf"
                    or ".docx"
                    or ".gz"
                ? "It writes plain text: a table as .csv, which a spreadsheet opens; a derivation as .tex or "
                    + ".md; a page as .html, which a browser prints to PDF."
            : null;
        if (reason is not null)
        {
            throw new GlmInputException("unwritable-file", $"{option} cannot write {path}. {reason}");
        }
    }

    /// <summary>
    /// The input is this file, is a folder that has it as a part, or is standard input coming from it.
    /// </summary>
    private static bool Reads(string? input, string target)
    {
        try
        {
            return input == "-" ? StandardStreams.MayComeFrom(target)
                : Directory.Exists(input) ? PartFolder.PossibleParts(input).Any(part => Same(Resolved(part), target))
                : File.Exists(input) && Same(Resolved(input), target);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw PartOpener.Unreadable(input!, cause);
        }
    }

    /// <summary>A terminal, a pipe or the like, which writing does not replace.</summary>
    private static bool IsDevice(string path) =>
        path.StartsWith("/proc/", StringComparison.Ordinal)
        || (
            path.StartsWith("/dev/", StringComparison.Ordinal)
            && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
        );

    /// <summary>The path with every symbolic link on it followed.</summary>
    private static string Resolved(string path)
    {
        var entry = new FileInfo(path);
        string full = entry.LinkTarget is null
            ? entry.FullName
            : entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(full) is { } folder
            ? Path.Combine(Resolved(folder), Path.GetFileName(full))
            : full;
    }

    private static bool Same(string first, string second) =>
        first.Equals(second, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
}
