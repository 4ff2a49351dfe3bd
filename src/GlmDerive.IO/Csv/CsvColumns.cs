using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// The columns that a header names. Those without a name are not offered, and a repeated name gets R's suffix.
/// </summary>
internal sealed class CsvColumns
{
    private readonly List<int> fields = [];
    private readonly Dictionary<string, GlmWarning> repeats = [];

    public CsvColumns(
        string file,
        string[] cells,
        List<CsvRecord> rows,
        List<GlmWarning> warnings,
        Func<string, string?> explainAbsence
    )
    {
        var names = new List<string>();
        var written = new HashSet<string>(cells);
        var timesSeen = new Dictionary<string, int>();
        for (var field = 0; field < cells.Length; field++)
        {
            var (name, at) = (cells[field], field);
            if (name.Length == 0)
            {
                // The first column without a name is the row names of R or pandas.
                if (field > 0 && rows.Exists(row => row[at].Length > 0))
                {
                    warnings.Add(
                        new GlmWarning(
                            "unnamed-column",
                            $"Column {field + 1} of {file} holds values but has no name, and was left out."
                        )
                    );
                    MostCells = field + 1;
                }

                continue;
            }

            if (!timesSeen.TryAdd(name, 0))
            {
                while (!written.Add(name))
                {
                    name = $"{cells[field]}.{++timesSeen[cells[field]]}";
                }

                repeats[cells[field]] = repeats[name] = new GlmWarning(
                    "duplicate-name",
                    $"{file} has more than one column {CellText.Quote(cells[field])}. "
                        + $"That name means the first; column {field + 1} is {CellText.Quote(name)}."
                );
            }

            names.Add(name);
            fields.Add(field);
            FewestCells = MostCells = field + 1;
        }

        Header = new Header(file, names) { Hint = explainAbsence };
    }

    public Header Header { get; }

    /// <summary>The cells that a row must have.</summary>
    public int FewestCells { get; }

    /// <summary>The cells past which a row may have only empty ones.</summary>
    public int MostCells { get; }

    public int FieldOf(string name) => fields[Header.IndexOf(name)];

    public GlmWarning[] WarningsOf(string name) => repeats.TryGetValue(name, out var warning) ? [warning] : [];
}
