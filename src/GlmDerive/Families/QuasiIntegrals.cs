using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>The deviance of a quasi family whose 1/V has no antiderivative that the algebra can find.</summary>
internal static class QuasiIntegrals<TFamily>
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    /// <summary>2∫(y − t)/V(t) dt, from μ to y.</summary>
    public static double UnitDeviance(double y, double mu, ReadOnlySpan<double> symbols)
    {
        Bounded[] exact = Bounded.Exact(symbols, new Bounded[symbols.Length]).ToArray();
        Bounds<Bounded> range = TFamily.MeanRange<Bounded>(exact);
        double end = Math.Clamp(y, range.Lower.Value[0], range.Upper.Value[0]);
        if (end != range.Lower.Value[0] && end != range.Upper.Value[0])
        {
            return Integral(y, mu, y, exact);
        }

        var quadrature = new Quadrature(1, (t, value) => value[0] = 2 * Math.Abs(y - t) / Variance(t, exact), 1e-13);
        quadrature.AddToward(mu, end, Math.Abs(end - mu));
        return quadrature.Totals[0];
    }

    /// <summary>
    /// From <c>Statistic</c> and <c>Mean</c>, fills <c>Deviance</c> and <c>Objective</c>. Where the deviance is
    /// infinite, the objective integrates to a fixed mean instead.
    /// </summary>
    public static void Fill(RowBuffers rows)
    {
        var symbols = new double[rows.SymbolCount];
        for (int row = 0; row < rows.Count; row++)
        {
            for (int symbol = 0; symbol < symbols.Length; symbol++)
            {
                symbols[symbol] = rows.Symbol(symbol)[row];
            }

            (double y, double mu) = (rows.Statistic[row], rows.Mean[row]);
            rows.Objective[row] = rows.Deviance[row] = double.IsFinite(y + mu)
                ? UnitDeviance(y, mu, symbols)
                : double.NaN;
            if (double.IsInfinity(rows.Deviance[row]))
            {
                Bounded[] exact = Bounded.Exact(symbols, new Bounded[symbols.Length]).ToArray();
                Bounds<Bounded> range = TFamily.MeanRange<Bounded>(exact);
                rows.Objective[row] = Integral(y, mu, Root.Inside(range.Lower, range.Upper).Value[0], exact);
            }
        }
    }

    private static double Variance(double t, Bounded[] symbols) => TFamily.Variance<Bounded>(t, symbols).Value[0];

    /// <summary>Near y it runs over t − y, which keeps the digits of y − t.</summary>
    private static double Integral(double y, double from, double to, Bounded[] symbols)
    {
        double origin = Math.Abs(y - from) < 0.1 * Math.Abs(y) ? y : 0;
        var quadrature = new Quadrature(
            1,
            (shift, value) => value[0] = 2 * (y - origin - shift) / Variance(origin + shift, symbols),
            1e-13
        );
        quadrature.AddBetween(Math.Min(from, to) - origin, Math.Max(from, to) - origin);
        return from <= to ? quadrature.Totals[0] : -quadrature.Totals[0];
    }
}
