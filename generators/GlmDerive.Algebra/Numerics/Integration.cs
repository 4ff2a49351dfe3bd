using GlmDerive.Numerics;

namespace GlmDerive.Algebra;

/// <summary>Totals of several functions, each with a bound on its error beyond the tolerance.</summary>
public sealed record Totals(double[] Values, double[] Errors);

/// <summary>Integrates or sums over a set, outwards from where a weight is greatest.</summary>
public static class Integration
{
    /// <summary>A sum's terms on one side of its peak, after which the rest is taken as an integral.</summary>
    private const int MostTerms = 300;

    /// <summary>The most terms on one side of a sum that has no smooth terms between its whole numbers.</summary>
    private const int MostRoughTerms = 20_000;

    /// <summary>A sum this short is simply added up.</summary>
    private const int FewTerms = 40;

    /// <summary>This many negligible terms in a row end a sum, so that one which happens to vanish does not.</summary>
    private const int QuietTerms = 4;

    /// <summary>The point of an interval at a place on the whole line, by the map that the library has too.</summary>
    public static double PointAt(double place, double lower, double upper) =>
        new IntervalMap(lower, upper).ValueAt(place);

    /// <summary>
    /// Sums or integrates some functions over a set. The first is the one whose size the weight shows.
    /// </summary>
    /// <param name="count">The number of functions.</param>
    /// <param name="integrands">Writes their values at a point.</param>
    /// <param name="logWeight">Shows where the mass lies.</param>
    /// <param name="set">Its ends, and the distance between its values or 0.</param>
    /// <param name="tolerance">The relative error to aim for.</param>
    public static Totals Over(
        int count,
        Action<double, double[]> integrands,
        Func<double, double> logWeight,
        (double Lower, double Upper, double Step) set,
        double tolerance
    )
    {
        var sums = new Quadrature(count, integrands, tolerance);
        if (set.Step == 0 && set.Lower < set.Upper)
        {
            (double centre, double width) = ModeSearch.Find(logWeight, set.Lower, set.Upper, 0);
            sums.AddToward(centre, set.Upper, width);
            sums.AddToward(centre, set.Lower, width);
        }
        else if (set.Step != 0 && set.Lower <= set.Upper)
        {
            double peak = LargestTerm(logWeight, set);
            AddTerms(sums, integrands, peak, set.Upper, set.Step, tolerance);
            AddTerms(sums, integrands, peak - set.Step, set.Lower, -set.Step, tolerance);
        }

        return new Totals(
            sums.Totals,
            [
                .. sums.ErrorBounds.Select(
                    (error, index) => double.IsNaN(error + sums.Totals[index]) ? double.PositiveInfinity : error
                ),
            ]
        );
    }

    /// <summary>Climbs in steps that double while they gain and then halve.</summary>
    private static double LargestTerm(Func<double, double> logWeight, (double Lower, double Upper, double Step) set)
    {
        const double Farthest = 1e15;
        double best = Math.Min(Math.Max(0, set.Lower), set.Upper),
            top = Height(best);
        for (int skipped = 0; top == double.NegativeInfinity && skipped < QuietTerms && best < set.Upper; skipped++)
        {
            top = Height(best += set.Step);
        }

        for (double stride = 1; stride >= 1 && stride < Farthest;)
        {
            double next = best + (stride * set.Step),
                height = Height(next);
            if (!(height > top))
            {
                height = Height(next = best - (stride * set.Step));
            }

            (best, top, stride) = height > top ? (next, height, 2 * stride) : (best, top, stride / 2);
        }

        return best;

        double Height(double x) =>
            x >= set.Lower && x <= set.Upper && logWeight(x) is var log && !double.IsNaN(log)
                ? log
                : double.NegativeInfinity;
    }

    private static void AddTerms(
        Quadrature sums,
        Action<double, double[]> integrands,
        double from,
        double end,
        double step,
        double tolerance
    )
    {
        int count = sums.Totals.Length;
        double last = Math.Floor(((end - from) / step) + 1e-9);
        (double[] values, double[] sizes) = (new double[count], [.. sums.Totals.Select(Math.Abs)]);
        for (int term = 0, quiet = 0; term <= last && (quiet < QuietTerms || last < FewTerms); term++)
        {
            double x = term == last ? end : from + (term * step);
            if (term == MostTerms && last > 2 * MostTerms && AddTail(sums, integrands, x, end, step, tolerance))
            {
                return;
            }

            integrands(x, values);
            quiet++;
            for (int index = 0; index < count; index++)
            {
                sums.Totals[index] += values[index];
                sizes[index] += Math.Abs(values[index]);
                sums.ErrorBounds[index] += term == MostRoughTerms ? double.PositiveInfinity : 0;

                // A slow tail holds many terms of the present size.
                quiet =
                    (1 + term) * Math.Abs(values[index]) > tolerance * sizes[index]
                    || (sizes[0] == 0 && term < FewTerms)
                        ? 0
                        : quiet;
            }

            if (term == MostRoughTerms)
            {
                return;
            }
        }
    }

    /// <summary>By the Euler–Maclaurin formula about midpoints; false if the terms are not smooth.</summary>
    private static bool AddTail(
        Quadrature sums,
        Action<double, double[]> integrands,
        double from,
        double end,
        double step,
        double tolerance
    )
    {
        const double Roughness = 0.01;
        (double[] before, double[] between, double[] after) = (At(from - step), At(from - (step / 2)), At(from));
        if (!(Math.Abs(before[0] + after[0] - (2 * between[0])) <= Roughness * Math.Abs(between[0])))
        {
            return false;
        }

        var tail = new Quadrature(before.Length, integrands, tolerance);
        bool isEndless = double.IsInfinity(end);
        tail.AddToward(from - (step / 2), isEndless ? end : end - (step / 2), MostTerms * Math.Abs(step));
        (double[] nextToLast, double[] final) = isEndless
            ? (new double[before.Length], new double[before.Length])
            : (At(end - step), At(end));
        for (int index = 0; index < before.Length; index++)
        {
            sums.Totals[index] +=
                (tail.Totals[index] / Math.Abs(step))
                + final[index]
                + ((after[index] - before[index] - final[index] + nextToLast[index]) / 24);
            sums.ErrorBounds[index] += tail.ErrorBounds[index] / Math.Abs(step);
        }

        return true;

        double[] At(double x)
        {
            var values = new double[sums.Totals.Length];
            integrands(x, values);
            return values;
        }
    }
}
