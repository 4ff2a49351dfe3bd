namespace GlmDerive.Sampling;

/// <summary>The inverse of one row's distribution function, from its density alone.</summary>
internal sealed class QuantileFunction
{
    private const double MostMassAstray = 1e-6;

    private readonly DensityCurve curve;
    private readonly TailWalk below;
    private readonly TailWalk above;

    private QuantileFunction(DensityCurve curve, TailWalk below, TailWalk above) =>
        (this.curve, this.below, this.above) = (curve, below, above);

    /// <summary>Null unless all of the probability is found.</summary>
    public static QuantileFunction? Of(DensityCurve curve)
    {
        double start = curve.Centre ?? FindBulk(curve),
            logUnit = curve.LogAt(start);
        if (curve.IsDiscrete ? logUnit < -30 : !double.IsFinite(logUnit))
        {
            start = FindBulk(curve);
            logUnit = curve.LogAt(start);
        }

        if (!double.IsFinite(logUnit))
        {
            return null;
        }

        TailWalk below = new TailWalk(curve, logUnit, -1).From(curve.IsDiscrete ? start - 1 : start),
            above = new TailWalk(curve, logUnit, 1).From(start);
        return Math.Abs(Math.Log(below.Mass + above.Mass) + logUnit) <= MostMassAstray
            ? new QuantileFunction(curve, below, above)
            : null;
    }

    public double At(double probability)
    {
        double rest = (probability * (below.Mass + above.Mass)) - below.Mass;
        TailWalk walk = rest < 0 || above.Mass == 0 ? below : above;
        rest = Math.Abs(rest);
        int index = 0,
            last = walk.Pieces.FindLastIndex(piece => piece.Mass > 0);
        for (; index < last && rest >= walk.Pieces[index].Mass; index++)
        {
            rest -= walk.Pieces[index].Mass;
        }

        return curve.ValueAt(walk.Within(walk.Pieces[index], Math.Min(rest / walk.Pieces[index].Mass, 1 - 1e-16)));
    }

    /// <summary>A position near the mode: the best of steps that double each way, and then of halvings.</summary>
    private static double FindBulk(DensityCurve curve)
    {
        (double Position, double Log) origin = Probe(0),
            best = origin,
            low = Outwards(-1),
            high = Outwards(1);
        for (int steps = 0; steps < 3000 && best.Log - Math.Min(low.Log, high.Log) > 4; steps++)
        {
            bool isLow = best.Position - low.Position > high.Position - best.Position;
            (double Position, double Log) end = isLow ? low : high,
                middle = Probe((best.Position + end.Position) / 2);
            if (middle.Position == best.Position || middle.Position == end.Position)
            {
                break;
            }

            (low, best, high) = (middle.Log > best.Log, isLow) switch
            {
                (true, true) => (low, middle, best),
                (true, false) => (best, middle, high),
                (false, true) => (middle, best, high),
                _ => (low, best, middle),
            };
        }

        return best.Position;

        (double Position, double Log) Probe(double position)
        {
            position = Math.Clamp(curve.IsDiscrete ? Math.Round(position) : position, curve.First, curve.Last);
            return (position, curve.LogAt(position));
        }

        (double Position, double Log) Outwards(int direction)
        {
            for (double step = 1; ; step *= 2)
            {
                (double Position, double Log) probe = Probe(origin.Position + (direction * step));
                best = probe.Log > best.Log ? probe : best;
                if (probe.Log < best.Log - 4 || probe.Position == curve.End(direction) || step > 1e300)
                {
                    return probe;
                }
            }
        }
    }
}
