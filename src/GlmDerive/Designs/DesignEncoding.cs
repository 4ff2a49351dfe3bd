using System.Text.Json;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Saving;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>A data column that the right-hand side uses.</summary>
/// <param name="Name">Its name, as the formula spells it.</param>
/// <param name="Levels">Its levels if it is categorical, the reference first.</param>
/// <param name="Terms">
/// The indices in <see cref="DesignLayout.Terms"/> of the terms that use it; none if only an offset does.
/// </param>
internal sealed record DesignVariable(string Name, string[]? Levels, int[] Terms);

/// <summary>
/// A formula and all that it learnt, without any rows. It does not change, so many threads may use it.
/// </summary>
internal sealed class DesignEncoding
{
    internal DesignEncoding(DesignPlan plan)
    {
        Plan = plan;
        Slots = new LayoutBuilder(plan).Build();
    }

    public string Formula => Plan.Formula.Source.Text;

    public DesignLayout Layout => Slots.Layout;

    /// <summary>The response as the formula writes it, or null if it has none.</summary>
    public string? ResponseName => Plan.Formula.Response?.Label;

    /// <summary>The response is <c>cbind(successes, failures)</c>.</summary>
    public bool HasFailures => Plan.Failures is not null;

    public bool HasOffset => Plan.Offsets.Count > 0;

    /// <summary>The labels that stand for 0 and 1, where the response is text or a comparison.</summary>
    public string[]? ResponseLevels => (Plan.Response as Factor)?.Levels;

    /// <summary>The data columns that the terms and offsets use, in order of first use.</summary>
    public IReadOnlyList<DesignVariable> Variables => field ??= DescribeVariables();

    internal DesignPlan Plan { get; }

    internal SlotPlan Slots { get; }

    private DesignInput[] PredictorInputs => field ??= Plan.Inputs[..Plan.PredictorInputCount];

    private BlockContents OneRow =>
        field ??= new BlockContents(
            WithResponse: false,
            0,
            0,
            null,
            [.. Enumerable.Range(0, Plan.PredictorInputCount)]
        );

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static DesignEncoding Read(JsonElement json) => EncodingJson.Read(json);

    /// <summary>Writes one JSON object.</summary>
    public void Write(Utf8JsonWriter writer) => EncodingJson.Write(this, writer);

    /// <summary>
    /// Encodes new rows. Each batch is a <see cref="TableBatch"/>, whose table also holds
    /// <paramref name="carriedColumns"/>.
    /// </summary>
    public IDesignSource Apply(
        IRowSource data,
        string[] extraColumns,
        bool withResponse,
        string[]? carriedColumns = null
    )
    {
        var inputs = withResponse ? Plan.Inputs : PredictorInputs;
        var rows = new InputRows(
            data is IFileRows file ? file.WithText(Plan.TextColumns) : data,
            WithExtras(inputs, extraColumns),
            carriedColumns
        );
        return new EncodedRows(
            this,
            rows,
            new BlockContents(withResponse, inputs.Length, extraColumns.Length, null, rows.AllInputs),
            null
        );
    }

    /// <summary>
    /// Encodes one row into every column of the design, the intercept included. False if a value that it needs is
    /// missing.
    /// </summary>
    public bool EncodeRow(IReadOnlyDictionary<string, object?> row, Span<double> dense, out double offset)
    {
        var inputs = PredictorInputs;
        var columns = new Column[inputs.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i] = inputs[i].Bind(CellOf(row, inputs[i]), PlaceOfOneRow);
        }

        using var reader = new BlockReader(this, OneRow, new Frame(inputs, columns, PlaceOfOneRow, 1));
        var block = reader.Read(0, 1);
        offset = block.Offset.IsEmpty ? 0 : block.Offset.Span[0];
        if (block.Count == 1)
        {
            CopyRow(block, 0, dense);
        }

        return block.Count == 1;
    }

    /// <summary>Spreads a block's row over every column of the design.</summary>
    public void CopyRow(DesignBlock block, int row, Span<double> dense)
    {
        dense[..Layout.ColumnCount].Clear();
        dense[..(Layout.HasIntercept ? 1 : 0)].Fill(1);
        for (var slot = 0; slot < Layout.DenseColumns.Length; slot++)
        {
            dense[Layout.DenseColumns[slot]] = block.Dense[slot].Span[row];
        }

        for (var slot = 0; slot < Layout.CodedSlots.Length; slot++)
        {
            if (Layout.CodedSlots[slot].ColumnOfCode[block.Codes[slot].Span[row]] is >= 0 and var column)
            {
                dense[column] = Layout.CodedSlots[slot].HasValues ? block.CodedValues[slot].Span[row] : 1;
            }
        }
    }

    internal static DesignInput[] WithExtras(DesignInput[] inputs, string[] extraColumns) =>
        extraColumns.Length == 0
            ? inputs
            : [.. inputs, .. Array.ConvertAll(extraColumns, name => new DesignInput(name, AsNumbers: true))];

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
        return new Column(input.Name, new[] { CellText.IsMissingText(text) ? -1 : 0 }, [text]);
    }

    private DesignVariable[] DescribeVariables()
    {
        var termsOfColumn = Plan
            .Formula.Terms.SelectMany(
                (term, index) =>
                    term.SelectMany(variable => Plan.Variables[variable]!.Inputs)
                        .Select(input => (Plan.Inputs[input].Name, Term: index))
            )
            .Distinct()
            .ToLookup(use => use.Name, use => use.Term);
        return
        [
            .. PredictorInputs
                .Select(input => input.Name)
                .Distinct()
                .Select(name => new DesignVariable(name, LevelsOf(name), [.. termsOfColumn[name]])),
        ];
    }

    /// <summary>The levels of a column's factor or, if it is only compared with labels, those labels.</summary>
    private string[]? LevelsOf(string column) =>
        Plan.Factors.Find(factor =>
            factor.Source is ColumnLabels && Plan.Inputs[factor.Inputs[0]].Name == column
        )?.Levels
        ?? Plan.ComparedLabels.GetValueOrDefault(column);
}
