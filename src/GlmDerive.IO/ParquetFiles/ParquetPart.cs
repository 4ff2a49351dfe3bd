using System.Runtime.CompilerServices;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;
using Parquet;
using Parquet.Schema;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// A Parquet file. A streamed batch is one or more row groups, and the columns are read side by side.
/// </summary>
internal sealed class ParquetPart : IPart
{
    private readonly DataFile file;
    private readonly DataField[] fields;
    private readonly long[] groupRows;

    private ParquetPart(DataFile file, ParquetReader reader)
    {
        this.file = file;
        if (reader.Schema.Fields.Count > DataLimits.Columns)
        {
            throw new GlmInputException(
                $"{Name} has more than the limit of {CellText.Count(DataLimits.Columns)} columns. "
                    + "Write only those that the model needs."
            );
        }

        // pandas stores its row labels as a column.
        var named = reader
            .Schema.Fields.Where(field => !field.Name.StartsWith("__index_level_", StringComparison.Ordinal))
            .ToList();
        fields = [.. named.OfType<DataField>().Where(field => !field.IsArray)];
        Header = new Header(Name, [.. fields.Select(field => CellText.Normalise(field.Name))])
        {
            Hint = name =>
                named.Exists(field => field.Name == name)
                    ? "The field of that name is a list or a structure, which a model cannot use."
                    : null,
        };
        groupRows =
        [
            .. reader.RowGroups.Select(group =>
                group.RowCount is >= 0 and <= int.MaxValue / 2
                    ? group.RowCount
                    : throw new InvalidDataException("A row group has an impossible number of rows.")
            ),
        ];
    }

    public string Name => file.Name;

    public Header Header { get; }

    public DecimalConvention Convention { get; } = new('.', IsGiven: true, IsShown: true, AllowsThousands: false);

    // Kept out of its caller, so that the Parquet library loads only for a Parquet file.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static IPart Open(DataFile file, CancellationToken cancellation) =>
        WithReader(file, reader => Task.FromResult(new ParquetPart(file, reader)), cancellation);

    public bool DeclaresText(string column) => !ParquetColumn.HoldsNumbers(fields[Header.IndexOf(column)]);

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

    /// <summary>
    /// The library is asynchronous only. Running it on the pool keeps a caller's synchronisation context from
    /// deadlocking.
    /// </summary>
    private static T WithReader<T>(DataFile file, Func<ParquetReader, Task<T>> use, CancellationToken cancellation)
    {
        try
        {
            return Task.Run(
                    async () =>
                    {
                        await using var stream = new BufferedStream(file.Open());
                        await using var reader = await ParquetReader.CreateAsync(
                            stream,
                            cancellationToken: cancellation
                        );
                        return await use(reader);
                    },
                    cancellation
                )
                .GetAwaiter()
                .GetResult();
        }
        catch (Exception cause) when (IsFaultOfFile(cause))
        {
            throw new GlmInputException(
                $"{file.Name} cannot be read as Parquet: it is damaged, or uses a type that is not "
                    + $"supported. ({CellText.Printable(cause.Message)})",
                cause
            );
        }
    }

    /// <summary>The library has no one exception for a malformed file.</summary>
    private static bool IsFaultOfFile(Exception cause) =>
        cause is not (GlmInputException or OperationCanceledException);

    private RawBatch Read(PartRequest request, int firstGroup, int groups, long rowsBefore)
    {
        var rows = (int)groupRows.Skip(firstGroup).Take(groups).Sum();
        var columns = new Column[request.Columns.Length];
        var (workers, done) = (Math.Min(columns.Length, Environment.ProcessorCount), 0);
        Workers.Run(
            workers,
            workers,
            (share, _) =>
                WithReader(
                    file,
                    async reader =>
                    {
                        for (var i = share; i < columns.Length; i += workers)
                        {
                            var field = fields[Header.IndexOf(request.Columns[i].Name)];
                            try
                            {
                                columns[i] = await ParquetColumn.ReadAsync(
                                    [.. reader.RowGroups.Skip(firstGroup).Take(groups)],
                                    field,
                                    request.Columns[i],
                                    rows,
                                    request.Cancellation
                                );
                            }
                            catch (Exception cause) when (IsFaultOfFile(cause))
                            {
                                throw new GlmInputException(
                                    $"Column {CellText.Quote(field.Name)} of {Name} is damaged, or stored in "
                                        + $"a way that is not supported. {CellText.Printable(cause.Message)}",
                                    cause
                                );
                            }

                            request.Report(
                                (firstGroup + ((double)groups * Interlocked.Increment(ref done) / columns.Length))
                                    / Math.Max(1, groupRows.Length)
                            );
                        }

                        return done;
                    },
                    request.Cancellation
                )
        );

        var places = new RowPlaces();
        places.Mark(0, $"{Name}, row", rowsBefore + 1);
        return new RawBatch(this, columns, rows, places, []);
    }
}
