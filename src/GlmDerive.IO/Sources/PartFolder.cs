using System.Text;
using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>
/// A folder of parts. A file that is plainly data must have the others' columns; any other counts if it has them, and
/// is reported if not.
/// </summary>
internal sealed class PartFolder(string folder, ReadOptions options)
{
    /// <summary>Far deeper than partitions go. It ends a loop of links.</summary>
    private const int MostDepth = 32;

    private const int NamesListed = 3;

    private static readonly string[] DataEndings = [".CSV", ".TSV", ".PARQUET", ".PARQ", ".PQ", ".GZ"];
    private static readonly string[] BackupEndings = [".BAK", ".ORIG", ".OLD", ".TMP", ".CRDOWNLOAD", "~"];
    private static readonly string[] DocumentEndings =
    [
        ".MD",
        ".RST",
        ".HTML",
        ".PDF",
        ".DOCX",
        ".PNG",
        ".JPG",
        ".SVG",
        ".PY",
        ".R",
        ".CS",
        ".SQL",
        ".SH",
        ".IPYNB",
        ".YML",
        ".YAML",
        ".CRC",
        ".FAMILY",
        ".LINK",
    ];
    private static readonly string[] DocumentNames = ["README", "LICENSE", "LICENCE"];

    private readonly List<(string Path, string Reason)> skipped = [];

    /// <summary>The files in a folder that may be its parts, whatever the options.</summary>
    public static IEnumerable<string> PossibleParts(string folder) =>
        Files(folder, 0)
            .Where(path => !IsSetAside(folder, path) && !IsDocument(path) && (HasDataEnding(path) || !IsMarkup(path)));

    public OpenedParts Open()
    {
        TableFormats.RefuseAbove(folder);
        var (plain, others) = (new List<PartFile>(), new List<PartFile>());
        foreach (
            var path in Files(folder, 0).Where(path => !IsDocument(path)).OrderBy(PartOrder, StringComparer.Ordinal)
        )
        {
            Add(path, plain, others);
        }

        RefuseCopies(plain);
        var files = plain
            .Concat(Matching(others, plain))
            .OrderBy(file => PartOrder(file.Path), StringComparer.Ordinal)
            .ToList();
        if (files.Count == 0)
        {
            throw new GlmInputException(
                DataFile.EmptyCode,
                $"The folder {folder} has no rows: it holds no delimited text, workbook or Parquet with any. "
                    + "Name a file."
            );
        }

        // The types of a Parquet part without rows may be placeholders.
        var filled = files.FindAll(file => !file.IsEmptyParquet);
        return new OpenedParts([.. (filled.Count > 0 ? filled : files).Select(file => file.Part)], Warnings());
    }

    private static IEnumerable<string> Files(string folder, int depth)
    {
        if (depth > MostDepth)
        {
            throw new GlmInputException(
                "limit-exceeded",
                $"{folder} lies more than the limit of {MostDepth} folders deep. Remove the link that loops."
            );
        }

        TableFormats.Refuse(folder);
        return Directory
            .EnumerateFiles(folder)
            .Concat(
                Directory
                    .EnumerateDirectories(folder)
                    .Where(inner => Path.GetFileName(inner)[0] != '.')
                    .SelectMany(inner => Files(inner, depth + 1))
            );
    }

