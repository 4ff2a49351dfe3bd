using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Scoring;

/// <summary>How a GLM reads new rows.</summary>
internal sealed class RowReading : RowReader<ModelRow>
{
    public const int None = RowWeighting.None;

    /// <param name="model">The model.</param>
    /// <param name="withResponse">The response is read even if no symbol comes from it.</param>
    /// <param name="withWeights">The weights are read, if the model has any.</param>
    /// <param name="matters">
    /// Whether a symbol affects the result. One that does not is given a stand-in, and its column is not asked for.
    /// </param>
    public RowReading(ModelContents model, bool withResponse, bool withWeights, Func<int, bool> matters)
        : base(model.Encoding)
    {
        (Model, WithResponse) = (model, withResponse);
        int weightsExtra = withWeights && model.Weights is { } weights ? Extra(weights) : None;
        ModelSymbol[] symbols = model.Symbols;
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
                throw model.Unestimated(s);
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
            KnownDispersion = model.KnownDispersion,
        };
    }

    public ModelContents Model { get; }

    /// <summary>Each symbol's value, or a stand-in for one that varies.</summary>
    public double[] Symbols { get; }

    public RowWeighting Weighting { get; }

    public int Total => Weighting.Total;

    public int Trials => Weighting.Trials;

    public int DispersionSymbol => Weighting.DispersionSymbol;

    /// <summary>Reads all that the fit read. An estimated dispersion is in no deviance.</summary>
    public static RowReading AsFitted(ModelContents model) =>
        new(model, withResponse: true, withWeights: true, s => model.Symbols[s].Source != SymbolSource.Estimated);

    /// <summary>The model's symbols, with some ordinary value for each that has none.</summary>
    public static double[] StandIns(ModelContents model, int variant = 0)
    {
        double[] values = Array.ConvertAll(model.Symbols, symbol => double.IsNaN(symbol.Value) ? 1 : symbol.Value);
        for (int s = 0; s < values.Length; s++)
        {
            if (double.IsNaN(model.Symbols[s].Value))
            {
                values[s] = StandIn(model.Formulas.SymbolSet(s, values), variant);
            }
        }

        return values;
    }

    /// <summary>An ordinary value of a set; another for each variant.</summary>
    public static double StandIn(ValueSet set, int variant = 0)
    {
        double value = new Numerics.IntervalMap(set.Lower, set.Upper).ValueAt(0.9 + (0.8 * variant));
        return set.Step == 0 ? value : Math.Round(value / set.Step) * set.Step;
    }

    protected override ModelRow Open(TableBatch batch) => new(this, batch);
}
