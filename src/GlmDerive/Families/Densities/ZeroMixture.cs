using System.Numerics;
using GlmDerive.Numerics;
using static GlmDerive.Numerics.VectorMath;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families.Densities;

/// <summary>
/// Y is 0 with probability π, and otherwise follows another density. The last predictor is the logit of π.
/// </summary>
internal sealed class ZeroMixture(RowDensity inner, string name) : WrappedDensity(inner)
{
    public override IReadOnlyList<DensityPredictor> Predictors { get; } =
    [.. inner.Predictors, new(name, new LogitLink())];

    public override bool MayHaveMassAtZero => true;

    private int Last => Inner.PredictorCount;

    public override void Evaluate(Probability which, RowBuffers rows, bool mayBeRough = false)
    {
        Inner.Evaluate(which, rows, mayBeRough);
        int last = Last;
        Span<Lanes> scores = stackalloc Lanes[last];
        Lanes never = new(double.NegativeInfinity);
        for (int row = 0; row < rows.Count; row += Lanes.Count)
        {
            Lanes y = new(rows.Response[row..]),
                eta = new(rows.EtaOf(last)[row..]),
                log = new(rows.LogDensity[row..]);
            Lanes holdsZero = which switch
            {
                Probability.Density => Vector.Equals<double>(y, Lanes.Zero),
                Probability.LowerTail => Vector.GreaterThanOrEqual<double>(y, Lanes.Zero),
                _ => Vector.LessThan<double>(y, Lanes.Zero),
            };

            // The probability is (1 − π)(e^log + e^η) where the event holds 0, and (1 − π)·e^log elsewhere.
            (Lanes logOdds, Lanes rest, Lanes pi) = LogSum(Lanes.Zero, eta);
            (Lanes logSum, Lanes ofInner, Lanes ofZero) = LogSum(log, Choose(holdsZero, eta, never));
            Lanes isImpossible = Vector.Equals<double>(logSum, never);
            Lanes both = ofInner * ofZero;
            (logSum - logOdds).CopyTo(rows.LogDensity[row..]);
            ((ofZero * rest) - (ofInner * pi)).CopyTo(rows.ScoreOf(last)[row..]);
            Choose(isImpossible, Lanes.Zero, (pi * rest) - both).CopyTo(rows.WeightOf(last, last)[row..]);
            for (int k = 0; k < last; k++)
            {
                scores[k] = new Lanes(rows.ScoreOf(k)[row..]);
                (ofInner * scores[k]).CopyTo(rows.ScoreOf(k)[row..]);
                (both * scores[k]).CopyTo(rows.WeightOf(last, k)[row..]);
                for (int j = 0; j <= k; j++)
                {
                    Span<double> weights = rows.WeightOf(k, j)[row..];
                    ((ofInner * new Lanes(weights)) - (both * scores[k] * scores[j])).CopyTo(weights);
                }
            }
        }
    }

    public override RowDistribution At(ReadOnlySpan<double> etas, ReadOnlySpan<double> symbols) =>
        new Row(Inner.At(etas, symbols), etas[Last]);

    public override (double Value, double Slope) ValueOf(
        int k,
        ReadOnlySpan<double> etas,
        ReadOnlySpan<double> symbols
    ) =>
        k < Last
            ? Inner.ValueOf(k, etas, symbols)
            : (Math.Exp(LogScale.OfLogit(etas[k])), Math.Exp(LogScale.OfLogit(etas[k]) + LogScale.OfLogit(-etas[k])));

    public override double PredictorOf(int k, double value, ReadOnlySpan<double> symbols) =>
        k < Last ? Inner.PredictorOf(k, value, symbols) : Predictors[k].Link.Predictor(value);

    public override ValueSet SetOf(int k, ReadOnlySpan<double> symbols) =>
        k < Last ? Inner.SetOf(k, symbols) : new(0, false, 1, false);

    public override bool Admits(double y, ReadOnlySpan<double> symbols) => y == 0 || Inner.Admits(y, symbols);

    /// <summary>ln(eᵃ + eᵇ), and the share of each. Both shares are 0 if the sum is.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private static (Lanes Log, Lanes OfFirst, Lanes OfSecond) LogSum(Lanes a, Lanes b)
    {
        Lanes larger = Vector.Max(a, b);
        Lanes isEmpty = Vector.Equals<double>(larger, new Lanes(double.NegativeInfinity)),
            isFirstSmaller = Vector.LessThan<double>(a, b);
        Lanes ratio = Choose(
            isEmpty | Vector.LessThan<double>(Vector.Min(a, b), larger - new Lanes(700)),
            Lanes.Zero,
            Exp(Vector.Max(-Vector.Abs(a - b), new Lanes(-700)))
        );
        Lanes major = Choose(isEmpty, Lanes.Zero, Lanes.One / (Lanes.One + ratio)),
            minor = ratio * major;
        return (larger + Log1P(ratio), Choose(isFirstSmaller, minor, major), Choose(isFirstSmaller, major, minor));
    }

    private sealed class Row(RowDistribution inner, double logit) : RowDistribution
    {
        private readonly double logPi = LogScale.OfLogit(logit),
            logRest = LogScale.OfLogit(-logit);

        public override bool IsValid => inner.IsValid;

        public override ValueSet Support => inner.Support;

        public override IReadOnlyList<double> MassPoints { get; } = [.. inner.MassPoints.Append(0).Distinct()];

        public override double Mean => Math.Exp(logRest) * inner.Mean;

        public override double Variance =>
            Math.Exp(logRest) * (inner.Variance + (Math.Exp(logPi) * inner.Mean * inner.Mean));

        public override double LogProbability(Probability which, double y) =>
            (which, y) switch
            {
                (Probability.Density, 0) => LogScale.Sum(logPi, logRest + inner.LogMass(0)),
                (Probability.LowerTail, >= 0) or (Probability.UpperTail, < 0) => LogScale.Sum(
                    logPi,
                    logRest + inner.LogProbability(which, y)
                ),
                _ => logRest + inner.LogProbability(which, y),
            };
    }
}
