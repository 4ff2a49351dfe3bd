using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// Parses a run of chunks into one batch. Each chunk has its own rows of the columns' arrays, so threads share nothing.
/// </summary>
internal sealed class CsvBatchReader(
    DataFile file,
    CsvLayout layout,
    string linePrefix,
    List<CsvChunk> chunks,
    Action<int> report,
    CancellationToken cancellation
)
{
    private readonly int workers = Math.Clamp(chunks.Count, 1, Environment.ProcessorCount);
    private readonly RowPlaces[] places = new RowPlaces[chunks.Count];

    /// <summary>Each chunk's first row, once blank records are closed up.</summary>
    private readonly int[] firstRows = new int[chunks.Count + 1];

    /// <summary>The chunks' bytes, kept only for verbatim columns.</summary>
    private readonly byte[][] kept = new byte[chunks.Count][];

    private bool guessedEncoding;

    /// <summary>
    /// Reads the batch. A column that turns out to hold text is marked so in <paramref name="requests"/>, for later
    /// batches.
    /// </summary>
    public RawBatch Read(IPart part, ColumnRequest[] requests)
    {
        var sinks = Parse(requests);
        if (Array.FindAll(sinks, sink => sink.MetText) is { Length: > 0 } failed)
        {
            foreach (var sink in Parse(Array.ConvertAll(failed, sink => sink.Request with { AsText = true })))
            {
                var index = Array.FindIndex(sinks, other => other.Field == sink.Field);
                (sinks[index], requests[index]) = (sink, sink.Request);
            }
        }

        var allPlaces = new RowPlaces();
        for (var c = 0; c < chunks.Count; c++)
        {
            allPlaces.Append(places[c], firstRows[c]);
        }

        GlmWarning[] warnings = guessedEncoding
            ? [.. layout.Warnings, TextEncodings.Guessed(file.Name)]
            : [.. layout.Warnings];
        return new RawBatch(part, Array.ConvertAll(sinks, ToColumn), firstRows[^1], allPlaces, warnings);
    }

    private Column ToColumn(ColumnSink sink)
    {
        var column = sink.ToColumn(firstRows[^1]);
        column.Warnings = layout.Columns.WarningsOf(sink.Request.Name);
        if (sink.Starts is { } starts)
        {
            column.Verbatim = row =>
            {
                var (bytes, ignored) = (kept[TableJoin.PieceOf(firstRows, row)], false);
                return CsvField.Read(bytes, starts[row], layout.Delimiter) is { Length: > 0 } field
                    ? field.ToText(bytes, ref ignored)
                    : null;
            };
        }

        return column;
    }

    private ColumnSink[] Parse(ColumnRequest[] requests)
    {
        var room = new int[chunks.Count + 1];
        for (var c = 0; c < chunks.Count; c++)
        {
            room[c + 1] = room[c] + chunks[c].Records;
        }

        var sinks = Array.ConvertAll(
            requests,
            request => new ColumnSink(request, layout.Columns.FieldOf(request.Name), room[^1], workers)
        );
        var keepsBytes = Array.Exists(requests, request => request.Verbatim);
        var (streams, buffers, parsers, counts, done) = (
            new Stream?[workers],
            new byte[workers][],
            new ChunkParser?[workers],
            new int[chunks.Count],
            0
        );
        try
        {
            Workers.Run(
                chunks.Count,
                workers,
                (c, worker) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    buffers[worker] ??= [];
                    var bytes = chunks[c].Load(streams[worker] ??= file.Open(), ref buffers[worker]);
                    counts[c] = (parsers[worker] ??= new ChunkParser(layout, linePrefix, sinks, worker)).Parse(
                        bytes,
                        chunks[c],
                        room[c],
                        places[c] = new RowPlaces()
                    );
                    kept[c] ??= keepsBytes ? bytes.ToArray() : [];
                    if (Interlocked.Increment(ref done) is var count && (count % 16 == 0 || count == chunks.Count))
                    {
                        report(count);
                    }
                }
            );
        }
        finally
        {
            Array.ForEach(streams, stream => stream?.Dispose());
        }

        for (var c = 0; c < chunks.Count; c++)
        {
            firstRows[c + 1] = firstRows[c] + counts[c];
            for (var i = 0; i < sinks.Length && firstRows[c] < room[c]; i++)
            {
                sinks[i].Move(room[c], firstRows[c], counts[c]);
            }
        }

        guessedEncoding |= Array.Exists(parsers, parser => parser is { GuessedEncoding: true });
        return sinks;
    }
}
