using System.CommandLine;
using GlmDerive.Cli.Terminals;
using GlmDerive.IO;
using GlmDerive.IO.Sources;

namespace GlmDerive.Cli.Commands;

/// <summary>The options that settle how a data file is read. Making one adds them to a command.</summary>
internal sealed class DataOptions(ToolCommand command)
{
    /// <summary>The help for a command's DATA.</summary>
    public const string Description =
        "A CSV, Excel or Parquet file, gzipped or not; a folder of parts; or - for standard input.";

    private readonly Option<string> sheet = command
        .Section("Reading the data:")
        .Value("--sheet", "NAME", "The sheet of a workbook, by name or by number from 1.");
    private readonly Option<string> delimiter = command.Value(
        "--delimiter",
        "CHAR",
        "What stands between cells: a character, or comma, semicolon, tab, bar or space."
    );
    private readonly Option<string> decimalMark = command.Value(
        "--decimal",
        "MARK",
        "The decimal mark: point or comma. The other one may separate thousands."
    );
    private readonly Option<string> encoding = command.Value(
        "--encoding",
        "NAME",
        "The encoding of a text file, such as windows-1250 or shift_jis."
    );
    private readonly Option<string> headerRow = command.Value(
        "--header-row",
        "N",
        "The line, from 1, that names the columns."
    );
    private readonly Option<string[]> missing = command.Repeated(
        "--missing",
        "TEXT",
        "Another marker of a missing value, such as ? or -999. May be repeated."
    );

    /// <summary>
    /// Reads the header. The source then streams its rows, or loads the columns that it is asked for. A model's saved
    /// markers of missing values join those that are given.
    /// </summary>
    public FileSource Open(
        string path,
        ParseResult arguments,
        Terminal terminal,
        bool keepEmptyRows = false,
        IReadOnlyList<string>? savedMissing = null
    ) => TableFile.Open(path, Reading(arguments, terminal, keepEmptyRows, savedMissing));

    public ReadOptions Reading(
        ParseResult arguments,
        Terminal terminal,
        bool keepEmptyRows = false,
        IReadOnlyList<string>? savedMissing = null
    ) =>
        new()
        {
            Sheet = arguments.GetValue(sheet),
            Delimiter = Character(arguments, delimiter, "one character, or comma, semicolon, tab, bar or space"),
            DecimalMark = Character(arguments, decimalMark, "point or comma"),
            Encoding = arguments.GetValue(encoding),
            HeaderRow = arguments.WholeNumber(headerRow, least: 1),
            Missing = [.. savedMissing ?? [], .. arguments.GetValue(missing) ?? []],
            KeepEmptyRows = keepEmptyRows,
            Progress = terminal.Progress,
            CancellationToken = terminal.Cancellation,
        };

    private static char? Character(ParseResult arguments, Option<string> option, string expected) =>
        arguments.GetValue(option)?.ToLowerInvariant() switch
        {
            null => null,
            [var only] => only,
            "comma" => ',',
            "point" or "dot" or "period" => '.',
            "semicolon" => ';',
            "tab" or @"\t" => '\t',
            "bar" or "pipe" => '|',
            "space" => ' ',
            var text => throw new GlmInputException("invalid-option", $"{option.Name} takes {expected}, not '{text}'."),
        };
}
