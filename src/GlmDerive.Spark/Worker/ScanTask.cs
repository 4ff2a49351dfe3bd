using GlmDerive.Foundation;

namespace GlmDerive.Spark.Worker;

/// <summary>Types a partition's cells and holds them on its executor.</summary>
internal sealed record ScanTask(SourceSchema Schema, string[] Columns) : PartitionTask
{
    public override byte[] Run(TaskInput input) => Messages.Reply(Scan(input).Transfer);

    public PartitionSummary Scan(TaskInput input)
    {
        var summary = new PartitionSummary(Columns.Length);
        summary.Checksum = HeldFile.Write(input.Store, Tables());
        return summary;

        IEnumerable<Table> Tables()
        {
            foreach (var batch in input.Batches!.Where(batch => batch.Length > 0))
            {
                Table table = new ArrowPart(
                    Schema,
                    Columns,
                    batch,
                    ArrowPart.Places(Schema, input.Number, summary.Rows)
                ).ToTable();
                summary.Add(table);
                yield return table;
            }
        }
    }
}

/// <summary>What the coordinator needs to know of a partition.</summary>
internal sealed class PartitionSummary(int columns)
{
    public ulong Checksum { get; set; }

    public long Rows { get; private set; }

    public int Batches { get; private set; }

    /// <summary>
    /// For each column, its cells that are numbers and that are text; -1 if no batch had it as that kind.
    /// </summary>
    public long[] Numbers { get; } = [.. Enumerable.Repeat(-1L, columns)];

    public long[] Texts { get; } = [.. Enumerable.Repeat(-1L, columns)];

    public List<string?> Objections { get; } = [.. new string?[columns]];

    /// <summary>Its first row, which shows each column's kind.</summary>
    public List<Column> Head { get; private set; } = [];

    public void Add(Table table)
    {
        Head = Rows > 0 ? Head : [.. Tables.RowSelection.Of(table, [0], 0).Columns];
        (Rows, Batches) = (Rows + table.RowCount, Batches + 1);
        foreach ((int c, Column column) in table.Columns.Index())
        {
            long[] counts = column.IsText ? Texts : Numbers;
            counts[c] =
                Math.Max(counts[c], 0)
                + column.Length
                - (column.IsText ? column.Codes.Span.Count(-1) : Missing(column.Numbers.Span));
            Objections[c] ??= column.Objection;
        }
    }

    public void Transfer(Archive archive)
    {
        (Checksum, Rows, Batches) = (archive.Value(Checksum), archive.Value(Rows), archive.Value(Batches));
        archive.Fill(Numbers.AsSpan());
        archive.Fill(Texts.AsSpan());
        archive.List(Objections, archive.Text);
        Head = TableBytes.Transfer(archive, Head);
    }

    private static int Missing(ReadOnlySpan<double> numbers) =>
        Designs.Reading.Frame.IndexOfNonFinite(numbers) < 0 ? 0 : numbers.Count(double.NaN);
}
