using Apache.Arrow;
using Apache.Arrow.Types;
using GlmDerive.IO;
using GlmDerive.IO.Csv;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.Spark.Worker;

/// <summary>
/// A record batch as a part of a file, so that its cells are typed and refused as a local file's are.
/// </summary>
internal sealed class ArrowPart(SourceSchema schema, string[] columns, RecordBatch batch, RowPlaces places) : IPart
{
    private const int LongestNumber = 40;

    public string Name => schema.Name;

    public Header Header { get; } = new(schema.Name, columns);

    public DecimalConvention Convention { get; } =
        new(
            schema.DecimalMark ?? '.',
            IsGiven: true,
            IsShown: true,
            AllowsThousands: schema.IsCsv && schema.DecimalMark is not null
        );

    /// <summary>Rows are counted from 1 within each partition.</summary>
    public static RowPlaces Places(SourceSchema schema, int partition, long rowsBefore)
    {
        var places = new RowPlaces();
        places.Mark(0, FormattableString.Invariant($"{schema.Name}, partition {partition}, row"), rowsBefore + 1);
        return places;
    }

    public Table ToTable()
    {
        var source = new FileSource(Name, new([this], []), new ReadOptions { Missing = schema.Missing });
        return ((FileSource)source.WithText(schema.KnownText)).ReadAll();
    }

    public DeclaredType TypeOf(string column) =>
        batch.Column(Header.IndexOf(column)).Data.DataType is var type && type is DateType or TimestampType
            ? new(IsText: true, HasDates: true)
            : new(!schema.IsCsv && type is not (NumberType or Decimal128Type));

    public long CountRows(CancellationToken cancellation) => batch.Length;

    public IEnumerable<RawBatch> Read(PartRequest request) =>
        [new(this, System.Array.ConvertAll(request.Columns, Read), batch.Length, places, [])];

    private Column Read(ColumnRequest request)
    {
        IArrowArray cells = batch.Column(Header.IndexOf(request.Name));
        if (cells is StringArray texts)
        {
            return (schema.IsCsv && !request.AsText ? PlainNumbers(request.Name, texts) : null)
                ?? Texts(request, row => texts.GetString(row));
        }

        Column column = ArrowTable.ColumnOf(request.Name, cells.Data.DataType, [cells])
            ?? throw new GlmInputException(
                "unusable-column",
                $"Column {CellText.Quote(request.Name)} holds {cells.Data.DataType.Name}, which a model cannot use.",
                request.Name
            );
        return request.AsText || column.IsText || column.ExactLabels is not null
            ? Texts(request, column.GetText)
            : column;
    }

    private Column Texts(ColumnRequest request, Func<int, string?> cell)
    {
        var sink = new ColumnSink(request with { AsText = true }, 0, batch.Length, workers: 1);
        for (int row = 0; row < batch.Length; row++)
        {
            sink.Codes![row] = cell(row) is { } text ? sink.CodeOf(text, 0) : -1;
        }

        return sink.ToColumn(batch.Length);
    }

    /// <summary>Null unless every cell is empty or a number in its plainest form.</summary>
    private Column? PlainNumbers(string name, StringArray texts)
    {
        var numbers = new double[texts.Length];
        Span<byte> cell = stackalloc byte[LongestNumber + 2];
        for (int row = 0; row < numbers.Length; row++)
        {
            ReadOnlySpan<byte> bytes = texts.GetBytes(row);
            numbers[row] = double.NaN;
            cell.Clear();
            if (
                bytes.Length > 0
                && !(
                    bytes.TryCopyTo(cell[..LongestNumber])
                    && PlainNumber.Read(cell, 0, Convention.Mark!.Value, out numbers[row]) == bytes.Length
                )
            )
            {
                return null;
            }
        }

        return new Column(name, numbers);
    }
}
