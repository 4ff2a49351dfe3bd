using System.Runtime.InteropServices;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Partitions;

/// <summary>A random sample of remote rows, in their order.</summary>
/// <param name="Table">The rows.</param>
/// <param name="Stride">Each row had one chance in so many. At 1 they are all here.</param>
/// <param name="Origins">Each one's partition, and its row there.</param>
internal sealed record HeldSample(Table Table, int Stride, (int Partition, int Row)[] Origins)
{
    private const int MostRows = 1 << 18,
        MostCells = 1 << 22;

    /// <summary>A warm start's samples grow by this factor, so one of them is this one.</summary>
    private const int Growth = 4;

    /// <summary>Its number is no partition's, since its rows are not where they were.</summary>
    public Partition Partition { get; } = new(Table, int.MaxValue, 0);

    public static int StrideFor(long rows, int columns)
    {
        int stride = 1;
        while (rows / stride > Math.Min(MostRows, MostCells / Math.Max(1, columns)))
        {
            stride *= Growth;
        }

        return stride;
    }
}

/// <summary>The rows of a sample while they are gathered. A row's number alone decides whether it is drawn.</summary>
internal sealed class DrawnRows(string[] names) : ISums<DrawnRows>
{
    private readonly Cells[] columns = Array.ConvertAll(names, _ => new Cells());
    private readonly List<(int Partition, int Row)> origins = [];
    private readonly List<long> lines = [];
    private readonly List<(int Row, string? Prefix)> prefixes = [];

    public void Draw(Partition partition, int start, int count, int stride)
    {
        List<int> rows = [];
        for (int row = start; row < start + count; row++)
        {
            if ((Scrambled(partition.FirstRow + row) & (uint)(stride - 1)) == 0)
            {
                (string prefix, long line) = partition.Table.Places?.Locate(row)
                    ?? ("row", partition.FirstRow + row + 1);
                if (prefixes is not [.., var last] || last.Prefix != prefix)
                {
                    prefixes.Add((lines.Count, prefix));
                }

                rows.Add(row);
                origins.Add((partition.Index, row));
                lines.Add(line);
            }
        }

        for (int c = 0; c < names.Length; c++)
        {
            columns[c].Add(partition.Table[names[c]], rows);
        }
    }

    public void Merge(DrawnRows later)
    {
        prefixes.AddRange([.. later.prefixes.Select(run => (run.Row + lines.Count, run.Prefix))]);
        origins.AddRange(later.origins);
        lines.AddRange(later.lines);
        for (int c = 0; c < columns.Length; c++)
        {
            columns[c].Merge(later.columns[c]);
        }
    }

    public void Transfer(Archive archive)
    {
        Transfer(archive, origins);
        Transfer(archive, lines);
        archive.List(prefixes, run => (archive.Value(run.Row), archive.Text(run.Prefix)));
        Array.ForEach(columns, cells => cells.Transfer(archive));
    }

    public HeldSample Hold(string name, int stride)
    {
        var places = new RowPlaces();
        for (int row = 0, run = 0; row < lines.Count; row++)
        {
            run += run + 1 < prefixes.Count && prefixes[run + 1].Row == row ? 1 : 0;
            places.Mark(row, prefixes[run].Prefix!, lines[row]);
        }

        Column[] held = [.. names.Zip(columns, (column, cells) => cells.ToColumn(column))];
        return new HeldSample(new Table(name, held, lines.Count, places, []), stride, [.. origins]);
    }

    /// <summary>So that rows in a repeating pattern are sampled fairly.</summary>
    private static ulong Scrambled(long row) => Hashing.Scramble(((ulong)row + 1) * Hashing.GoldenRatio);

    private static void Transfer<T>(Archive archive, List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, archive.Value(values.Count));
        archive.Fill(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>One column's numbers or texts; both where it has exact labels.</summary>
    private sealed class Cells
    {
        private readonly List<double> numbers = [];
        private readonly List<string?> texts = [];
        private bool hasOwnDates;

        public void Add(Column column, List<int> rows)
        {
            hasOwnDates |= column.HasOwnDates;
            if (!column.IsText)
            {
                ReadOnlySpan<double> all = column.Numbers.Span;
                foreach (int row in rows)
                {
                    numbers.Add(all[row]);
                }
            }

            if (column.IsText || column.ExactLabels is not null)
            {
                texts.AddRange(rows.Select(column.KeepingDots().GetText));
            }
        }

        public void Merge(Cells later)
        {
            numbers.AddRange(later.numbers);
            texts.AddRange(later.texts);
            hasOwnDates |= later.hasOwnDates;
        }

        public void Transfer(Archive archive)
        {
            DrawnRows.Transfer(archive, numbers);
            archive.List(texts, archive.Text);
            hasOwnDates = archive.Value(hasOwnDates);
        }

        public Column ToColumn(string name)
        {
            Column? text = texts.Count > 0 ? Column.FromText(name, texts) : null;
            text?.HasOwnDates = hasOwnDates;
            return numbers.Count == 0 && text is not null
                ? text
                : new Column(name, numbers.ToArray()) { ExactLabels = texts.Count == numbers.Count ? text : null };
        }
    }
}
