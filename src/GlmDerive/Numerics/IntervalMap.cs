namespace GlmDerive.Numerics;

/// <summary>
/// The increasing map from the whole line onto an open interval, so that a search or an integral needs no bounds:
/// exponential at one finite end, logistic between two, and sinh where there is none. The compiler shares this file.
/// </summary>
internal readonly partial record struct IntervalMap(double Lower, double Upper)
{
    public double ValueAt(double u) => Map(u).Value;

    /// <summary>The point, with its first two derivatives by u.</summary>
    public (double Value, double Slope, double Curvature) Map(double u)
    {
        (double grown, double shrunk, double width) = (Math.Exp(u), Math.Exp(-u), Upper - Lower);
        switch (!double.IsInfinity(Lower), !double.IsInfinity(Upper))
        {
            case (true, true):
                double slope = width / (2 + grown + shrunk);
                return (
                    u < 0 ? Lower + (width / (1 + shrunk)) : Upper - (width / (1 + grown)),
                    slope,
                    -slope * Math.Tanh(u / 2)
                );
            case (true, false):
                return (Lower + grown, grown, grown);
            case (false, true):
                return (Upper - shrunk, shrunk, -shrunk);
            default:
                return (Math.Sinh(u), Math.Cosh(u), Math.Sinh(u));
        }
    }
}
