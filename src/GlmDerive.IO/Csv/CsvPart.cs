using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// A file of delimited UTF-8. It is cut into chunks once, and then each pass parses them on all cores.
/// </summary>
internal sealed class CsvPart : IPart
{
    /// <summary>A streamed batch ends here, however few cells are wanted.</summary>
    private const int BatchBytes = 1 << 24;

    private readonly DataFile file;
    private readonly string linePrefix;
    private readonly ReadOptions options;
    private readonly Lock cutting = new();

    /// <summary>Kept only while another reading is possible, since it holds the file's head.</summary>
    private DialectGuess? guess;

    private CsvLayout layout;
    private bool hasMisfit;
    private List<CsvChunk>? chunks;

    /// <param name="file">The text.</param>
    /// <param name="linePrefix">What stands before a line's number in a message.</param>
    /// <param name="options">What the user settled.</param>
    /// <param name="hasPointNumbers">
    /// The text was made from typed cells, whose numbers were written with a point.
    /// </param>
    public CsvPart(DataFile file, string linePrefix, ReadOptions options, bool hasPointNumbers = false)
    {
        (this.file, this.linePrefix, this.options) = (file, linePrefix, options);
        var found = DialectGuess.Of(file, linePrefix, options, new MissingMarkers(options.Missing));
        layout = new CsvLayout(found.Sample, file.Name, linePrefix, options, hasPointNumbers);
        guess = layout.Delimiter.Byte == '\t' ? found : null;
    }

    public string Name => file.Name;

    public Header Header => layout.Columns.Header;

    public DecimalConvention Convention => layout.Convention;

    /// <summary>The warnings that every batch carries.</summary>
    public List<GlmWarning> Warnings => layout.Warnings;

    /// <summary>The fields in which a workbook had typed dates.</summary>
    public IReadOnlySet<int>? DateFields { get; init; }

    public DeclaredType TypeOf(string column) =>
        new(IsText: false, HasDates: DateFields?.Contains(layout.Columns.FieldOf(column)) ?? false);

    /// <summary>Only a row beyond the sample may show that tabs line the columns up.</summary>
    public bool TryOtherDialect(CancellationToken cancellation)
    {
        var (first, firstChunks, alternatives) = (layout, chunks, hasMisfit ? guess?.Alternatives() : null);
        guess = hasMisfit ? null : guess;
        foreach (var sample in alternatives ?? [])
        {
            (layout, chunks) = (new CsvLayout(sample, Name, linePrefix, options, hasPointNumbers: false), null);
            if (Header.Names.SequenceEqual(first.Columns.Header.Names) && EveryRowFits(cancellation))
            {
                return true;
            }
        }

        (layout, chunks) = (first, firstChunks);
        return false;
    }

    public long CountRows(CancellationToken cancellation)
    {
        long rows = 0;
        Chunks(cancellation).ForEach(chunk => rows += chunk.Records);
        return rows;
    }

    public IEnumerable<RawBatch> Read(PartRequest request)
    {
        var all = Chunks(request.Cancellation);
        var columns = Array.ConvertAll(
            request.Columns,
            column => column.AsText || !StartsWithText(column.Name) ? column : column with { AsText = true }
        );
        var first = 0;
        do
        {
            var (end, bytes, cells) = (first, 0L, 0L);
            for (; end < all.Count && (request.Whole || (bytes < BatchBytes && cells < PartRequest.BatchCells)); end++)
            {
                (bytes, cells) = (bytes + all[end].Length, cells + ((long)all[end].Records * columns.Length));
            }

            var before = first;
            var batch = new CsvBatchReader(
                file,
                layout,
                linePrefix,
                all.GetRange(first, end - first),
                done => request.Report((double)(before + done) / all.Count),
                request.Cancellation
            );
            yield return Read(batch, columns);
            first = end;
        } while (first < all.Count);
    }

    private RawBatch Read(CsvBatchReader batch, ColumnRequest[] columns)
    {
        try
        {
            return batch.Read(this, columns);
        }
        catch (GlmInputException refusal) when (refusal.Code == ChunkParser.RowLengthCode)
        {
            hasMisfit = true;
            throw;
        }
    }

    private bool EveryRowFits(CancellationToken cancellation)
    {
        try
        {
            return Read(new PartRequest([], Whole: true, _ => { }, cancellation)).Single().RowCount > 0;
        }
        catch (GlmInputException)
        {
            return false;
        }
    }

    /// <summary>Saves parsing as numbers a column that the first rows show is not.</summary>
    private bool StartsWithText(string column)
    {
        var field = layout.Columns.FieldOf(column);
        return layout.Rows.Count > 1
            && layout.Rows[0][field] is var cell
            && !CellText.IsMissingNumber(cell)
            && !NumberText.MayBeNumber(cell);
    }

    private List<CsvChunk> Chunks(CancellationToken cancellation)
    {
        lock (cutting)
        {
            if (chunks is null)
            {
                var cut = CsvChunk.Cut(
                    file,
                    layout.DataStart,
                    layout.DataLine,
                    layout.Delimiter,
                    linePrefix,
                    cancellation
                );
                using var foot = new CsvFooter(file, layout, cut, linePrefix);
                foot.Trim(cancellation);
                chunks = cut;
            }

            return chunks;
        }
    }
}
