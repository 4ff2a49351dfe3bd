namespace GlmDerive.Tables;

/// <summary>Finds columns by name: exactly, or in another case where only one matches.</summary>
internal sealed class Header
{
    private const int NamesListed = 12;

    private readonly string source;
    private readonly Dictionary<string, int> indices;

    public Header(string source, IReadOnlyList<string> names)
    {
        this.source = source;
        Names = names;
        indices = new Dictionary<string, int>(names.Count);
        for (var i = 0; i < names.Count; i++)
        {
            if (!indices.TryAdd(names[i], i))
            {
                throw new GlmInputException(
                    "duplicate-column",
                    $"Two columns of {source} are named {CellText.Quote(names[i])}. Rename one.",
                    names[i]
                );
            }
        }
    }

    public IReadOnlyList<string> Names { get; }

    /// <summary>A reader's further advice about a name that is absent.</summary>
    [field: Foundation.Local]
    public Func<string, string?>? Hint { get; init; }

    public static Header Of(IRowSource data) =>
        data is Table table ? table.Header
        : data is IFileRows file ? file.Header
        : new Header(data.Name, data.ColumnNames);

    public int IndexOf(string name) =>
        Find(name) is >= 0 and var index
            ? index
            : throw new GlmInputException("unknown-column", ExplainAbsence(name), name);

    /// <summary>The column's index, or −1.</summary>
    public int Find(string name) =>
        indices.TryGetValue(name, out var index) ? index
        : InAnyCase(name) is [var only] ? only
        : -1;

    public string ExplainAbsence(string name)
    {
        if (InAnyCase(name) is [var first, var second, ..])
        {
            return $"{CellText.Quote(name)} could be the column {CellText.Quote(Names[first])} or "
                + $"{CellText.Quote(Names[second])} of {source}. Spell it as one of them.";
        }

        var advice = Spelling.Nearest(name, Names) is { } nearest
            ? $"Did you mean {CellText.Quote(nearest)}?"
            : $"Its columns are {CellText.List(Names, NamesListed)}.";
        return $"There is no column {CellText.Quote(name)} in {source}. "
            + $"{advice}{(Hint?.Invoke(name) is { } hint ? " " + hint : "")}";
    }

    private List<int> InAnyCase(string name)
    {
        var wanted = CellText.Normalise(name);
        return
        [
            .. Enumerable
                .Range(0, Names.Count)
                .Where(i => CellText.Normalise(Names[i]).Equals(wanted, StringComparison.OrdinalIgnoreCase)),
        ];
    }
}
