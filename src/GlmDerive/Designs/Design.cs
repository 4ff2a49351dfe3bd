using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Subsets;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>A formula learnt from data: its encoding, and the rows that it was learnt from.</summary>
internal sealed class Design
{
    private readonly BlockContents contents;
    private readonly InputBinding binding;
    private readonly EncodedRows encoded;
    private readonly TableSnapshot snapshot;
    private readonly long totalRows;

    private Design(
        DesignPlan plan,
        IRowSource data,
        IExecutor executor,
        TableSnapshot snapshot,
        DesignRequest request,
        List<GlmWarning> warnings,
        CancellationToken cancellation
    )
    {
        (Data, Executor, this.snapshot) = (data, executor, snapshot);
        var dataName = request.Subset is null ? data.Name : $"the subset of {data.Name}";
        contents = new BlockContents(plan, withResponse: true, request.ExtraColumns, request.ClusterColumn);
        binding = new InputBinding(Header.Of(data), contents.Inputs);
        LearningPass.Run(plan.Learners, binding, executor, dataName, cancellation);

        Variable[] computed =
        [
            .. contents.Variables.FindAll(variable => variable is not (Factor or NumericVariable { IsPlain: true })),
        ];
        var pass = new LevelCountPass(
            binding,
            contents.Filter,
            computed,
            [.. plan.Factors],
            contents.Clusters,
            Math.Max(1, request.Threads)
        );
        var counts = executor.Run(pass, cancellation);
        Warnings =
        [
            .. warnings,
            .. new LevelReview(plan, pass, counts, executor, dataName, cancellation).SettleLevels(),
        ];
        for (var way = 0; way < contents.Clusters.Length; way++)
        {
            contents.Clusters[way].Learn(counts.Tallies[pass.Factors.Length + way]);
        }

        contents.Filter =
            counts.CompleteRows == counts.TotalRows ? new RowFilter([], []) : contents.Filter.Narrowed(counts.Missing);

        LearningPass.Run(plan.Learners, binding, executor, dataName, cancellation, contents.Filter);
        (RowCount, totalRows) = (counts.CompleteRows, counts.TotalRows);
        Encoding = new DesignEncoding(plan, request.Subset);
        encoded = new EncodedRows(Encoding, contents, data, binding, totalRows);
    }

    public DesignEncoding Encoding { get; }

    /// <summary>The source's rows or, with a subset, those that are in it.</summary>
    public IRowSource Data { get; }

    /// <summary>Runs passes over <see cref="Data"/>.</summary>
    public IExecutor Executor { get; }

    public string Formula => Encoding.Formula;

    /// <summary>One for each predictor, all over the same complete rows.</summary>
    public DesignPart[] Parts => Encoding.Parts;

    /// <summary>Of the first part, as is <see cref="HasOffset"/>.</summary>
    public DesignLayout Layout => Encoding.Layout;

    public bool HasOffset => Encoding.HasOffset;

    public string? ResponseName => Encoding.ResponseName;

    public bool HasFailures => Encoding.HasFailures;

    public bool IsCensored => Encoding.IsCensored;

    public bool HasEntry => Encoding.HasEntry;

    public string[]? ResponseLevels => Encoding.ResponseLevels;

    /// <summary>The complete rows.</summary>
    public long RowCount { get; }

    /// <summary>A factor for each way of clustering the rows.</summary>
    public Factor[] Clusters => contents.Clusters;

    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>The rows that it was learnt from. Each batch is a <see cref="TableBatch"/>.</summary>
    public IDesignSource Rows => encoded;

    /// <summary>The rows to plot and describe: <see cref="Data"/> or, where that is remote, a sample of it.</summary>
    public IRowSource ShownData => Executor.Sample?.Table ?? Data;

    /// <summary>As <see cref="Rows"/>, of <see cref="ShownData"/>.</summary>
    public IDesignSource ShownRows =>
        Executor.Sample is { } sample ? new EncodedRows(Encoding, contents, sample.Table, binding, null) : encoded;

