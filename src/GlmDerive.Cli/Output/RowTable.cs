using System.Text.Json;
using GlmDerive.Foundation;
using GlmDerive.IO;

namespace GlmDerive.Cli.Output;

/// <summary>A batch of input rows, and the figure that each has in each added column.</summary>
internal sealed record RowBatch(Table Table, Func<int, int, double?> Figure);

/// <summary>
/// One output row for each input row: some of its own columns, then figures. It is written batch by batch, and never
/// held whole.
/// </summary>
/// <param name="kept">The input's columns to carry through.</param>
/// <param name="figures">The added columns' names, as CSV spells them.</param>
/// <param name="batches">The rows.</param>
/// <param name="cancellation">Stops the writing.</param>
internal sealed class RowTable(
    string[] kept,
    string[] figures,
    IEnumerable<RowBatch> batches,
    CancellationToken cancellation
)
{
    /// <summary>Five digits with a sign and an exponent fit.</summary>
    private const int FigureWidth = 12;

    /// <summary>Enough to set the columns' widths, and quick to format twice.</summary>
    private const int RowsMeasured = 1000;

    public List<GlmWarning> Warnings { get; } = [];

    /// <summary>The added columns' names in JSON, unless they are CSV's in camel case.</summary>
    public string[]? JsonKeys { get; init; }

    /// <summary>If there are any, each figure is an index among them, and its label is written.</summary>
    public string[]? Labels { get; init; }

    public void WriteCsv(TextWriter output)
    {
        var csv = new CsvWriter(output);
        ForEachRow(
            _ => csv.WriteRow([.. KeptHeadings(), .. figures]),
            (columns, batch, row) =>
            {
                foreach (Column column in columns)
                {
                    csv.Write(column.GetText(row));
                }

                for (int f = 0; f < figures.Length; f++)
                {
                    if (LabelOf(batch.Figure(row, f)) is { } label)
                    {
                        csv.Write(label);
                    }
                    else
                    {
                        csv.Write(batch.Figure(row, f) + 0.0);
                    }
                }

                csv.EndRow();
            }
        );
        Warnings.AddRange(csv.Warning is { } guarded ? [guarded] : []);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        string[] keys =
            JsonKeys
            ?? Array.ConvertAll(
                figures,
                name =>
                    string.Concat(
                        name.Split('_').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..])
                    )
            );
        ForEachRow(
            _ => json.WriteStartArray("rows"),
            (columns, batch, row) =>
            {
                json.WriteStartObject();
                if (kept.Length > 0)
                {
                    json.WriteStartObject("kept");
                    Array.ForEach(columns, column => json.WriteString(column.Name, column.GetText(row)));
                    json.WriteEndObject();
                }

                for (int f = 0; f < keys.Length; f++)
                {
                    if (LabelOf(batch.Figure(row, f)) is { } label)
                    {
                        json.WriteString(keys[f], label);
                    }
                    else
                    {
                        json.WriteFigure(keys[f], batch.Figure(row, f));
                    }
                }

                json.WriteEndObject();
            }
        );
        json.WriteEndArray();
    }

    /// <summary>The first rows set the widths and the decimals.</summary>
    public void WriteText(TextWriter output)
    {
        int[] widths = [];
        Func<double?, string>[] formats = [];
        long number = 0;
        ForEachRow(
            Begin,
            (columns, batch, row) =>
                WriteLine([
                    Figures.Fixed(++number, 0),
                    .. columns.Select(column => column.GetText(row) ?? ""),
                    .. formats.Select((format, f) => LabelOf(batch.Figure(row, f)) ?? format(batch.Figure(row, f))),
                ])
        );

        void Begin(RowBatch? first)
        {
            int[] rows = [.. Enumerable.Range(0, Math.Min(first?.Table.RowCount ?? 0, RowsMeasured))];
            formats = [.. figures.Select((_, f) => Format([.. rows.Select(row => first!.Figure(row, f))]))];
            string[] headings = ["row", .. KeptHeadings(), .. figures];
            widths =
            [
                Math.Max(3, Figures.Fixed(first?.Table.RowCount, 0).Length),
                .. kept.Select(
                    (name, k) =>
                        rows.Select(row => first!.Table[name].GetText(row) ?? "")
                            .Append(headings[k + 1])
                            .Max(text => PlainText.Width(PlainText.Line(text)))
                ),
                .. figures.Select(name => Math.Max(name.Length, FigureWidth)),
            ];
            WriteLine(headings);
        }

        void WriteLine(string[] cells) =>
            output.WriteLine(
                string.Join(
                    "  ",
                    cells.Select(
                        (cell, c) => TextTable.Pad(PlainText.Line(cell), widths[c], isLeft: c > 0 && c <= kept.Length)
                    )
                )
            );
    }

    /// <summary>Decimal points line up, but no number that comes later may lose its digits to them.</summary>
    private static Func<double?, string> Format(double?[] sample)
    {
        Func<double?, string> aligned = Figures.Aligned(sample, 5);
        double smallest =
            sample.Min(value => value is null or 0 ? null : (double?)Math.Abs(value.Value)) ?? double.PositiveInfinity;
        bool areWhole = sample.All(value => value is null || double.IsInteger(value.Value));
        return value =>
            value is not { } x ? Figures.Absent
            : areWhole && double.IsInteger(x) ? Figures.Fixed(x, 0)
            : !areWhole && Math.Abs(x) >= smallest ? aligned(x)
            : Figures.Number(x);
    }

    private string? LabelOf(double? figure) => figure is { } index ? Labels?[(int)index] : null;

    /// <summary>A reader would take two columns of one name for each other.</summary>
    private string[] KeptHeadings() =>
        Array.ConvertAll(
            kept,
            name =>
            {
                string heading = name;
                while (figures.Contains(heading) || (heading != name && kept.Contains(heading)))
                {
                    heading = "input_" + heading;
                }

                Warnings.AddRange(
                    heading == name
                        ? []
                        :
                        [
                            new GlmWarning(
                                "renamed-column",
                                $"The data's own column '{name}' is written as "
                                    + $"'{heading}', since a result has that name."
                            ),
                        ]
                );
                return heading;
            }
        );

    /// <summary>
    /// Nothing is written until the first batch has passed its checks, so a small file that is refused leaves no
    /// output.
    /// </summary>
    private void ForEachRow(Action<RowBatch?> begin, Action<Column[], RowBatch, int> write)
    {
        using IEnumerator<RowBatch> next = batches.GetEnumerator();
        bool any = next.MoveNext();
        begin(any ? next.Current : null);
        for (; any; any = next.MoveNext())
        {
            RowBatch batch = next.Current;
            Column[] columns = Array.ConvertAll(kept, name => batch.Table[name]);
            for (int row = 0; row < batch.Table.RowCount; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                write(columns, batch, row);
            }
        }
    }
}
