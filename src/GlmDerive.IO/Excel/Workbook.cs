using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using ExcelDataReader;
using GlmDerive.IO.Csv;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Excel;

/// <summary>
/// Reads a sheet by writing it out as CSV, a line for each row, so that titles, totals and typed-in numbers are treated
/// alike.
/// </summary>
internal static class Workbook
{
    /// <summary>Sheets are compared by the cells in this many rows.</summary>
    private const int RowsCompared = 1000;

    private const long MostCells = 500_000_000;

    // Kept out of its caller, so that the Excel library loads only for a workbook.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static IPart Open(DataFile file, ReadOptions options)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        DataFile text;
        GlmWarning? warning;
        SheetText cells;
        try
        {
            using var stream = file.Open();
            using var reader = ExcelReaderFactory.CreateReader(stream);
            var sheets = ListSheets(reader, options.Sheet is null);
            (var sheet, warning) = options.Sheet is { } wanted
                ? (Named(wanted, sheets, file.Name), null)
                : Likeliest(sheets, file.Name);
            reader.Reset();
            for (var i = 0; i < sheet.Index; i++)
            {
                reader.NextResult();
            }

            if ((long)reader.RowCount * reader.FieldCount > MostCells)
            {
                throw new GlmInputException(
                    "limit-exceeded",
                    $"The sheet {CellText.Quote(sheet.Name)} of {file.Name} spans "
                        + $"{CellText.Count(reader.RowCount)} rows and {CellText.Count(reader.FieldCount)} "
                        + $"columns, more than the limit of {CellText.Count(MostCells)} cells. "
                        + "Delete the unused rows and columns, or save it as CSV."
                );
            }

            cells = new SheetText(reader, options.DecimalMark ?? '.', NewerErrors.Find(file, sheet.Name));
            text = DataFile.Spool(
                $"{file.Name}, sheet {CellText.Quote(sheet.Name)}",
                cells.Lines(),
                options.CancellationToken
            );
        }
        catch (Exception cause) when (cause is not (GlmInputException or OperationCanceledException))
        {
            // The library has no one exception for a malformed file.
            throw new GlmInputException(
                "damaged-file",
                $"{file.Name} cannot be read as an Excel workbook. Save it as .xlsx without a password, or "
                    + $"as CSV. ({CellText.Printable(cause.Message)})",
                cause: cause
            );
        }

        var part = new CsvPart(text, $"{text.Name}, row", options with { Delimiter = ',' }, hasPointNumbers: true)
        {
            DateFields = cells.DateColumns,
        };
        part.Warnings.AddRange(warning is null ? [] : [warning]);
        return part;
    }

    private static List<Sheet> ListSheets(IExcelDataReader reader, bool countCells)
    {
        var sheets = new List<Sheet>();
        do
        {
            var cells = 0;
            for (
                var row = 0;
                countCells && reader.VisibleState == "visible" && row < RowsCompared && reader.Read();
                row++
            )
            {
                cells += Enumerable.Range(0, reader.FieldCount).Count(column => !reader.IsDBNull(column));
            }

            sheets.Add(new Sheet(sheets.Count, reader.Name, cells));
        } while (reader.NextResult());
        return sheets;
    }

    private static Sheet Named(string wanted, List<Sheet> sheets, string file) =>
        sheets.Find(sheet =>
            CellText.Normalise(sheet.Name).Equals(CellText.Normalise(wanted), StringComparison.OrdinalIgnoreCase)
        )
        ?? (
            int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? sheets.ElementAtOrDefault(number - 1)
                : null
        )
        ?? throw new GlmInputException(
            "invalid-option",
            $"{file} has no sheet {CellText.Quote(wanted)}. Give {OptionNames.Sheet} one of {List(sheets)}."
        );

    /// <summary>The first sheet that is not dwarfed by another, as a page of notes is.</summary>
    private static (Sheet Sheet, GlmWarning? Warning) Likeliest(List<Sheet> sheets, string file)
    {
        var most = sheets.Max(sheet => sheet.Cells);
        var chosen = sheets.First(sheet => 4 * sheet.Cells >= most);
        var others = sheets.FindAll(sheet =>
            sheet != chosen && sheet.Cells > 0 && (sheet.Index < chosen.Index || 4 * sheet.Cells >= most)
        );
        return (
            chosen,
            others.Count == 0
                ? null
                : new GlmWarning(
                    "sheet",
                    $"The sheet {CellText.Quote(chosen.Name)} of {file} was read, and not {List(others)}. "
                        + $"Choose with {OptionNames.Sheet}."
                )
        );
    }

    private static string List(List<Sheet> sheets) => CellText.List(sheets.ConvertAll(sheet => sheet.Name), 12);

    private sealed record Sheet(int Index, string Name, int Cells);
}
