using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>What a search must know of the rows before its first step.</summary>
internal sealed class Survey : IRowSums<Survey>
{
    private const int CentreSample = 9;

    private readonly double[] symbolSums;
    private double statisticSum;
    private double offsetSum;

    private Survey(int symbolCount, InputCheck? check) => (symbolSums, Check) = (new double[symbolCount], check);

    public InputCheck? Check { get; }

    /// <summary>Null unless the input was checked and its responses can be tallied.</summary>
    public ResponseTally? Tally { get; private set; }

    /// <summary>The rows that take part.</summary>
    public long Count { get; private set; }

    public double WeightSum { get; private set; }

    public double LeastOffset { get; private set; } = double.PositiveInfinity;

    public double GreatestOffset { get; private set; } = double.NegativeInfinity;

    public double MeanOffset => Count == 0 ? 0 : offsetSum / WeightSum;

    public double MeanStatistic => statisticSum / WeightSum;

    /// <summary>Some row is fitted best at an infinite η.</summary>
    public bool CanSeparate { get; private set; }

    /// <summary>
    /// By design column, a typical value from the first rows. A median, since an outlier in a centre would cost every
    /// row its digits.
    /// </summary>
    public double[]? Medians { get; private set; }

    /// <summary>The symbols' average values.</summary>
    public double[] Symbols { get; private set; } = [];

    /// <summary>The range of η at those.</summary>
    public PredictorRange Range { get; private set; }

    public Walls Walls { get; private set; }

    /// <summary>The η of the average statistic, or any valid η if that is on the range's edge.</summary>
    public double Centre { get; private set; }

    public bool CentreFitsAverage { get; private set; }

    /// <summary>μ/(dμ/dη) at the centre: the change in η that rounding μ is worth, in rounding units.</summary>
    public double MeanScale { get; private set; }

    /// <summary>
    /// About the change in η over which the rows' weights change by their own size, where η is unbounded and the mean
    /// nears a limit at one end of it or both. Otherwise there is no such scale, and this is NaN.
    /// </summary>
    public double TailScale =>
        Range.IsBounded() || MeanScale == 0 ? double.NaN
        : double.IsFinite(Range.MeanAtLower + Range.MeanAtUpper) ? Math.Min(MeanScale, 1)
        : double.IsFinite(Range.MeanAtLower) || double.IsFinite(Range.MeanAtUpper) ? MeanScale
        : double.NaN;

    /// <param name="observations">The rows.</param>
    /// <param name="checkInput">Whether to refuse what the family cannot take, and fill <see cref="Check"/>.</param>
    public static Survey Of(Observations observations, bool checkInput = false)
    {
        Survey survey = observations.Sum(() =>
            new Survey(observations.Symbols.Length, checkInput ? new InputCheck() : null)
            {
                Tally = checkInput && ResponseTally.Suits(observations) ? new() : null,
            }
        );
        double[] symbols = survey.Symbols = [.. observations.Symbols];
        for (int s = 0; observations.Plan.SymbolsVary && survey.Count > 0 && s < symbols.Length; s++)
        {
            symbols[s] = survey.symbolSums[s] / survey.WeightSum;
        }

        PredictorRange range = survey.Range = observations.Model.PredictorRange(symbols);
        double mean = survey.MeanStatistic;
        double centre =
            survey.Count == 0 || range.PullsDown(mean) || range.PullsUp(mean)
                ? double.NaN
                : observations.Model.Predictor(mean, symbols);
        survey.CentreFitsAverage = centre > range.Lower && centre < range.Upper;
        survey.Centre = survey.CentreFitsAverage ? centre : range.Inside();
        (double value, double slope) = observations.Model.Predict(PredictedQuantity.Mean, survey.Centre, symbols);
        survey.MeanScale = double.IsFinite(value / slope) ? Math.Abs(value / slope) : 0;
        survey.Walls = Walls.Of(observations.Model, symbols, survey.Centre);
        return survey;
    }

    public void Add(RowBlock block)
    {
        Check?.Add(block);
        Tally = Tally?.TryAdd(block.Terms.Response[..block.Count]) == true ? Tally : null;
        Span<double> live = block.Live;
        int taking = live.Length - (block.AnyIdle ? live.Count(0) : 0);
        if (taking == 0)
        {
            return;
        }

        Count += taking;
        WeightSum += Spans.Total(live).Sum;
        Span<double> statistic = block.Silence(block.Terms.Statistic);
        statisticSum += Spans.Dot(statistic, live);
        for (int s = 0; block.Observations.Plan.SymbolsVary && s < symbolSums.Length; s++)
        {
            symbolSums[s] += Spans.Dot(live, block.Terms.Symbol(s));
        }

        ReadOnlySpan<double> offset = block.Design.Offset.Span;
        (double least, double greatest) = offset.IsEmpty ? (0, 0) : Spans.Range(offset);
        (LeastOffset, GreatestOffset) = (Math.Min(LeastOffset, least), Math.Max(GreatestOffset, greatest));
        offsetSum += Spans.Dot(offset, live);
        CanSeparate = CanSeparate || AnyEscapes(block, statistic);
        Medians ??= Check is null ? null : SampleMedians(block, taking);
    }

    public void Merge(Survey later)
    {
        Check?.Merge(later.Check!);
        Tally = later.Tally is null ? null : Tally?.Merge(later.Tally);
        Count += later.Count;
        WeightSum += later.WeightSum;
        statisticSum += later.statisticSum;
        offsetSum += later.offsetSum;
        Spans.AddScaled(symbolSums, 1, later.symbolSums);
        (LeastOffset, GreatestOffset) = (
            Math.Min(LeastOffset, later.LeastOffset),
            Math.Max(GreatestOffset, later.GreatestOffset)
        );
        CanSeparate |= later.CanSeparate;
        Medians ??= later.Medians;
    }

    private static bool AnyEscapes(RowBlock block, Span<double> statistic)
    {
        if (!block.Observations.Plan.RangesVary)
        {
            (double least, double greatest) = Spans.Range(statistic);
            if (block.RangeOf(0).Escape(least) == 0 && block.RangeOf(0).Escape(greatest) == 0)
            {
                return false;
            }
        }

        for (int row = 0; row < statistic.Length; row++)
        {
            if (block.Live[row] > 0 && block.EscapeOf(row) != 0)
            {
                return true;
            }
        }

        return false;
    }

    private static double[] SampleMedians(RowBlock block, int taking)
    {
        Span<int> rows = stackalloc int[Math.Min(CentreSample, taking)];
        Span<double> live = block.Live;
        for (int k = 0; k < rows.Length; k++)
        {
            // Any row that takes part will do, and the same one twice.
            int from = k * live.Length / rows.Length,
                ahead = live[from..].IndexOfAnyExcept(0);
            rows[k] = ahead >= 0 ? from + ahead : live.IndexOfAnyExcept(0);
        }

        Span<double> sample = stackalloc double[rows.Length];
        int[] columns = block.Observations.Layout.DenseColumns;
        var medians = new double[block.Observations.Layout.ColumnCount];
        for (int slot = 0; slot < columns.Length; slot++)
        {
            ReadOnlySpan<double> values = block.Design.Dense[slot].Span;
            for (int k = 0; k < rows.Length; k++)
            {
                double value = values[rows[k]];
                int place = k;
                for (; place > 0 && sample[place - 1] > value; place--)
                {
                    sample[place] = sample[place - 1];
                }

                sample[place] = value;
            }

            medians[columns[slot]] = sample[sample.Length / 2];
        }

        return medians;
    }
}
