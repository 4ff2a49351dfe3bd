namespace GlmDerive.Numerics;

/// <summary>
/// Integrates or sums over a density's support, outwards from where its mass lies. The compiler's checks share this
/// file.
/// </summary>
internal static class Expectations
{
    /// <summary>Adds a whole support to a quadrature.</summary>
    /// <param name="quadrature">Holds the integrands, which include the density.</param>
    /// <param name="logDensity">Shows where the mass lies.</param>
    /// <param name="support">Its ends, and the distance between its values or 0.</param>
    /// <param name="mostTerms">The longest sum.</param>
    public static void Cover(
        Quadrature quadrature,
        Func<double, double> logDensity,
        (double Lower, double Upper, double Step) support,
        int mostTerms
    )
    {
        (double lower, double upper, double step) = support;
        double peak = Peak(Height),
            centre = Place(peak).Point;
        if (step != 0)
        {
            quadrature.AddSteps(Snap(centre), upper, step, mostTerms);
            quadrature.AddSteps(Snap(centre) - step, lower, -step, mostTerms);
            return;
        }

        double top = Height(peak),
            spread = 1;
        while (spread > 1e-13 && !(Math.Max(Height(peak + spread), Height(peak - spread)) > top - 4))
        {
            spread /= 4;
        }

        quadrature.AddToward(centre, upper, spread * Place(peak).Stretch);
        quadrature.AddToward(centre, lower, spread * Place(peak).Stretch);

        double Snap(double y) => Math.Min(Math.Max(step * Math.Round(y / step), lower), upper);

        (double Point, double Stretch) Place(double u) => Stretch(u, lower, upper);

        // The mass per unit of u, which has a peak even where the density is unbounded. A mass function is taken
        // between its points as well.
        double Height(double u) =>
            Place(u) is var (y, stretch)
            && y > lower
            && y < upper
            && logDensity(y) + (step == 0 ? Math.Log(stretch) : 0) is var height
            && height < double.PositiveInfinity
                ? height
                : double.NegativeInfinity;
    }

    /// <summary>Maps the whole line onto an open interval.</summary>
    private static (double Point, double Stretch) Stretch(double u, double lower, double upper) =>
        (double.IsInfinity(lower), double.IsInfinity(upper)) switch
        {
            (true, true) => (Math.Sinh(u), Math.Cosh(u)),
            (false, true) => (lower + Math.Exp(u), Math.Exp(u)),
            (true, false) => (upper - Math.Exp(-u), Math.Exp(-u)),
            _ => (lower + ((upper - lower) / (1 + Math.Exp(-u))), (upper - lower) / (2 + (2 * Math.Cosh(u)))),
        };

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
        for (int level = 0; level < 2 && high - low > 1e-13 * Math.Abs(best); )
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
