namespace GlmDerive.Numerics;

/// <summary>
/// Finds where a density's mass lies, so that quadrature can work outwards from there. The compiler shares this file.
/// </summary>
internal static class ModeSearch
{
    /// <summary>The fall in the log density that marks the edge of the bulk.</summary>
    private const double BulkDepth = 4;

    /// <summary>A point of high mass, and about the distance over which the density changes there.</summary>
    /// <param name="logDensity">A mass function is taken between its points as well.</param>
    /// <param name="lower">The support's lower end.</param>
    /// <param name="upper">Its upper end.</param>
    /// <param name="step">The distance between its values, or 0.</param>
    public static (double Centre, double Width) Find(
        Func<double, double> logDensity,
        double lower,
        double upper,
        double step
    )
    {
        var map = new IntervalMap(lower, upper);
        double peak = Peak(Height),
            top = Height(peak),
            spread = 1;
        while (
            step == 0 && spread > 1e-13 && !(Math.Max(Height(peak + spread), Height(peak - spread)) > top - BulkDepth)
        )
        {
            spread /= 4;
        }

        (double centre, double slope, _) = map.Map(peak);
        return step == 0
            ? (centre, spread * slope)
            : (Math.Min(Math.Max(step * Math.Round(centre / step), lower), upper), step);

        // The mass per unit of u, which has a peak even where the density is unbounded.
        double Height(double u) =>
            map.Map(u) is var (y, stretch, _)
            && y > lower
            && y < upper
            && logDensity(y) + (step == 0 ? Math.Log(stretch) : 0) is var height
            && height < double.PositiveInfinity
                ? height
                : double.NegativeInfinity;
    }

    /// <summary>Climbs in doubling steps, then narrows by the golden section.</summary>
    private static double Peak(Func<double, double> height)
    {
        double[] starts = [0.1, -1.1, 1.3, -4, 4, -15, 15, -60, 60, -250, 250];
        double best = starts.FirstOrDefault(start => height(start) > double.NegativeInfinity),
            top = height(best),
            low = best - 1,
            high = best + 1;
        while (high < 700 && height(high) is var higher && higher > top)
        {
            (low, best, high, top) = (best, high, high + (2 * (high - best)), higher);
        }

        while (low > -700 && height(low) is var higher && higher > top)
        {
            (high, best, low, top) = (best, low, low - (2 * (best - low)), higher);
        }

        // It ends once the bracket's last two probes are nearly as high as the peak.
        for (int level = 0; level < 2 && high - low > 1e-13 * Math.Abs(best);)
        {
            bool right = high - best > best - low;
            double probe = best + (0.381966 * ((right ? high : low) - best)),
                found = height(probe);
            level = Math.Abs(found - top) < 0.05 || double.IsNaN(found - top) ? level + 1 : 0;
            (low, high) =
                found > top ? (right ? (best, high) : (low, best))
                : right ? (low, probe)
                : (probe, high);
            (best, top) = found > top ? (probe, found) : (best, top);
        }

        return best;
    }
}
