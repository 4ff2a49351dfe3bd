namespace GlmDerive.IO.Csv;

/// <summary>Judges a file of spaces and tabs by which reading gives every row the header's length.</summary>
internal static class WhiteSpaceChoice
{
    /// <summary>In fewer rows, two words each may be one column of names such as New York.</summary>
    private const int RowsToSplitWords = 10;

    /// <summary>Tabs keep their empty cells where that fits. Otherwise they line the columns up.</summary>
    public static CsvSample Among(CsvSample tabs, Func<Delimiter, CsvSample> cut)
    {
        if (tabs.Search.HasNames && (Fits(tabs, 0) || HasOnlySpareTabs(tabs)))
        {
            return tabs;
        }

        // A reading that finds its header further down has only taken a row for one.
        var lastLine = tabs.Search.HasNames ? tabs.Search.Header.Line : long.MaxValue;
        var readings = Array.FindAll(
            [tabs, cut(Delimiter.WhiteSpace), cut(Delimiter.TabRuns)],
            sample => sample.Width > 1 && sample.Search.HasNames && sample.Search.Header.Line <= lastLine
        );

        // One cell more is the row's name. If nothing fits, the nearest reading has the most helpful refusal.
        return Array.Find(readings, sample => Fits(sample, 0))
            ?? Array.Find(readings, sample => Fits(sample, 1))
            ?? readings.MinBy(Misfits)
            ?? tabs;
    }

    /// <summary>It is a table, perhaps with a slip in it, and not one column of names with spaces in them.</summary>
    public static bool IsTable(CsvSample spaced)
    {
        if (spaced.Width < 2 || !spaced.Search.HasNames || spaced.Search.Header.Cells.Length < 2)
        {
            return false;
        }

        var rows = spaced.Search.Body.Count;
        return spaced.Search.NumericColumns > 0
            ? 2 * Misfits(spaced) <= rows || (!spaced.Search.HasTitles && spaced.RecordsOfWidth >= rows)
            : Misfits(spaced) == 0 && (rows >= RowsToSplitWords || (spaced.Width > 2 && rows > 1));
    }

    public static bool IsRegularWithNumbers(CsvSample spaced) =>
        IsTable(spaced) && spaced.Search.NumericColumns > 0 && Misfits(spaced) == 0;

    private static bool Fits(CsvSample sample, int extraCells) => Misfits(sample, extraCells) == 0;

    private static int Misfits(CsvSample sample) => Math.Min(Misfits(sample, 0), Misfits(sample, 1));

    private static int Misfits(CsvSample sample, int extraCells) =>
        sample.Search.Body.FindAll(row => row.Cells.Length != sample.Search.Header.Cells.Length + extraCells).Count;

    /// <summary>Lines differ from the header only by tabs at their ends, as programs leave them.</summary>
    private static bool HasOnlySpareTabs(CsvSample tabs)
    {
        var header = tabs.Search.Header.Cells;
        var named = Array.FindLastIndex(header, cell => cell.Length > 0) + 1;
        return named > 1
            && !header.AsSpan(1, named - 1).Contains("")
            && tabs.Search.Body.TrueForAll(row =>
                row.Cells.Length >= named && !row.Cells.AsSpan(named).ContainsAnyExcept("")
            );
    }
}
