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
            if (path is null || path.StartsWith("/dev/", StringComparison.Ordinal))
            {
                continue;
            }

            if (
                path == "-"
                || Directory.Exists(path)
                || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
            )
            {
                string reason =
                    path == "-" ? "Give the name of a file."
                    : Directory.Exists(path) ? "It is a folder; give the name of a file."
                    : "Its folder does not exist.";
                throw new GlmInputException($"{option} cannot write {path}. {reason}");
            }

            if (
                Path.GetExtension(path).ToLowerInvariant()
                is ".xlsx"
                    or ".xls"
                    or ".parquet"
                    or ".pdf"
                    or ".docx"
                    or ".gz"
            )
            {
                throw new GlmInputException(
                    $"{option} cannot write {path}. It writes plain text: a table as .csv, which a "
                        + "spreadsheet opens; a derivation as .tex or .md; "
                        + "a page as .html, which a browser prints to PDF."
                );
            }

            string target = Resolved(path);
            string? use = Array.Exists(inputs, input => File.Exists(input) && Same(Resolved(input), target))
                ? "this command reads"
                : taken.Find(other => Same(other.Path, target)).Use;
            if (use is not null)
            {
                throw new GlmInputException($"{option} would replace {path}, which {use}. Choose another name.");
            }

            taken.Add((target, $"{option} writes"));
        }
    }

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
