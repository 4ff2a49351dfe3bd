using System.Runtime.CompilerServices;
using GlmDerive.IO.Csv;

namespace GlmDerive.IO.Sources;

/// <summary>Finds the files behind a path, and tells each one's format from its first bytes.</summary>
internal static class PartOpener
{
    public const string StandardInput = "standard input";

    public static IPart[] Open(string path, ReadOptions options)
    {
        try
        {
            return path == "-" ? OpenStandardInput(options)
                : Directory.Exists(path) ? OpenFolder(path, options)
                : File.Exists(path) ? [OpenFile(DataFile.At(path, options.CancellationToken), options)]
                : throw new GlmInputException($"There is no file '{path}'. Check its name and folder.");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path == "-" ? StandardInput : path, cause);
        }
    }

    public static IPart[] Open(Stream content, string name, ReadOptions options)
    {
        try
        {
            return [OpenFile(DataFile.Spool(name, content, options.CancellationToken), options)];
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(name, cause);
        }
    }

    public static GlmInputException Unreadable(string name, Exception cause) =>
        new($"Cannot read {name}. {cause.Message}", cause);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IPart[] OpenStandardInput(ReadOptions options)
    {
        using var input = Console.OpenStandardInput();
        return Open(input, StandardInput, options);
    }

    private static IPart[] OpenFolder(string folder, ReadOptions options)
    {
        // Names that start with a dot or an underscore are what writers of parts leave beside them, such as _SUCCESS.
        string[] paths =
        [
            .. Directory
                .EnumerateFiles(
                    folder,
                    "*",
                    new EnumerationOptions
                    {
                        RecurseSubdirectories = true,
                        IgnoreInaccessible = false,
                        MaxRecursionDepth = 8,
                    }
                )
                .Where(path => !Steps(path).Any(name => name[0] is '.' or '_'))
                .Where(path =>
                    Path.GetExtension(path).ToUpperInvariant()
                        is ".CSV"
                            or ".TSV"
                            or ".PARQUET"
                            or ".PARQ"
                            or ".PQ"
                            or ".GZ"
                )
                .OrderBy(PartOrder, StringComparer.Ordinal),
        ];
        if (
            paths
                .GroupBy(path =>
                    Path.ChangeExtension(
                        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path,
                        null
                    )
                )
                .FirstOrDefault(same => same.Count() > 1) is
            { } copies
        )
        {
            throw new GlmInputException(
                $"{string.Join(" and ", copies)} look like copies of one part, whose rows would count twice. "
                    + "Remove one, or name a file."
            );
        }

        return paths.Length > 0
            ? Array.ConvertAll(
                paths,
                path =>
                    PartitionPart.Of(OpenFile(DataFile.At(path, options.CancellationToken), options), Steps(path)[..^1])
            )
            : throw new GlmInputException(
                $"The folder {folder} holds no .csv, .tsv, .gz or .parquet files. Name a file."
            );

        string[] Steps(string path) => Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar);
    }

    /// <summary>Pads numbers, so that part-2 comes before part-10.</summary>
    private static string PartOrder(string path)
    {
        var key = new System.Text.StringBuilder();
        for (int start = 0, end; start < path.Length; start = Math.Max(end, start + 1))
        {
            end = start + path.Skip(start).TakeWhile(char.IsAsciiDigit).Count();
            key.Append(end > start ? path[start..end].PadLeft(20, '0') : path[start].ToString());
        }

        return key.Append(path).ToString();
    }

    private static IPart OpenFile(DataFile file, ReadOptions options)
    {
        if (file.Head(2) is [0x1F, 0x8B])
        {
            file = Gzip.Expand(file, options.CancellationToken);
        }

        var head = file.Head(1024);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return Excel.Workbook.Open(file, options);
        }

        if (options.Sheet is not null)
        {
            throw new GlmInputException($"{file.Name} is not a workbook, so it has no sheets. Leave out --sheet.");
        }

        // A header may start with PAR1 too, but no control character follows it there.
        return head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 32 and not (9 or 10 or 13), ..]
            ? ParquetFiles.ParquetPart.Open(file, options.CancellationToken)
            : new CsvPart(TextEncodings.AsUtf8(file, head, options), $"{file.Name}, line", options);
    }
}