    /// <summary>The columns that a pass over the design must read, as the source spells them.</summary>
    public string[] SourceColumns => binding.SourceColumns;

    public static Design Learn(string formula, IRowSource data, DesignRequest request, CancellationToken cancellation)
    {
        var header = (data as Table)?.SourceHeader ?? Header.Of(data);
        var parsed = request.Parse(formula, header);
        if (!request.AllowsPartsAndCensoring)
        {
            RefusePartsAndCensoring(parsed);
        }

        var threads = Math.Max(1, request.Threads);
        var snapshot = TableSnapshot.Take(data, data is Table ? request.ColumnsRead(parsed, header) : [], threads);
        data = snapshot.Data;
        var remote = data as IRemoteRows;
        string[] held = remote is null ? [] : request.ColumnsRead(parsed, header);
        var far = remote?.Hold(held, cancellation);
        var (executor, rows) = (far?.Executor ?? request.Executor ?? new LocalExecutor(data, threads), far?.Count ?? 0);
        RowSubset? subset = null;
        if (request.Subset is not null)
        {
            subset = new RowSubset(
                new RowCondition(request.Subset, header, request.Definitions),
                data,
                executor,
                [],
                cancellation
            );
            data = subset.Rows;
            executor = subset.Remote as IExecutor ?? new LocalExecutor(data, threads);
            rows = subset.Remote?.RowCount ?? 0;
        }

        executor = remote is null ? executor : new SamplingExecutor(executor, data.Name, held, rows, threads);

        var sample = FirstRows.Of(remote ?? data, data is Table ? [] : parsed.UsedColumns(), cancellation);
        var plan = new DesignPlan(parsed, ColumnKinds.Of(sample), request, subset?.Learners);
        foreach (var factor in plan.Factors)
        {
            if (
                factor is { IsImplicit: true, Source: ColumnLabels { Input.Name: var column } }
                && sample[column].Objection is { } objection
            )
            {
                throw new GlmInputException("stray-text", objection, column);
            }
        }

        if (plan is { ResponseIsFactor: true, Response: Factor { Source: ColumnLabels labels } response })
        {
            response.Ranks = sample[labels.Input.Name].EnumValues;
        }

        return new Design(plan, data, executor, snapshot, request, subset?.Warnings ?? [], cancellation);
    }

    /// <summary>Refuses to go on if a caller's array behind a column has changed since the design was learnt.</summary>
    public void RequireUnchanged() => snapshot.RequireUnchanged();

    /// <summary>
    /// A partition's rows as the design's, bound once for as long as the executor keeps the partition.
    /// </summary>
    public IDesignBatch Bind(Partition partition) => partition.Cached<IDesignBatch>(this, encoded.Bind);

    /// <summary>As <see cref="Rows"/>, with further columns in each batch's table.</summary>
    public IDesignSource RowsCarrying(string[] columns) =>
        new EncodedRows(
            Encoding,
            contents,
            Data,
            new InputBinding(Header.Of(Data), contents.Inputs, null, columns),
            totalRows
        );

    private static string WhereFitted =>
        Foundation.Advice.Option(": call Glm.FitLikelihood.", ", which only the fit command makes.");

    private static void RefusePartsAndCensoring(Formula formula)
    {
        if (formula.Response?.Syntax is CallSyntax { Function: "Surv" } censored)
        {
            throw formula.Source.Refuse(
                censored.Position,
                "A censored response needs a likelihood fit" + WhereFitted,
                "unsupported-formula"
            );
        }

        if (formula.Parts.Find(part => part is { Name: not null, Position: not null }) is { } further)
        {
            throw formula.Source.Refuse(
                further.Position!.Value,
                $"A further part, as for {CellText.Quote(further.Name!)}, needs a likelihood fit" + WhereFitted,
                "unsupported-formula"
            );
        }
    }
}
