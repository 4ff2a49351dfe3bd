using GlmDerive.Families;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>What a search must know of a GLM's rows before its first step.</summary>
internal sealed class InitialStatistics
{
    private readonly InitialSums sums;

    private InitialStatistics(GlmObservations rows, InitialSums sums)
    {
        this.sums = sums;
        Symbols =
            rows.Plan.SymbolsVary && Count > 0 ? Array.ConvertAll(sums.Symbols, sum => sum / WeightSum) : rows.Symbols;
        Range = rows.Model.PredictorRange(Symbols);
        bool isAtAnEnd = Count == 0 || Range.PullsDown(MeanStatistic) || Range.PullsUp(MeanStatistic);
        double centre = isAtAnEnd ? double.NaN : rows.Model.Predictor(MeanStatistic, Symbols);
        CentreFitsAverage = centre > Range.Lower && centre < Range.Upper;
        Centre = CentreFitsAverage ? centre : Range.Inside();
        (CentreMean, double slope) = rows.Model.Predict(PredictedQuantity.Mean, Centre, Symbols);
        double meanScale = double.IsFinite(CentreMean / slope) ? Math.Abs(CentreMean / slope) : 0;
        Boundaries = BoundaryConstraints.Of(rows.Model, Symbols, Centre);
        Scale = new(
            Count,
            rows.Plan.EstimatesDispersion ? null : rows.Plan.FixedDispersion,
            meanScale,
            TailScale(meanScale),
            Range.IsBounded()
        );
    }

    /// <summary>Null unless the input was checked.</summary>
    public InputCheck? Check => sums.Check;

    /// <summary>Null unless the input was checked and its responses are small counts.</summary>
    public ResponseFrequencies? Frequencies =>
        sums.Frequencies is { IsComplete: true } frequencies ? frequencies : null;

    /// <summary>The rows that take part.</summary>
    public long Count => sums.Count;

    public double WeightSum => sums.Weight;

    public double LeastOffset => sums.LeastOffset;

    public double GreatestOffset => sums.GreatestOffset;

    public double MeanOffset => Count == 0 ? 0 : sums.Offset / WeightSum;

    public double MeanStatistic => sums.Statistic / WeightSum;

    /// <summary>Some row is fitted best at an infinite η.</summary>
    public bool CanSeparate => sums.AnyRecedes;

    /// <summary>By column, if the input was checked.</summary>
    public double[] TypicalEntries => sums.TypicalEntries;

    /// <summary>The symbols' average values.</summary>
    public double[] Symbols { get; }

    /// <summary>The range of η at those.</summary>
    public PredictorRange Range { get; }

    public BoundaryConstraints Boundaries { get; }

    /// <summary>The η of the average statistic, or any valid η if that is on the range's edge.</summary>
    public double Centre { get; }

    public double CentreMean { get; }

    public bool CentreFitsAverage { get; }

    public ProblemScale Scale { get; }

    /// <param name="rows">The rows.</param>
    /// <param name="checksInput">Refuses what the family cannot take, and fills <see cref="Check"/>.</param>
    public static InitialStatistics Of(GlmObservations rows, bool checksInput = false) =>
        new(rows, rows.Run(new InitialPass(checksInput)));

    /// <summary>
    /// There is such a scale only where η is unbounded, and the mean nears a limit at one end of it or both.
    /// </summary>
    private double TailScale(double meanScale) =>
        Range.IsBounded() || meanScale == 0 ? double.NaN
        : double.IsFinite(Range.MeanAtLower + Range.MeanAtUpper) ? Math.Min(meanScale, 1)
        : double.IsFinite(Range.MeanAtLower) || double.IsFinite(Range.MeanAtUpper) ? meanScale
        : double.NaN;
}
