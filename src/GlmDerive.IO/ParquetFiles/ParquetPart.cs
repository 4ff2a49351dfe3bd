using System.Runtime.CompilerServices;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// A Parquet file. A streamed batch is one or more row groups, and the columns are read side by side.
/// </summary>
internal sealed class ParquetPart : IPart
{
    private static readonly Lazy<bool> HasNativeLibrary = new(NativeDecoder.CanLoad);

    private readonly DataFile file;
    private readonly Func<IParquetDecoder> open;
    private readonly ParquetField[] fields;
    private readonly long[] groupRows;
    private readonly WriterTypes writerTypes;

    /// <summary>Each field's warnings, once it has been read.</summary>
    private readonly GlmWarning[]?[] warnings;

    private ParquetPart(DataFile file, Func<IParquetDecoder> open, IParquetDecoder decoder)
    {
        (this.file, this.open) = (file, open);

        // pandas stores its row labels as a column.
        var named = Array.FindAll(
            decoder.Fields(),
            field => !field.Name.StartsWith("__index_level_", StringComparison.Ordinal)
        );
        if (named.Length > DataLimits.Columns)
        {
            throw new GlmInputException(
                "limit-exceeded",
                $"{Name} has more than the limit of {CellText.Count(DataLimits.Columns)} columns. "
                    + "Write only those that the model needs."
            );
        }

        fields = Array.FindAll(named, field => field.Kind is not (ParquetKind.Nested or ParquetKind.Intervals));
        Header = new Header(Name, Array.ConvertAll(fields, field => CellText.Normalise(field.Name)))
        {
            Hint = name =>
                Array.Find(named, field => field.Name == name)?.Kind switch
                {
                    ParquetKind.Nested => "The field of that name is a list or a structure, which a model cannot use.",
                    ParquetKind.Intervals => "The field of that name is an interval of months, days and milliseconds. "
                        + "Write it as a number in one unit.",
                    _ => null,
                },
        };
        groupRows = decoder.RowsOfGroups();
        if (Array.Exists(groupRows, rows => rows is < 0 or > int.MaxValue / 2))
        {
            throw new InvalidDataException("A row group has an impossible number of rows.");
        }

        (writerTypes, warnings) = (new WriterTypes(decoder.Metadata()), new GlmWarning[fields.Length][]);
    }

    public string Name => file.Name;

    public Header Header { get; }

    public DecimalConvention Convention { get; } = new('.', IsGiven: true, IsShown: true, AllowsThousands: false);

    // Kept out of its caller, so that a Parquet library loads only for a Parquet file.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static IPart Open(DataFile file, ReadOptions options)
    {
        Func<IParquetDecoder> open =
            !options.UsesManagedParquet && HasNativeLibrary.Value
                ? () => new NativeDecoder(file)
                : () => new ManagedDecoder(file, options.CancellationToken);
        return WithDecoder(file, open, decoder => new ParquetPart(file, open, decoder));
    }

    public DeclaredType TypeOf(string column)
    {
        var field = fields[Header.IndexOf(column)];
        return new(
            field.Kind != ParquetKind.Numbers,
            field.Kind == ParquetKind.Dates,
            writerTypes.DurationUnits.GetValueOrDefault(field.Name)
        );
    }

    public long CountRows(CancellationToken cancellation) => groupRows.Sum();

    public IEnumerable<RawBatch> Read(PartRequest request)
    {
        var (group, rowsBefore) = (0, 0L);
        do
        {
            var count = 0;
            for (
                var rows = 0L;
                group + count < groupRows.Length
                    && (
                        count == 0
                        || request.Whole
                        || (rows + groupRows[group + count]) * Math.Max(1, request.Columns.Length)
                            <= PartRequest.BatchCells
                    );
                count++
            )
            {
                rows += groupRows[group + count];
            }

            var batch = Read(request, group, count, rowsBefore);
            (group, rowsBefore) = (group + count, rowsBefore + batch.RowCount);
            yield return batch;
        } while (group < groupRows.Length);
    }

