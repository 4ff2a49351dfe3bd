using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>The columns that a fit needs besides the formula's.</summary>
/// <param name="ExtraColumns">Numeric columns for <see cref="DesignBlock.Extras"/>.</param>
/// <param name="ClusterColumn">The column whose values number the clusters.</param>
internal sealed record DesignRequest(string[] ExtraColumns, string? ClusterColumn)
{
    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>What runs the passes over the rows, if this process's threads should not.</summary>
    public IExecutor? Executor { get; init; }
}

/// <summary>A formula learnt from data: its encoding, and the rows that it was learnt from.</summary>
internal sealed class Design
{
    private readonly InputRows rows;
    private readonly BlockContents contents;
    private readonly long totalRows;
    private readonly EncodedRows encoded;

    private Design(DesignPlan plan, IRowSource data, DesignRequest request, CancellationToken cancellation)
    {
        var inputs = DesignEncoding.WithExtras(plan.Inputs, request.ExtraColumns);
        var cluster = request.ClusterColumn is { } name ? new Factor(name, new ColumnLabels(inputs.Length)) : null;
        rows = new InputRows(
            data,
            cluster is null ? inputs : [.. inputs, new DesignInput(cluster.Label, AsNumbers: false)]
        );
        Executor = request.Executor ?? new LocalExecutor(data, Math.Max(1, request.Threads));
        LearningPasses.Run(plan, rows, cancellation);

        var census = new Census(plan, rows, cluster is null ? plan.Factors : [.. plan.Factors, cluster]);
        census.Take(Math.Max(1, request.Threads), cancellation);
        Warnings = new CensusReview(plan, rows, census, cancellation).SettleLevels();
        cluster?.Learn(census.Tallies[^1]);

        (RowCount, totalRows, ClusterCount) = (census.CompleteRows, census.TotalRows, cluster?.Levels.Length ?? 0);
        Encoding = new DesignEncoding(plan);
        var suspects =
            census.CompleteRows == census.TotalRows
                ? []
                : Array.FindAll(rows.AllInputs, input => census.MissingCounts[input] > 0);
        contents = new BlockContents(
            WithResponse: true,
            plan.Inputs.Length,
            request.ExtraColumns.Length,
            cluster,
            suspects
        );
        encoded = new EncodedRows(Encoding, rows, contents, totalRows);
    }

    public DesignEncoding Encoding { get; }

    public IRowSource Data => rows.Data;

    public string Formula => Encoding.Formula;

    public DesignLayout Layout => Encoding.Layout;

    public string? ResponseName => Encoding.ResponseName;

    public bool HasFailures => Encoding.HasFailures;

    public bool HasOffset => Encoding.HasOffset;

    public string[]? ResponseLevels => Encoding.ResponseLevels;

    /// <summary>The complete rows.</summary>
    public long RowCount { get; }

    public int ClusterCount { get; }

    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>The rows that it was learnt from. Each batch is a <see cref="TableBatch"/>.</summary>
    public IDesignSource Rows => encoded;

    public IExecutor Executor { get; }

    /// <summary>The columns that a pass over the design must read, as the source spells them.</summary>
    public string[] SourceColumns => rows.SourceColumns;

    public static Design Learn(string formula, IRowSource data, DesignRequest request, CancellationToken cancellation)
    {
        var header = (data as Table)?.SourceHeader ?? Header.Of(data);
        var parsed = new Formula(formula, header);
        var sample =
            data as Table
            ?? data.ReadBatches(ColumnsNeeded(parsed, header, request), cancellation)
                .FirstOrDefault(batch => batch.RowCount > 0);
        if (sample is null || sample.RowCount == 0)
        {
            throw new GlmInputException($"{data.Name} has no rows, only the names of its columns.");
        }

        var plan = new DesignPlan(parsed, name => sample[name].IsText);
        foreach (var factor in plan.Factors)
        {
            if (factor.IsImplicit && sample[plan.Inputs[factor.Inputs[0]].Name].Objection is { } objection)
            {
                throw new GlmInputException(objection);
            }
        }

        return new Design(plan, data, request, cancellation);
    }

    /// <summary>
    /// A partition's rows as the design's, bound once for as long as the executor keeps the partition.
    /// </summary>
    public IDesignBatch Bind(Partition partition) => partition.Cached<IDesignBatch>(this, encoded.Bind);

    /// <summary>As <see cref="Rows"/>, with further columns in each batch's table.</summary>
    public IDesignSource RowsCarrying(string[] columns) =>
        new EncodedRows(Encoding, new InputRows(rows.Data, rows.Inputs, columns), contents, totalRows);

    private static string[] ColumnsNeeded(Formula formula, Header header, DesignRequest request)
    {
        string[] others = request.ClusterColumn is { } cluster
            ? [.. request.ExtraColumns, cluster]
            : request.ExtraColumns;
        return
        [
            .. header.Names.Intersect(
                formula.UsedColumns().Concat(others.Select(name => header.Names[header.IndexOf(name)]))
            ),
        ];
    }
}
