using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Scoring;

/// <summary>A result for each row of a batch of input rows.</summary>
internal sealed record ResultBatch<T>(Table Table, T[] Results);

/// <summary>
/// How a model reads new rows for one purpose: which columns it asks for besides those of its terms. Threads may share
/// it.
/// </summary>
internal sealed class RowReading
{
    public const int None = RowWeighting.None;

    private readonly List<string> extras = [];

    /// <param name="model">The model.</param>
    /// <param name="withResponse">The response is read even if no symbol comes from it.</param>
    /// <param name="withWeights">The weights are read, if the model has any.</param>
    /// <param name="matters">
    /// Whether a symbol affects the result. One that does not is given a stand-in, and its column is not asked for.
    /// </param>
    public RowReading(GlmModel model, bool withResponse, bool withWeights, Func<int, bool> matters)
    {
        (Model, WithResponse) = (model, withResponse);
        int weightsExtra = withWeights && model.Contents.Weights is { } weights ? Extra(weights) : None;
        ModelSymbol[] symbols = model.Contents.Symbols;
        Symbols = StandIns(model);
        var extraOf = new int[symbols.Length];
        (int total, int trials, int dispersion) = (None, None, None);
        for (int s = 0; s < symbols.Length; s++)
        {
            bool isNeeded = double.IsNaN(symbols[s].Value) && matters(s);
            extraOf[s] = isNeeded && symbols[s].Column is { } column ? Extra(column) : None;
            total = isNeeded && symbols[s].Source == SymbolSource.Total ? s : total;
            if (isNeeded && symbols[s].Source == SymbolSource.Estimated)
            {
                throw new GlmInputException(
                    "unset-symbol",
                    $"This needs '{model.Family.Symbols[s].Name}' of the {model.Family.Name} family, which "
                        + "the fit could not estimate. Fit more rows, or set it."
                );
            }

            FamilySymbol declared = model.Family.Symbols[s];
            trials = trials == None && declared is { IsNuisance: false, Role: SymbolRole.PriorWeight } ? s : trials;
            dispersion = declared is { IsNuisance: true, Role: SymbolRole.Dispersion } ? s : dispersion;
        }

        WithResponse |= total != None;
        Weighting = new RowWeighting(model.Formulas)
        {
            ExtraOf = extraOf,
            WeightsExtra = weightsExtra,
            Total = total,
            Trials = trials,
            DispersionSymbol = dispersion,
            KnownDispersion = model.Contents.KnownDispersion,
        };
    }

    public GlmModel Model { get; }

    public bool WithResponse { get; }

    /// <summary>Each symbol's value, or a stand-in for one that varies.</summary>
    public double[] Symbols { get; }

    public RowWeighting Weighting { get; }

    public int Total => Weighting.Total;

    public int Trials => Weighting.Trials;

    public int DispersionSymbol => Weighting.DispersionSymbol;

    public IReadOnlyList<string> Extras => extras;

    /// <summary>Reads all that the fit read. An estimated dispersion is in no deviance.</summary>
    public static RowReading AsFitted(GlmModel model) =>
        new(
            model,
            withResponse: true,
            withWeights: true,
            s => model.Contents.Symbols[s].Source != SymbolSource.Estimated
        );

    /// <summary>The model's symbols, with some ordinary value for each that has none.</summary>
    public static double[] StandIns(GlmModel model, int variant = 0)
    {
        double[] values = Array.ConvertAll(
            model.Contents.Symbols,
            symbol => double.IsNaN(symbol.Value) ? 1 : symbol.Value
        );
        for (int s = 0; s < values.Length; s++)
        {
            if (double.IsNaN(model.Contents.Symbols[s].Value))
            {
                ValueSet set = model.Formulas.SymbolSet(s, values);
                double value = set.FromLine.ValueAt(0.9 + (0.8 * variant));
                values[s] = set.Step == 0 ? value : Math.Round(value / set.Step) * set.Step;
            }
        }

        return values;
    }

    public IEnumerable<TableBatch> Batches(IRowSource data, string[] carriedColumns, CancellationToken cancellation)
    {
        try
        {
            return Model
                .Encoding.Apply(data, [.. extras], WithResponse, carriedColumns)
                .Batches(cancellation)
                .Cast<TableBatch>();
        }
        catch (GlmInputException absence) when (WithResponse && Model.Encoding.HasFailures)
        {
            throw new GlmInputException(
                absence.Code,
                $"{absence.Message} Besides the terms' columns, this needs both counts of "
                    + $"{Model.Encoding.ResponseName}: their sum is a row's trials.",
                absence.Column,
                absence
            );
        }
    }

    /// <summary>The complete rows of a batch, one after another in the same object.</summary>
    public IEnumerable<ModelRow> Rows(TableBatch batch, CancellationToken cancellation)
    {
        using var row = new ModelRow(this, batch);
        for (int start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
        {
            cancellation.ThrowIfCancellationRequested();
            for (row.ReadBlock(start); row.MoveNext(); )
            {
                yield return row;
            }
        }
    }

    /// <summary>Works on each complete row of a batch, on all processors.</summary>
    public void ForEach(TableBatch batch, Action<ModelRow> work, CancellationToken cancellation)
    {
        var rows = new ModelRow?[Environment.ProcessorCount];
        try
        {
            Workers.Run(
                (int)((batch.RowCount + (DesignBlock.Capacity - 1L)) / DesignBlock.Capacity),
                rows.Length,
                (block, worker) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    ModelRow row = rows[worker] ??= new ModelRow(this, batch);
                    for (row.ReadBlock(block * DesignBlock.Capacity); row.MoveNext(); )
                    {
                        work(row);
                    }
                }
            );
        }
        finally
        {
            Array.ForEach(rows, row => row?.Dispose());
        }
    }

    private int Extra(string column)
    {
        extras.Add(column);
        return extras.Count - 1;
    }
}
