using System.Runtime.CompilerServices;
using GlmDerive.IO.Csv;

namespace GlmDerive.IO.Sources;

/// <summary>Finds the files behind a path, and tells each one's format from its first bytes.</summary>
internal static class PartOpener
{
    public const string StandardInput = "standard input";

    public static OpenedParts Open(string path, ReadOptions options)
    {
        try
        {
            return path == "-" ? OpenStandardInput(options)
                : Directory.Exists(path) ? new PartFolder(path, options).Open()
                : File.Exists(path)
                    ? new OpenedParts([OpenFile(DataFile.At(path, options.CancellationToken), options)], [])
                : throw new GlmInputException(
                    "file-not-found",
                    $"There is no file '{path}'. Check its name and folder."
                );
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path == "-" ? StandardInput : path, cause);
        }
    }

    public static OpenedParts Open(Stream content, string name, ReadOptions options)
    {
        try
        {
            return new OpenedParts([OpenFile(DataFile.Spool(name, content, options.CancellationToken), options)], []);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(name, cause);
        }
    }

    public static GlmInputException Unreadable(string name, Exception cause) =>
        new("unreadable-file", $"Cannot read {name}. {cause.Message}", cause: cause);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static OpenedParts OpenStandardInput(ReadOptions options)
    {
        using var input = Console.OpenStandardInput();
        return Open(input, StandardInput, options);
    }

    /// <summary>A header may start with PAR1 too, but no control character follows it there.</summary>
    public static bool IsParquet(byte[] head) =>
        head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 32 and not (9 or 10 or 13), ..];

    public static IPart OpenFile(DataFile file, ReadOptions options)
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

        if (options.Sheet is not null && head.Length > 0)
        {
            throw new GlmInputException(
                "invalid-option",
                $"{file.Name} is not a workbook, so it has no sheets. Leave out {OptionNames.Sheet}."
            );
        }

        return IsParquet(head)
            ? ParquetFiles.ParquetPart.Open(file, options)
            : new CsvPart(TextEncodings.AsUtf8(file, head, options), $"{file.Name}, line", options);
    }
}
