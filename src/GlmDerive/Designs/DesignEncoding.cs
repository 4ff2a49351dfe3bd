using System.Text.Json;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Saving;
using GlmDerive.Designs.Subsets;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>A data column that a right-hand side uses.</summary>
/// <param name="Name">Its name, as the formula spells it.</param>
/// <param name="Levels">Its levels if it is categorical, the reference first.</param>
/// <param name="Terms">
/// The indices in <see cref="DesignLayout.Terms"/> of the first part's terms that use it; none if only an offset or
/// another part does.
/// </param>
internal sealed record DesignVariable(string Name, string[]? Levels, int[] Terms);

/// <summary>The columns of one predictor.</summary>
internal sealed class DesignPart(PartPlan plan)
{
    /// <summary>What it models; null for the first part.</summary>
    public string? Name => plan.Formula.Name;

    /// <summary>The link that is written around the name, if any.</summary>
    public string? Link => plan.Formula.Link;

    /// <summary>It stands in the formula. Otherwise it was asked for, and is <c>~ 1</c>.</summary>
    public bool IsWritten => plan.Formula.Position is not null;

    public DesignLayout Layout => Slots.Layout;

    public bool HasOffset => plan.Offsets.Count > 0;

    internal PartPlan Plan => plan;

    internal SlotPlan Slots { get; } = new LayoutBuilder(plan).Build();
}

/// <summary>
/// A formula and all that it learnt, without any rows. It does not change, so many threads may use it.
/// </summary>
internal sealed class DesignEncoding
{
    internal DesignEncoding(DesignPlan plan, string? subset)
    {
        (Plan, Subset) = (plan, subset);
        plan.KeepLearntDots();
        Parts = [.. plan.Parts.ConvertAll(part => new DesignPart(part))];
    }

    public string Formula => Plan.Formula.Source.Text;

    /// <summary>The definitions, as they were written.</summary>
    public string[] Definitions =>
        [.. Plan.Formula.Scope.Definitions.ConvertAll(definition => definition.Value.Source.Text)];

    /// <summary>
    /// The condition on the rows that it was learnt from. It is a record, and is not applied to new rows.
    /// </summary>
    public string? Subset { get; }

    /// <summary>The first version of model files that can hold it.</summary>
    public int FormatVersion => Plan.NeedsVersion2 ? 2 : 1;

    public DesignPart[] Parts { get; }

    /// <summary>Of the first part, as is <see cref="HasOffset"/>.</summary>
    public DesignLayout Layout => Parts[0].Layout;

    public bool HasOffset => Parts[0].HasOffset;

    /// <summary>Some part has a smooth or a random effect, whose variance is estimated.</summary>
    public bool HasVariances => Has(TermRole.Smooth) || Has(TermRole.Random);

    /// <summary>The response as the formula writes it, or null if it has none.</summary>
    public string? ResponseName => Plan.Formula.Response?.Label;

    /// <summary>The response is <c>cbind(successes, failures)</c>.</summary>
    public bool HasFailures => Plan.Failures is not null;

    /// <summary>The response is <c>Surv</c>.</summary>
    public bool IsCensored => Plan.Response is CensoredResponse;

    /// <summary>The response is <c>Surv(entry, time, event)</c>.</summary>
    public bool HasEntry => Plan.Response is CensoredResponse { HasEntry: true };

    /// <summary>The labels that stand for 0, 1 and so on, where the response is a factor.</summary>
    public string[]? ResponseLevels => (Plan.Response as Factor)?.Levels;

    /// <summary>The data columns that the terms and offsets use, in order of first use.</summary>
    public IReadOnlyList<DesignVariable> Variables => field ??= VariablesOf(0);

    /// <summary>How each part's columns are computed from a row, for printing in another language.</summary>
    public TermNode Tree => field ??= DesignTree.Of(this);

    internal DesignPlan Plan { get; }

    private BlockContents PredictorsAlone => field ??= new BlockContents(Plan, withResponse: false, []);

    public bool Has(TermRole role) => Array.Exists(Parts, part => part.Layout.Has(role));

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static DesignEncoding Read(JsonElement json) => EncodingReader.Read(json);

    /// <summary>Writes one JSON object.</summary>
    public void Write(Utf8JsonWriter writer) => new EncodingWriter(writer).Write(this);

