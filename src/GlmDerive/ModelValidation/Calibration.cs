using GlmDerive.Models;

namespace GlmDerive.ModelValidation;

/// <summary>The deciles of <see cref="Validation"/> alone, for a fit's own rows, in bounded memory and time.</summary>
/// <param name="Deciles">Empty if some expectation is not finite.</param>
/// <param name="IsByRate">exp(offset) is an exposure, and rows are ranked by their rate.</param>
/// <param name="Range">The least and the greatest response or expectation of any row, per unit of exposure.</param>
/// <param name="Stride">One input row in so many was used.</param>
internal sealed record Calibration(
    ValidationGroup[] Deciles,
    bool IsByRate,
    (double Lower, double Upper) Range,
    long Stride
)
{
    /// <summary>A ranking then holds under 30 MB, and rows that it pools are some 1e-5 of the whole.</summary>
    private const int MaxDistinctPredictions = 250_000;

    /// <summary>A few seconds' work, where each row's E[Y] takes a quadrature of its own.</summary>
    private const int MaxQuadratures = 20_000;

    public static Calibration Of(ModelContents model, IRowSource data, CancellationToken cancellation)
    {
        bool symbolsVary =
            model.Weights is not null
            || model.Symbols.Any(symbol => symbol.Source is SymbolSource.Column or SymbolSource.Total);
        bool takesQuadratures = !model.Formulas.StatisticIsResponse && symbolsVary;
        long stride = takesQuadratures ? 1 + ((model.Observations - 1) / MaxQuadratures) : 1;

        // Whether every row has a rate is known only at the end.
        Tally byExpectation = new(byRate: false);
        Tally? byRate = new(byRate: true);
        foreach ((ScoredRow row, _, _) in new RowScorer(model).Score(data, stride, cancellation))
        {
            if (!double.IsFinite(row.Expected))
            {
                return new Calibration([], IsByRate: false, default, stride);
            }

            byExpectation.Add(row);
            byRate = row.HasRate ? byRate : null;
            byRate?.Add(row);
        }

        return (byRate ?? byExpectation).Finish(stride);
    }

    private sealed class Tally(bool byRate)
    {
        private readonly Ranking ranking = new(MaxDistinctPredictions);
        private double lower = double.PositiveInfinity;
        private double upper = double.NegativeInfinity;

        public void Add(ScoredRow row)
        {
            TieGroup ranked = row.Ranked(byRate);
            ranking.Add(ranked);
            lower = Math.Min(lower, Math.Min(ranked.Actual, ranked.Expected) / ranked.Exposure);
            upper = Math.Max(upper, Math.Max(ranked.Actual, ranked.Expected) / ranked.Exposure);
        }

        public Calibration Finish(long stride) => new(ranking.Deciles(), byRate, (lower, upper), stride);
    }
}
