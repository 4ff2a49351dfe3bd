using System.Buffers;
using System.Globalization;
using GlmDerive.Tables;

namespace GlmDerive.IO;

/// <summary>Writes comma-separated cells, none of which can run as a spreadsheet formula.</summary>
internal sealed class CsvWriter(TextWriter writer)
{
    // A spreadsheet set to another locale splits at semicolons or tabs, where a formula could start.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    private int cellsInRow;
    private bool rowIsBlank = true;
    private long guardedCells;
    private string? firstGuarded;

    /// <summary>Says that cells were given a leading apostrophe, if any were.</summary>
    public GlmWarning? Warning =>
        firstGuarded is null
            ? null
            : new GlmWarning(
                "formula-cells",
                $"{guardedCells} {(guardedCells == 1 ? "cell" : "cells")} that a spreadsheet would run as a "
                    + $"formula got a leading apostrophe; the first is {CellText.Quote(firstGuarded)}."
            );

    /// <summary>Writes text; null is an empty cell.</summary>
    public void Write(string? text)
    {
        StartCell(string.IsNullOrEmpty(text));
        if (text is not null && WouldRun(text))
        {
            guardedCells++;
            firstGuarded ??= text;
            text = "'" + text;
        }

        writer.Write(
            text.AsSpan().ContainsAny(NeedQuotes)
                ? $"\"{text!.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : text
        );
    }

    /// <summary>Writes a number with every digit that it needs; null and NaN are empty cells.</summary>
    public void Write(double? number)
    {
        var value = number ?? double.NaN;
        StartCell(double.IsNaN(value));
        Span<char> digits = stackalloc char[32];
        if (double.IsFinite(value) && value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture))
        {
            writer.Write(digits[..length]);
        }
        else if (double.IsInfinity(value))
        {
            writer.Write(NumberText.Write(value));
        }
    }

    public void EndRow()
    {
        // Readers skip a blank line, which would lose the row.
        writer.Write(cellsInRow == 1 && rowIsBlank ? "\"\"\n" : "\n");
        (cellsInRow, rowIsBlank) = (0, true);
    }

    private static bool WouldRun(string text)
    {
        var start = text.AsSpan().TrimStart();
        return start.Length > 1
            && start[0] switch
            {
                '=' or '@' or '＝' or '＠' => true,
                '+' or '-' or '＋' or '－' => !NumberText.IsNumber(start.TrimEnd()),
                _ => false,
            };
    }

    private void StartCell(bool isEmpty)
    {
        if (cellsInRow++ > 0)
        {
            writer.Write(',');
        }

        rowIsBlank &= isEmpty;
    }
}
