using GlmDerive.Designs;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Scoring.Parts;

/// <summary>How a model of several parts reads new rows.</summary>
internal sealed class PartReading : RowReader<PartRow>
{
    private const int None = SymbolSources.None;

    private PartReading(PartModel model)
        : base(model.Encoding) =>
        (Model, Symbols, Sources) = (
            model,
            StandIns(model),
            (model.Structure as DensityStructure)?.Sources ?? new() { ExtraOf = [] }
        );

    public PartModel Model { get; }

    /// <summary>Each symbol's value, or a stand-in for one that varies.</summary>
    public double[] Symbols { get; }

    public SymbolSources Sources { get; private set; }

    /// <summary>The column of weights, if it is read.</summary>
    public string? Weights { get; private set; }

    /// <summary>All is read that the fit read, in the same order.</summary>
    public bool IsAsFitted { get; private init; }

    public static PartReading AsFitted(PartModel model)
    {
        var reading = new PartReading(model)
        {
            WithResponse = true,
            IsAsFitted = true,
            Weights = model.Choice.Weights,
        };
        Array.ForEach(model.Choice.ExtraColumns, column => reading.Extra(column));
        return reading;
    }

    /// <summary>Reads what gives a row its distribution, which the ends of a truncation do not.</summary>
    /// <param name="model">The model.</param>
    /// <param name="dividesDispersion">
    /// Weights that divide a dispersion are read. Otherwise every row has the weight 1.
    /// </param>
    /// <param name="matters">
    /// Whether a symbol affects the result. One that does not is given a stand-in, and its column is not asked for.
    /// </param>
    /// <param name="ignoresGroups">Every random effect is 0.</param>
    public static PartReading ForDistribution(
        PartModel model,
        bool dividesDispersion,
        Func<int, bool> matters,
        bool ignoresGroups = false
    )
    {
        SymbolSources all = (model.Structure as DensityStructure)?.Sources ?? new() { ExtraOf = [] };
        int total = all.Total != None && matters(all.Total) ? all.Total : None,
            trials = all.Trials != None && matters(all.Trials) ? all.Trials : None;
        bool hasFailures = model.Encoding.HasFailures;
        bool readsWeights =
            (trials != None && !hasFailures) || (dividesDispersion && model.Density?.WeightSymbol is not null);
        var reading = new PartReading(model)
        {
            IgnoresGroups = ignoresGroups,
            WithResponse = hasFailures && (total, trials) != (None, None),
            Weights = readsWeights ? model.Choice.Weights : null,
        };
        DeclaredSymbol[] declared = model.Choice.Symbols;
        reading.Sources = new()
        {
            WeightsExtra = reading.Weights is null ? None : reading.Extra(reading.Weights),
            ExtraOf =
            [
                .. all.ExtraOf.Select(
                    (extra, s) =>
                        extra != None && matters(s) ? reading.Extra(model.Choice.ColumnOf(declared[s].Name)!) : None
                ),
            ],
            Total = total,
            Trials = trials,
        };
        return reading;
    }

    /// <summary>The model's symbols, with some ordinary value for each that varies by row.</summary>
    public static double[] StandIns(PartModel model)
    {
        double[] values = [.. model.Constants];
        for (int s = 0; model.Structure is DensityStructure { Sources: var sources } && s < sources.ExtraOf.Length; s++)
        {
            values[s] = sources.Varies(s) ? RowReading.StandIn(model.Density!.SymbolSet(s, values)) : values[s];
        }

        return values;
    }

    protected override PartRow Open(TableBatch batch) => new(this, batch);
}
