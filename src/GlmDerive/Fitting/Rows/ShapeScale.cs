using GlmDerive.Families;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// An increasing map from the whole line onto a symbol's set, so that a search over it needs no bounds.
/// </summary>
internal readonly record struct ShapeScale(ValueSet Set)
{
    public double ValueAt(double u) => Map(u).Value;

    public (double Value, double Slope, double Curvature) Map(double u)
    {
        switch (double.IsFinite(Set.Lower), double.IsFinite(Set.Upper))
        {
            case (true, false):
                return (Set.Lower + Math.Exp(u), Math.Exp(u), Math.Exp(u));
            case (false, true):
                return (Set.Upper - Math.Exp(-u), Math.Exp(-u), -Math.Exp(-u));
            case (false, false):
                return (Math.Sinh(u), Math.Cosh(u), Math.Sinh(u));
            default:
                double width = Set.Upper - Set.Lower,
                    share = 1 / (1 + Math.Exp(-u)),
                    rest = 1 / (1 + Math.Exp(u));
                return (Set.Lower + (width * share), width * share * rest, width * share * rest * (rest - share));
        }
    }
}
