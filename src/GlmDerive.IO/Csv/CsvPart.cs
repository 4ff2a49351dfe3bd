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
    private readonly CsvShape shape;
    private List<CsvChunk>? chunks;

    /// <param name="file">The text.</param>
    /// <param name="linePrefix">What stands before a line's number in a message.</param>
    /// <param name="options">What the user settled.</param>
    /// <param name="hasPointNumbers">
    /// The text was made from typed cells, whose numbers were written with a point.
    /// </param>
    public CsvPart(DataFile file, string linePrefix, ReadOptions options, bool hasPointNumbers = false)
    {
        (this.file, this.linePrefix) = (file, linePrefix);
        shape = new CsvShape(
            CsvSample.Take(file, linePrefix, options),
            file.Name,
            linePrefix,
            options,
            hasPointNumbers
        );
    }

    public string Name => file.Name;

    public Header Header => shape.Columns.Header;

    public DecimalConvention Convention => shape.Convention;

    /// <summary>The warnings that every batch carries.</summary>
    public List<GlmWarning> Warnings => shape.Warnings;

    public bool DeclaresText(string column) => false;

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
                shape,
                linePrefix,
                all.GetRange(first, end - first),
                done => request.Report((double)(before + done) / all.Count),
                request.Cancellation
            );
            yield return batch.Read(this, columns);
            first = end;
        } while (first < all.Count);
    }

    /// <summary>Saves parsing as numbers a column that the first rows show is not.</summary>
    private bool StartsWithText(string column)
    {
        var field = shape.Columns.FieldOf(column);
        return shape.Rows.Count > 1
            && shape.Rows[0][field] is var cell
            && !CellText.IsMissingNumber(cell)
            && !NumberText.MayBeNumber(cell);
    }

    private List<CsvChunk> Chunks(CancellationToken cancellation)
    {
        lock (shape)
        {
            if (chunks is null)
            {
                var cut = CsvChunk.Cut(
                    file,
                    shape.DataStart,
                    shape.DataLine,
                    shape.Delimiter,
                    linePrefix,
                    cancellation
                );
                using var foot = new CsvFoot(file, shape, cut, linePrefix);
                foot.Trim(cancellation);
                chunks = cut;
            }

            return chunks;
        }
    }
}
