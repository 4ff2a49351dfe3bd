namespace GlmDerive.Tables;

/// <summary>The file and line of each row, kept as runs of consecutive lines.</summary>
internal sealed class RowPlaces
{
    private readonly List<Run> runs = [];

    /// <summary>For a selection, the row of the whole table that each row is.</summary>
    private int[]? selected;

    /// <summary>
    /// The places of some rows of a table. Where it has none, they are numbered after <paramref name="rowsBefore"/>.
    /// </summary>
    public static RowPlaces OfSelection(RowPlaces? whole, int[] rows, long rowsBefore)
    {
        var places = new RowPlaces
        {
            selected = whole?.selected is { } outer ? Array.ConvertAll(rows, row => outer[row]) : rows,
        };
        places.runs.AddRange(whole?.runs ?? [new Run(0, "row", rowsBefore + 1)]);
        return places;
    }

    /// <summary>
    /// Notes that <paramref name="row"/>, and until further notice those after it, count on from
    /// <paramref name="line"/>.
    /// </summary>
    /// <param name="row">A row after every row noted so far.</param>
    /// <param name="prefix">What stands before the number, such as <c>claims.csv, line</c>.</param>
    /// <param name="line">The row's number in its file.</param>
    public void Mark(int row, string prefix, long line)
    {
        if (runs.Count == 0 || runs[^1].Line + (row - runs[^1].Row) != line || runs[^1].Prefix != prefix)
        {
            runs.Add(new Run(row, prefix, line));
        }
    }

    public void Append(RowPlaces other, int firstRow)
    {
        foreach (var run in other.runs)
        {
            Mark(firstRow + run.Row, run.Prefix, run.Line);
        }
    }

    public string Describe(int row)
    {
        var (prefix, line) = Locate(row);
        return $"{prefix} {line}";
    }

    /// <summary>The row as <see cref="Mark"/> takes it.</summary>
    public (string Prefix, long Line) Locate(int row)
    {
        row = selected?[row] ?? row;
        var run = runs.FindLast(run => run.Row <= row)!;
        return (run.Prefix, run.Line + (row - run.Row));
    }

    private sealed record Run(int Row, string Prefix, long Line);
}
