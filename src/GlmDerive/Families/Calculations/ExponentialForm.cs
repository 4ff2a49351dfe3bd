using System.Runtime.CompilerServices;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Calculations;

/// <summary>The log density and its supremum, put together from a family's formulas.</summary>
[SkipLocalsInit]
internal static class ExponentialForm<TFamily>
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    /// <summary>a. <paramref name="dispersion"/> is the index of the symbol that is one, or −1.</summary>
    public static T Scale<T>(ReadOnlySpan<T> symbols, int dispersion)
        where T : struct, IReal<T> =>
        dispersion < 0 ? TFamily.Scale(symbols) : TFamily.Scale(symbols) * TFamily.Dispersion(symbols[dispersion]);

    public static T Log<T>(T y, T kernel, T scale, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => UnlessInfinite(kernel, (kernel / scale) + TFamily.BaseMeasure(y, symbols));

    public static T UnitDeviance<T>(T statistic, T kernel, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        T saturated = Saturated(statistic, symbols);
        return UnlessInfinite(saturated, 2 * (saturated - kernel));
    }

    /// <summary>The supremum of T·θ − b(θ) over the declared set. Where it is infinite, it is exactly so.</summary>
    public static T Saturated<T>(T statistic, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        Bounds<T> range = TFamily.MeanRange(symbols);
        (T lower, T upper) = (range.Lower, range.Upper);
        if (T.AllLess(lower, statistic) && T.AllLess(statistic, upper))
        {
            return TFamily.Saturated(statistic, symbols);
        }

        T edge = T.IfLess(
            lower,
            statistic,
            TFamily.SaturatedAbove(statistic, symbols),
            TFamily.SaturatedBelow(statistic, symbols)
        );
        edge = T.IfSureOfSign(
            statistic - T.Plain(T.IfLess(lower, statistic, upper, lower)),
            T.IfLess(double.MaxValue, edge, double.PositiveInfinity, edge)
        );
        T inside = T.IfLess(lower, statistic, T.IfLess(statistic, upper, 1, 0), 0);
        if (!T.AnyLess(0, inside))
        {
            return T.IfLess(-1, T.Abs(statistic), edge, double.NaN);
        }

        // Rows on an edge get a stand-in, since there the formula has no value and an iteration no end.
        return T.IfLess(
            0,
            inside,
            TFamily.Saturated(T.IfLess(0, inside, statistic, Root.Inside(lower, upper)), symbols),
            edge
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T UnlessInfinite<T>(T supremum, T result)
        where T : struct, IReal<T> => T.IfLess(double.MaxValue, supremum, supremum, result);
}