    /// <summary>
    /// Encodes new rows. Each batch is a <see cref="TableBatch"/>, whose table also holds
    /// <paramref name="carriedColumns"/>. An extra column that the fit computed is computed again.
    /// </summary>
    public IDesignSource Apply(
        IRowSource data,
        string[] extraColumns,
        bool withResponse,
        string[]? carriedColumns = null,
        bool ignoresGroups = false
    )
    {
        var contents = new BlockContents(Plan, withResponse, extraColumns, ignoresGroups: ignoresGroups);
        data = WithItsText(data);
        return new EncodedRows(
            this,
            contents,
            data,
            new InputBinding(Header.Of(data), contents.Inputs, contents.UsedInputs, carriedColumns),
            null
        );
    }

    /// <summary>The new rows that meet a condition, which may use the definitions.</summary>
    public RowSubset Select(IRowSource data, string condition, CancellationToken cancellation)
    {
        data = WithItsText(data);
        var test = new RowCondition(condition, Header.Of(data), Definitions);
        return new RowSubset(
            test,
            data,
            (data as IRemoteRows)?.Hold(test.Columns, cancellation).Executor
                ?? new LocalExecutor(data, Environment.ProcessorCount),
            Plan.Learners,
            cancellation
        );
    }

    /// <summary>Encodes one row, and hands over its block. False if a value that any part needs is missing.</summary>
    public bool EncodeRow(IReadOnlyDictionary<string, object?> row, Action<DesignBlock> read)
    {
        var inputs = PredictorsAlone.Inputs;
        var columns = new Column[inputs.Length];
        foreach (var i in PredictorsAlone.UsedInputs)
        {
            columns[i] = inputs[i].Bind(CellOf(row, inputs[i]), PlaceOfOneRow);
        }

        using var reader = new BlockReader(this, PredictorsAlone, new Frame(inputs, columns, PlaceOfOneRow, 1));
        var block = reader.Read(0, 1);
        if (block.Count == 1)
        {
            read(block);
        }

        return block.Count == 1;
    }

    private static string PlaceOfOneRow(int row) => "The row";

    private static Column CellOf(IReadOnlyDictionary<string, object?> row, DesignInput input)
    {
        if (!row.TryGetValue(input.Name, out var value))
        {
            var header = new Header("the row", [.. row.Keys]);
            value = row[header.Names[header.IndexOf(input.Name)]];
        }

        if (CellValue.AsNumber(value) is { } number && (input.AsNumbers || !CellValue.IsLongWhole(value)))
        {
            return new Column(input.Name, new[] { number });
        }

        var text = CellText.Normalise(CellValue.AsText(value));
        var isMissing = CellText.IsMissingText(text) && !(input.KeepsDots && text == MissingDot.Text);
        return new Column(input.Name, new[] { isMissing ? -1 : 0 }, [text])
        {
            HasOwnDates = value is DateOnly or DateTime or DateTimeOffset,
            UnusableKind = CellValue.UnusableKind(value),
        };
    }

    /// <summary>A file's rows with the columns as text that were text in the fit.</summary>
    public IRowSource WithItsText(IRowSource data) => data is IFileRows file ? file.WithText(Plan.TextColumns) : data;

    /// <summary>As <see cref="Variables"/>, with the terms of another part.</summary>
    public DesignVariable[] VariablesOf(int part)
    {
        var termsOfColumn = Parts[part]
            .Plan.Formula.Terms.SelectMany(
                (term, index) =>
                    term.SelectMany(variable => Parts[part].Plan.Variables[variable]!.Inputs)
                        .Select(input => (Plan.Inputs[input].Name, Term: index))
            )
            .Distinct()
            .ToLookup(use => use.Name, use => use.Term);
        return
        [
            .. PredictorsAlone
                .UsedInputs.Select(input => Plan.Inputs[input].Name)
                .Distinct()
                .Select(name => new DesignVariable(name, LevelsOf(name), [.. termsOfColumn[name]])),
        ];
    }

    /// <summary>The levels of a column's factor or, if it is only compared with labels, those labels.</summary>
    /// <summary>The columns that rows must have for the terms and for some further numbers.</summary>
    public ModelInput[] InputsFor(IEnumerable<string> extraColumns, bool withResponse)
    {
        var contents = new BlockContents(Plan, withResponse, [.. extraColumns]);
        return
        [
            .. contents
                .UsedInputs.Select(input => contents.Inputs[input].Name)
                .Distinct()
                .Select(name => new ModelInput(name)
                {
                    IsText = Plan.TextColumns.Contains(name),
                    Levels = [.. Plan.FactorsOf(name).FirstOrDefault()?.Levels ?? []],
                }),
        ];
    }

    private string[]? LevelsOf(string column) =>
        Plan.FactorsOf(column).FirstOrDefault()?.Levels ?? Plan.ComparedLabels.GetValueOrDefault(column);
}
