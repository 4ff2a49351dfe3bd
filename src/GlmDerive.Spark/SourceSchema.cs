using System.Text.Json.Nodes;
using GlmDerive.IO;
using GlmDerive.Tables;

namespace GlmDerive.Spark;

/// <summary>A Spark source's columns, and how their cells are to be read.</summary>
internal sealed record SourceSchema
{
    private readonly string[] names;

    /// <param name="name">What messages call the data.</param>
    /// <param name="found">The driver's reply, with Spark's names and types.</param>
    /// <param name="reading">The user's options.</param>
    public SourceSchema(string name, JsonNode found, ReadOptions reading)
    {
        names = [.. found["names"]!.AsArray().Select(each => CellText.Normalise((string)each!))];
        string[] usable =
        [
            .. names.Where(
                (_, i) =>
                    (string)found["types"]![i]!
                        is not (
                            "array"
                            or "map"
                            or "struct"
                            or "binary"
                            or "variant"
                            or "daytimeinterval"
                            or "yearmonthinterval"
                        )
            ),
        ];
        (Name, Header, IsCsv) = (name, new Header(name, usable), (bool)found["csv"]!);
        (Missing, DecimalMark) = ([.. reading.Missing ?? []], reading.DecimalMark);
    }

    public string Name { get; }

    public string Master { get; init; } = "";

    public Header Header { get; }

    /// <summary>Spark gives every cell as text, and the types are ours to find.</summary>
    public bool IsCsv { get; }

    public char? DecimalMark { get; }

    public string[] Missing { get; }

    /// <summary>Columns that are text whatever they spell.</summary>
    public string[] KnownText { get; init; } = [];

    public string Spelt(string column) => Header.Names[Header.IndexOf(column)];

    /// <summary>Among all of Spark's columns.</summary>
    public JsonArray Positions(IEnumerable<string> columns) =>
        [.. columns.Select(column => (JsonNode)Array.IndexOf(names, column))];
}
