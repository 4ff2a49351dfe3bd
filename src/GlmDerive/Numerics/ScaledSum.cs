using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// A sum or an integral that stands inside a formula, and so must run on a vector of rows in any kind of number. Terms
/// come as e^LogWeight·Factor and the result as e^LogScale·Total, so that neither overflows. It is NaN if it does not
/// converge.
/// </summary>
internal sealed class ScaledSum<T>(Func<T, (T LogWeight, T Factor)> term)
    where T : struct, IReal<T>
{
    /// <summary>
    /// After so many terms that all count, a series is smooth enough for the Euler–Maclaurin formula.
    /// </summary>
    private const int DirectTerms = 256;

    /// <summary>So short a sum is taken whole, whatever its terms look like.</summary>
    private const int ShortSum = 64;

    /// <summary>The scale before any term has weight. It is finite, so that it can be subtracted from −∞.</summary>
    private const double NoScale = -1e300;

    /// <summary>Within this of 0, e^u is a double.</summary>
    private const double FarthestPosition = 700;

    private const int MostHalvings = 7;

    /// <summary>As a share of its position: a narrower peak has too few doubles in it.</summary>
    private const double NarrowestPeak = 1e-13;

    /// <summary>The trapezoidal rule's error falls as the square of its change at each halving.</summary>
    private const double Converged = 1e-9;

    /// <summary>The rounding units of a log weight's error, whose terms are larger than it is.</summary>
    private const double WeightRoundings = 200;

    /// <summary>Further out, a step of 1 in the index is lost in rounding.</summary>
    private const double Farthest = 1e15;

    private T scale = NoScale,
        total = 0,
        magnitudes = 0;

    /// <summary>Sums outwards from the largest term.</summary>
    public static (T LogScale, T Total) OfSeries(T lower, T upper, Func<T, (T LogWeight, T Factor)> term)
    {
        var sum = new ScaledSum<T>(term);
        (T first, T last) = (T.Plain(0 - T.Floor(-lower)), T.Floor(upper));
        bool isShort = T.AllLess(last - first, ShortSum);
        T start = isShort ? first : sum.LargestTerm(first, last);
        sum.AddTerms(start, last, 1, mayStop: !isShort);
        sum.AddTerms(start - 1, first, -1, mayStop: true);
        return sum.Result;
    }

    /// <summary>
    /// The trapezoidal rule after a double-exponential change of variable, centred on the peak (Takahasi and Mori
    /// 1974). Its nodes are the same in every lane, which an adaptive rule's are not.
    /// </summary>
    public static (T LogScale, T Total) OfIntegral(T lower, T upper, Func<T, (T LogWeight, T Factor)> integrand)
    {
        var sum = new ScaledSum<T>(u =>
        {
            (T x, T slope) = IntervalMap.At(u, lower, upper);
            (T logWeight, T factor) = integrand(x);
            return (
                T.IfLess(
                    lower,
                    x,
                    T.IfLess(x, upper, logWeight + T.Log(slope), double.NegativeInfinity),
                    double.NegativeInfinity
                ),
                factor
            );
        });
        (T centre, T width) = sum.Peak();

        // A peak with no width is a cliff: the integrand is still rising where the numbers run out.
        T isCliff = T.IfLess(width, NarrowestPeak * (1 + T.Abs(centre)), 1, 0);
        width = T.IfLess(0, isCliff, 1, width);
        T estimate = 0,
            change = 0,
            outermost = 0;
        double step = 0.5;
        for (int halving = 0; halving <= MostHalvings; halving++, step /= 2)
        {
            (T earlierScale, double stride) = (sum.scale, halving == 0 ? step : 2 * step);
            outermost =
                sum.AddNodes(centre, width, step, stride)
                + sum.AddNodes(centre, width, halving == 0 ? 0 : -step, -stride);
            change = T.Magnitude((step * sum.total) - (estimate * T.Exp(earlierScale - sum.scale)));
            estimate = step * sum.total;
            if (
                halving > 1
                && !T.AnyLess(
                    ((T.Bits > 53 ? Converged * 1e-6 : Converged) + sum.Noise) * step * sum.magnitudes,
                    change
                )
                && !T.AnyLess(Converged * step * sum.magnitudes, outermost)
            )
            {
                break;
            }
        }

        T error = T.IfLess(change, outermost, outermost, change);
        sum.total = T.IfLess(
            0,
            isCliff,
            double.NaN,
            T.IfLess((Converged + sum.Noise) * step * sum.magnitudes, error, double.NaN, estimate)
        );
        return sum.Result;
    }

    private (T LogScale, T Total) Result => (T.IfLess(NoScale, scale, scale, 0), total);

    /// <summary>The terms' relative error, which no finer step can remove.</summary>
    private T Noise => WeightRoundings * T.Epsilon * T.Abs(Result.LogScale);

    private static T Half(T a, T b) => T.Floor(0.5 * (a + b));

    private T Height(T x) => T.Plain(term(x).LogWeight);

    /// <summary>
    /// Adds a term in the lanes where <paramref name="isLive"/> is positive, and gives its magnitude.
    /// </summary>
    private T Add(T logWeight, T factor, T isLive)
    {
        logWeight = T.IfLess(0, isLive, logWeight, double.NegativeInfinity);
        if (T.AnyLess(scale + 30, logWeight))
        {
            T raised = T.Plain(T.IfLess(scale + 30, logWeight, logWeight, scale)),
                shrink = T.IfLess(NoScale, scale, T.Exp(scale - raised), 1);
            (scale, total, magnitudes) = (raised, total * shrink, magnitudes * shrink);
        }

        // A term that has underflowed is 0, even if its factor or its derivatives have overflowed.
        T value = T.IfLess(
                logWeight - scale,
                -700.0 - (T.Bits > DoubleDouble.Precision ? T.Bits : 0),
                0,
                T.Exp(logWeight - scale) * factor
            ),
            magnitude = T.Magnitude(value);
        (total, magnitudes) = (total + value, magnitudes + magnitude);
        return magnitude;
    }

    /// <summary>Where the weights stop rising, by doubling and then bisection.</summary>
    private T LargestTerm(T first, T last)
    {
        const double FirstReach = 16;
        T low = T.IfLess(first, -Farthest, T.IfLess(last, 0, last, 0), first),
            high = low;
        for (
            double reach = FirstReach;
            reach < Farthest && T.AnyLess(first, -Farthest) && Rise(low) is var rise && T.AnyLess(rise, 0);
            reach *= 4
        )
        {
            low = T.IfLess(rise, 0, low - reach, low);
        }

        for (double reach = FirstReach; reach < Farthest; reach *= 4)
        {
            T probe = T.IfLess(low, high, high, T.IfLess(low + reach, last, low + reach, last)),
                rise = T.IfLess(probe, last, Rise(probe), 0);
            (low, high) = (T.IfLess(0, rise, probe, low), probe);
            if (!T.AnyLess(0, rise))
            {
                break;
            }
        }

        while (T.AnyLess(FirstReach, high - low))
        {
            T middle = Half(low, high),
                rise = T.IfLess(FirstReach, high - low, Rise(middle), 0);
            (low, high) = (T.IfLess(0, rise, middle, low), T.IfLess(0, rise, high, middle));
        }

        return T.Plain(low);

        T Rise(T j) => Height(j + 1) - Height(j);
    }

    private void AddTerms(T from, T end, int way, bool mayStop)
    {
        T quiet = 0;
        for (int count = 0; ; count++)
        {
            T j = T.Plain(from + (way * count)),
                left = T.Plain(way * (end - j)) + 1;
            T isLive = T.IfLess(quiet, 3, T.IfLess(0, left, 1, 0), 0);
            if (!T.AnyLess(0, isLive))
            {
                return;
            }

            if (count >= DirectTerms && !T.AnyLess(T.IfLess(0, isLive, left, double.MaxValue), 3 * DirectTerms))
            {
                AddRest(j, end, way, isLive);
                return;
            }

            (T logWeight, T factor) = term(j);
            T magnitude = Add(logWeight, factor, isLive);

            // A slow tail holds many terms of the present size. Leading terms that are 0 do not end a sum.
            quiet = !mayStop
                ? 0
                : T.IfLess(
                    T.Epsilon * magnitudes,
                    (count + 1) * magnitude,
                    0,
                    T.IfLess(magnitudes, double.Epsilon, count < ShortSum ? quiet : 3, quiet + 1)
                );
        }
    }

    /// <summary>The Euler–Maclaurin formula, up to the last terms before a finite end.</summary>
    private void AddRest(T next, T end, int way, T isLive)
    {
        T start = next - (0.5 * way),
            stop = T.Plain(end - (way * (DirectTerms - 0.5)));
        stop = T.IfLess(0, isLive, stop, T.IfLess(double.MaxValue, T.Abs(end), end, start + way));
        (T logScale, T integral) = way > 0 ? OfIntegral(start, stop, term) : OfIntegral(stop, start, term);
        Add(logScale, integral, isLive);
        AddEndCorrection(start, way, isLive);
        if (T.AllLess(T.Abs(end), double.MaxValue))
        {
            AddEndCorrection(stop, -way, isLive);
            for (int count = 0; count < DirectTerms; count++)
            {
                (T logWeight, T factor) = term(T.Plain(end - (way * count)));
                Add(logWeight, factor, isLive);
            }
        }
    }

    private void AddEndCorrection(T edge, int way, T isLive)
    {
        foreach (
            (double offset, double weight) in (ReadOnlySpan<(double, double)>)
                [
                    (-1.5, -EulerMaclaurin.Far),
                    (-0.5, -EulerMaclaurin.Near),
                    (0.5, EulerMaclaurin.Near),
                    (1.5, EulerMaclaurin.Far),
                ]
        )
        {
            (T logWeight, T factor) = term(T.Plain(edge + (offset * way)));
            Add(logWeight, weight * factor, isLive);
        }
    }

    /// <summary>
    /// A pattern search, which ends where the weight falls by less than a factor of e to either side.
    /// </summary>
    private (T Centre, T Width) Peak()
    {
        T centre = 0.1,
            top = double.NegativeInfinity,
            width = 1;
        foreach (double start in (ReadOnlySpan<double>)[0.1, -4, 4, -15, 15, -60, 60, -250, 250])
        {
            T height = T.AllLess(double.MinValue, top) ? top : Height(start);
            (centre, top) = (T.IfLess(top, height, start, centre), T.IfLess(top, height, height, top));
        }

        for (int round = 0; round < 200; round++)
        {
            T below = Probe(centre - width),
                above = Probe(centre + width),
                best = T.IfLess(below, above, above, below),
                worst = T.IfLess(below, above, below, above);
            T factor = T.IfLess(top, best, 2, T.IfLess(worst, top - 1, 0.25, 1));
            if (!T.AnyLess(0, T.Abs(factor - 1)))
            {
                break;
            }

            centre = T.Plain(T.IfLess(top, best, T.IfLess(below, above, centre + width, centre - width), centre));
            (top, width) = (T.IfLess(top, best, best, top), T.Plain(width * factor));
        }

        return (centre, T.IfLess(width, 1, width, 1));

        T Probe(T u) =>
            Height(u) is var height
                ? T.IfLess(
                    T.Abs(u),
                    FarthestPosition,
                    T.IfLess(height, double.MaxValue, height, double.NegativeInfinity),
                    double.NegativeInfinity
                )
                : default;
    }

    /// <summary>
    /// Adds nodes outwards until they are negligible, and gives the magnitude of the last that had weight.
    /// </summary>
    private T AddNodes(T centre, T width, double first, double stride)
    {
        T isLive = 1,
            last = magnitudes;
        for (double t = first; T.AnyLess(0, isLive); t += stride)
        {
            T grown = T.Exp(t),
                u = centre + (0.5 * width * (grown - (1 / grown)));
            isLive = T.IfLess(T.Abs(u), FarthestPosition, isLive, 0);
            (T logWeight, T factor) = term(T.IfLess(0, isLive, u, centre));
            isLive = T.IfLess(double.MinValue, logWeight, isLive, 0);
            T magnitude = Add(logWeight, 0.5 * width * (grown + (1 / grown)) * factor, isLive);
            last = T.IfLess(0, isLive, magnitude, last);
            isLive = Math.Abs(t) < 2 ? isLive : T.IfLess(T.Epsilon * magnitudes, magnitude, isLive, 0);
        }

        return last;
    }
}
