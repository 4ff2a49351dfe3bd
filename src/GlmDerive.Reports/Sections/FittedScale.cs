using GlmDerive.Families;
using GlmDerive.Models;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// What the plots call a fitted value. It is E[Y], since a mean of y^15 tells a reader nothing; but where E[Y] is
/// infinite, or is the same whatever the parameter, it is the declared parameter.
/// </summary>
internal sealed class FittedScale
{
    /// <summary>Expectations that differ by less than this share of the responses' range are the same.</summary>
    private const double QuadratureNoise = 1e-6;

    private readonly GlmFit fit;
    private readonly Dictionary<long, double> values;

    public FittedScale(GlmFit fit, RowSample sample)
    {
        this.fit = fit;
        RowModel model = fit.Model.Formulas;
        Dictionary<long, double> Each(PredictedQuantity quantity) =>
            sample.WithExtremes.ToDictionary(
                row => row.Index,
                row =>
                {
                    fit.Options.CancellationToken.ThrowIfCancellationRequested();
                    return quantity == PredictedQuantity.Mean ? row.Figures.Fitted ?? double.NaN
                        : row.Figures.Predictor is { } eta ? model.Predict(quantity, eta, row.Symbols).Value
                        : double.NaN;
                }
            );

        Type = model.StatisticIsResponse ? PredictionType.Mean : PredictionType.Response;
        values = Each(model.StatisticIsResponse ? PredictedQuantity.Mean : PredictedQuantity.Response);
        double spread = sample.Random.Max(row => row.Figures.Response) - sample.Random.Min(row => row.Figures.Response);
        bool isInformative =
            values.Values.All(double.IsFinite) && values.Values.Max() - values.Values.Min() > QuadratureNoise * spread;
        if (!model.StatisticIsResponse && !isInformative)
        {
            (Type, values) = (PredictionType.Parameter, Each(PredictedQuantity.Parameter));
        }
    }

    public PredictionType Type { get; }

    /// <summary>The fitted value in a sentence.</summary>
    public string Noun => Type == PredictionType.Parameter ? fit.Family.ParameterName : "mean";

    /// <summary>The fitted value on an axis.</summary>
    public string Label =>
        Type == PredictionType.Parameter ? Noun
        : fit.Design.ResponseLevels is [_, var success] ? $"share with {fit.Design.ResponseName} = {success}"
        : IsProportion ? "proportion"
        : $"mean of {fit.Design.ResponseName}";

    /// <summary>NaN where there is none.</summary>
    public double this[SampledRow row] => values[row.Index];

    /// <summary>The counts of <c>cbind</c> make a proportion, unless a symbol takes their total.</summary>
    private bool IsProportion =>
        fit.Design.HasFailures && !fit.Model.Contents.Symbols.Any(symbol => symbol.Source == SymbolSource.Total);
}