    private static string[] Steps(string folder, string path) =>
        Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar);

    /// <summary>Writers of parts keep such names for what is not one, such as _SUCCESS and _temporary.</summary>
    private static bool IsSetAside(string folder, string path) =>
        Array.Exists(
            Steps(folder, path),
            name => name[0] == '.' || (name[0] == '_' && !name.Contains('=', StringComparison.Ordinal))
        );

    private static bool EndsIn(string path, string[] endings) =>
        Array.Exists(endings, ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    private static bool HasDataEnding(string path) => EndsIn(path, DataEndings);

    private static bool IsDocument(string path) =>
        EndsIn(path, DocumentEndings)
        || (!HasDataEnding(path) && DocumentNames.Contains(Path.GetFileNameWithoutExtension(path).ToUpperInvariant()));

    /// <summary>JSON or HTML, as a saved model or a report is.</summary>
    private static bool IsMarkup(string path) =>
        HasBytes(path) && DataFile.At(path, default).Head(1) is [(byte)'{' or (byte)'<'];

    /// <summary>A named pipe has none, and so is never waited for.</summary>
    private static bool HasBytes(string path) =>
        new FileInfo(path) is var file
        && ((FileInfo?)file.ResolveLinkTarget(returnFinalTarget: true) ?? file).Length > 0;

    /// <summary>The path without the endings that name a format.</summary>
    private static string Stem(string path) =>
        HasDataEnding(path) || EndsIn(path, [".TXT", ".DAT", ".XLSX", ".XLS"])
            ? Stem(Path.ChangeExtension(path, null))
            : path;

    /// <summary>Pads numbers, so that part-2 comes before part-10.</summary>
    private static string PartOrder(string path)
    {
        const int DigitsOfLong = 20;
        var key = new StringBuilder();
        for (int start = 0, end; start < path.Length; start = Math.Max(end, start + 1))
        {
            end = start + path.Skip(start).TakeWhile(char.IsAsciiDigit).Count();
            key.Append(end > start ? path[start..end].PadLeft(DigitsOfLong, '0') : path[start].ToString());
        }

        return key.Append(path).ToString();
    }

    private static void RefuseCopies(List<PartFile> files)
    {
        if (
            files.GroupBy(file => Stem(file.Path), file => file.Path).FirstOrDefault(same => same.Count() > 1) is
            { } copies
        )
        {
            throw new GlmInputException(
                "duplicate-part",
                $"{string.Join(" and ", copies)} look like copies of one part, whose rows would count twice. "
                    + "Remove one, or name a file."
            );
        }
    }

    private static string ColumnsKey(PartFile file) =>
        string.Join('\n', file.Part.Header.Names.Select(name => name.ToUpperInvariant()).Order(StringComparer.Ordinal));

    private void Add(string path, List<PartFile> plain, List<PartFile> others)
    {
        if (IsSetAside(folder, path))
        {
            if (
                HasDataEnding(path)
                && !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal)
                && HasBytes(path)
            )
            {
                skipped.Add((path, "a name on its path starts with a dot or an underscore"));
            }

            return;
        }

        if (!HasBytes(path))
        {
            return;
        }

        if (EndsIn(path, BackupEndings))
        {
            skipped.Add((path, "it is named as a backup or an unfinished copy"));
            return;
        }

        var file = DataFile.At(path, options.CancellationToken);
        var isParquet = PartOpener.IsParquet(file.Head(8));
        var isPlain = isParquet || HasDataEnding(path);
        try
        {
            var part = PartOpener.OpenFile(file, options);
            var isEmptyParquet = isParquet && part.CountRows(options.CancellationToken) == 0;
            (isPlain ? plain : others).Add(
                new PartFile(path, PartitionPart.Of(part, Steps(folder, path)[..^1]), file.Length, isEmptyParquet)
            );
        }
        catch (GlmInputException refusal) when (refusal.Code == DataFile.EmptyCode)
        {
            // An empty partition may be written as a line end, or as gzip of nothing.
        }
        catch (GlmInputException) when (!isPlain)
        {
            skipped.Add((path, "it cannot be read as a table"));
        }
    }

    /// <summary>
    /// Those with the columns of the plain parts or, without any, with the columns that most bytes have.
    /// </summary>
    private IEnumerable<PartFile> Matching(List<PartFile> others, List<PartFile> plain)
    {
        var wanted =
            plain.Count > 0
                ? ColumnsKey(plain[0])
                : others.GroupBy(ColumnsKey).MaxBy(same => same.Sum(file => file.Length))?.Key;
        var stems = plain.Select(file => Stem(file.Path)).ToHashSet();
        foreach (var file in others)
        {
            if (ColumnsKey(file) != wanted)
            {
                skipped.Add((file.Path, "its columns are not those of the parts"));
            }
            else if (!stems.Add(Stem(file.Path)))
            {
                skipped.Add((file.Path, "it is named as a copy of another part"));
            }
            else
            {
                yield return file;
            }
        }
    }

    private GlmWarning[] Warnings() =>
        [
            .. skipped
                .GroupBy(file => file.Reason, file => Path.GetRelativePath(folder, file.Path))
                .Select(files => new GlmWarning(
                    "skipped-file",
                    $"In {folder}, {CellText.List([.. files], NamesListed)} "
                        + $"{(files.Count() == 1 ? "was" : "were each")} left out, since {files.Key}."
                )),
        ];

    private sealed record PartFile(string Path, IPart Part, long Length, bool IsEmptyParquet);
}
