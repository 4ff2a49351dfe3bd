using GlmDerive.Designs;
using GlmDerive.Inference;

namespace GlmDerive.Reports.Sections;

/// <summary>A fitted row that a plot may show.</summary>
/// <param name="Index">Its position among the input rows.</param>
/// <param name="Figures">Its diagnostics.</param>
/// <param name="Symbols">The family's symbols, as its own density has them.</param>
internal sealed record SampledRow(long Index, RowDiagnostics Figures, double[] Symbols)
{
    /// <summary>Its file and line; only for an extreme row.</summary>
    public string? Place { get; init; }

    /// <summary>Its value, a number or a text, in each of the design's variables; only for a random row.</summary>
    public object?[] Cells { get; init; } = [];
}

/// <summary>
/// A random sample of a fit's rows, which is all of them if they are few, and the extreme rows that a sample would
/// miss. It takes one pass and little memory, and is the same every time.
/// </summary>
internal sealed class RowSample
{
    /// <summary>More points only darken a plot, and enlarge the page.</summary>
    public const int Size = 3000;

    /// <summary>Of each kind of extreme row, so many are kept.</summary>
    private const int ExtremeCount = 50;

    private readonly List<SampledRow> random = [];
    private readonly Extremes outlying = new(row => Math.Abs(row.StandardizedResidual ?? 0));
    private readonly Extremes highLeverage = new(row => row.Leverage ?? 0);
    private readonly Extremes influential = new(row => row.CooksDistance ?? 0);

    public RowSample(GlmFit fit)
    {
        var generator = new Random(1);
        Extremes[] extremes = [outlying, highLeverage, influential];
        foreach (DiagnosedBatch diagnosed in DiagnosedBatch.Shown(fit.Fitted))
        {
            var batch = (TableBatch)diagnosed.Batch;
            Column[] columns = [.. fit.Design.Encoding.Variables.Select(variable => batch.Table[variable.Name])];
            for (int row = 0; row < batch.RowCount; row++)
            {
                if (diagnosed.Rows[row] is not { Weight: > 0 } figures)
                {
                    continue;
                }

                // Vitter's reservoir: after n rows, each has been kept with the same chance.
                long slot = Total++ < Size ? random.Count : generator.NextInt64(Total);
                if (slot < Size)
                {
                    SampledRow kept = Take(diagnosed, row) with { Cells = CellsOf(columns, row) };
                    if (slot == random.Count)
                    {
                        random.Add(kept);
                    }

                    random[(int)slot] = kept;
                }

                foreach (Extremes extreme in extremes)
                {
                    if (extreme.Wants(figures))
                    {
                        extreme.Add(Take(diagnosed, row) with { Place = batch.Place(row) });
                    }
                }
            }
        }
    }

    /// <summary>The rows that the fit used.</summary>
    public long Total { get; }

    public bool IsWhole => Total <= Size;

    public IReadOnlyList<SampledRow> Random => random;

    /// <summary>The random rows, and those with the largest residuals, leverages and influence.</summary>
    public IReadOnlyList<SampledRow> WithExtremes =>
        field ??= [
            .. random
                .Concat(outlying.Rows)
                .Concat(highLeverage.Rows)
                .Concat(influential.Rows)
                .DistinctBy(row => row.Index),
        ];

    /// <summary>By Cook's distance, the largest first.</summary>
    public IEnumerable<SampledRow> MostInfluential => influential.Rows;

    private static SampledRow Take(DiagnosedBatch diagnosed, int row) =>
        new(
            ((TableBatch)diagnosed.Batch).FirstRow + row,
            diagnosed.Rows[row]!.Value,
            diagnosed.DensitySymbols(row).ToArray()
        );

    public static object?[] CellsOf(Column[] columns, int row) =>
        Array.ConvertAll(columns, column =>
            column.IsText || column.ExactLabels is not null ? column.GetText(row) : (object)column.Numbers.Span[row]
        );

    private sealed class Extremes(Func<RowDiagnostics, double> measure)
    {
        private readonly PriorityQueue<SampledRow, double> kept = new();
        private double least;

        public IEnumerable<SampledRow> Rows =>
            kept
                .UnorderedItems.OrderByDescending(item => item.Priority)
                .ThenBy(item => item.Element.Index)
                .Select(item => item.Element);

        public bool Wants(in RowDiagnostics row) => measure(row) > least;

        public void Add(SampledRow row)
        {
            kept.Enqueue(row, measure(row.Figures));
            if (kept.Count > ExtremeCount)
            {
                kept.Dequeue();
                kept.TryPeek(out _, out least);
            }
        }
    }
}