    private static T WithDecoder<T>(DataFile file, Func<IParquetDecoder> open, Func<IParquetDecoder, T> use)
    {
        try
        {
            using var decoder = open();
            return use(decoder);
        }
        catch (Exception cause) when (IsFaultOfFile(cause))
        {
            throw new GlmInputException(
                "damaged-file",
                $"{file.Name} cannot be read as Parquet: it is damaged, or uses a type that is not "
                    + $"supported. ({Reason(cause)})",
                cause: cause
            );
        }
    }

    /// <summary>Neither library has one exception for a malformed file.</summary>
    private static bool IsFaultOfFile(Exception cause) =>
        cause is not (GlmInputException or OperationCanceledException);

    /// <summary>The message, without the name of the C++ exception that ParquetSharp wraps it in.</summary>
    private static string Reason(Exception cause) =>
        CellText.Printable(
            cause.Message.Split("(message: '", 2) is [_, [.. var message, '\'', ')']] ? message : cause.Message
        );

    private RawBatch Read(PartRequest request, int firstGroup, int groups, long rowsBefore)
    {
        var rows = (int)groupRows.Skip(firstGroup).Take(groups).Sum();
        var columns = new Column[request.Columns.Length];
        var (workers, done) = (Math.Min(columns.Length, Environment.ProcessorCount), 0);
        Workers.Run(workers, workers, (worker, _) => WithDecoder(file, open, decoder => ReadShare(decoder, worker)));

        var places = new RowPlaces();
        places.Mark(0, $"{Name}, row", rowsBefore + 1);
        return new RawBatch(this, columns, rows, places, []);

        int ReadShare(IParquetDecoder decoder, int worker)
        {
            for (var i = worker; i < columns.Length; i += workers)
            {
                columns[i] = ReadColumn(
                    decoder,
                    request.Columns[i],
                    firstGroup..(firstGroup + groups),
                    rows,
                    request.Cancellation
                );
                var groupsDone = (double)groups * Interlocked.Increment(ref done) / columns.Length;
                request.Report((firstGroup + groupsDone) / Math.Max(1, groupRows.Length));
            }

            return worker;
        }
    }

    private Column ReadColumn(
        IParquetDecoder decoder,
        ColumnRequest request,
        Range groups,
        int rows,
        CancellationToken cancellation
    )
    {
        var index = Header.IndexOf(request.Name);
        var field = fields[index];
        var sink = new ColumnSink(
            request with
            {
                AsText = request.AsText || field.Kind != ParquetKind.Numbers,
                Verbatim = false,
            },
            0,
            rows,
            workers: 1
        );
        var cells = new ParquetCells(sink);
        try
        {
            for (var group = groups.Start.Value; group < groups.End.Value; group++)
            {
                cancellation.ThrowIfCancellationRequested();
                if (groupRows[group] > 0)
                {
                    decoder.Read(field, group, cells);
                }
            }

            warnings[index] ??= WarningsOf(field, request.Name, decoder);
        }
        catch (Exception cause) when (IsFaultOfFile(cause))
        {
            throw new GlmInputException(
                "damaged-file",
                $"Column {CellText.Quote(field.Name)} of {Name} is damaged, or stored in a way that is not "
                    + $"supported. {Reason(cause)}",
                request.Name,
                cause
            );
        }

        if (sink.MetText)
        {
            return ReadColumn(decoder, request with { AsText = true }, groups, rows, cancellation);
        }

        var column = sink.ToColumn(rows);
        column.Warnings = request.HasKnownLevels ? [] : warnings[index]!;
        column.Verbatim =
            request.Verbatim && column.IsText
                ? new Column(column.Name, column.Codes.ToArray(), column.Labels!).GetText
                : null;
        return column;
    }

    private GlmWarning[] WarningsOf(ParquetField field, string column, IParquetDecoder decoder) =>
        writerTypes.DurationUnits.TryGetValue(field.Name, out var unit) ? [TypeWarnings.Duration(column, unit)]
        : !writerTypes.Categoricals.Contains(field.Name) ? []
        : field.Kind == ParquetKind.Numbers ? [TypeWarnings.NumericCategories(column)]
        : field.Kind == ParquetKind.Text && TypeWarnings.LevelOrderOf(column, decoder.Categories(field)) is { } order
            ? [order]
        : [];
}
