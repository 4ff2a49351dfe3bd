using System.Runtime.CompilerServices;
using GlmDerive.Families.Calculations;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>
/// A family's formulas where its link or its cumulant has no closed form. μ and θ are monotone in the parameter, and
/// their slopes are known.
/// </summary>
/// <remarks>
/// The stages are compiled apart: the JIT inlines only so much into one method, and then calls even the operators.
/// </remarks>
[SkipLocalsInit]
internal static class Inversions<TFamily>
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    private static readonly StrongBox<Bounded>?[] AtCounts = new StrongBox<Bounded>?[256];

    public static T ParameterOfTheta<T>(T theta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        Solve<T, ThetaByParameter>(theta, TFamily.ThetaRange(symbols), TFamily.ParameterSet(symbols), symbols);

    public static T ParameterOfMean<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        TFamily.HasCumulant
            ? TFamily.ParameterOfTheta(NaturalParameter(mu, symbols), symbols)
            : Solve<T, MeanByParameter>(mu, TFamily.MeanRange(symbols), TFamily.ParameterSet(symbols), symbols);

    public static T NaturalParameter<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        TFamily.HasCumulant
            ? Solve<T, MeanByTheta>(mu, TFamily.MeanRange(symbols), TFamily.ThetaRange(symbols), symbols)
            : TFamily.ThetaOfParameter(TFamily.ParameterOfMean(mu, symbols), symbols);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void AtTheta<T>(T statistic, T theta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>
    {
        terms = Terms<TFamily>.AtParameter(statistic, TFamily.ParameterOfTheta(theta, symbols), symbols, curved);
        T slope = 1 / terms.ThetaSlope;
        terms.Along(slope, -terms.ThetaCurvature * slope * slope, curved);
        (terms.ThetaSlope, terms.ThetaCurvature) = (1, 0);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void AtMean<T>(
        T statistic,
        in LinkPoint<T> mu,
        ReadOnlySpan<T> symbols,
        bool curved,
        ref RowTerms<T> terms
    )
        where T : struct, IReal<T>
    {
        if (!TFamily.HasCumulant)
        {
            terms = Terms<TFamily>.AtParameter(statistic, TFamily.ParameterOfMean(mu.Value, symbols), symbols, curved);
        }
        else if (!TryFromTable(statistic, mu.Value, symbols, curved, ref terms))
        {
            TFamily.AtTheta(statistic, TFamily.NaturalParameter(mu.Value, symbols), symbols, curved, ref terms);
        }

        T slope = mu.Slope / terms.MeanSlope;
        terms.Along(slope, curved ? mu.Bend - (terms.MeanBend * slope) : 0, curved);
        (terms.Mean, terms.Residual, terms.MeanSlope, terms.MeanBend) = (
            mu.Value,
            statistic - mu.Value,
            mu.Slope,
            curved ? mu.Bend : 0
        );
    }

    /// <summary>
    /// The kernel at μ = T. Counts repeat, so in doubles a family with no symbols solves each small one once.
    /// </summary>
    public static T Saturated<T>(T statistic, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        bool IsSmallCount() =>
            T.AllLess(T.Abs(statistic - T.Floor(T.Abs(statistic))), double.Epsilon)
            && T.AllLess(statistic, AtCounts.Length);
        if (!T.IsPlainDouble || !symbols.IsEmpty || !IsSmallCount())
        {
            return Terms<TFamily>.AtMean(statistic, statistic, symbols).Kernel;
        }

        Span<double> values = stackalloc double[T.LaneCount],
            errors = stackalloc double[T.LaneCount];
        for (int lane = 0; lane < values.Length; lane++)
        {
            int count = (int)T.Lane(statistic, lane);
            Bounded kernel = (AtCounts[count] ??= new(Terms<TFamily>.AtMean<Bounded>(count, count, []).Kernel)).Value;
            (values[lane], errors[lane]) = (kernel.Value[0], kernel.Error[0] * Bounded.Unit);
        }

        return T.WithError(T.FromLanes(values), T.FromLanes(errors));
    }

    /// <summary>
    /// One evaluation in place of two, where the table's θ is so near that only the kernel needs correcting.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryFromTable<T>(T statistic, T mu, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>
    {
        if (
            !RootTable<MeanByTheta>.TryGuess(
                mu,
                TFamily.MeanRange(symbols),
                TFamily.ThetaRange(symbols),
                symbols,
                out T theta,
                out T scale
            )
        )
        {
            return false;
        }

        TFamily.AtTheta(statistic, theta, symbols, curved, ref terms);
        T move = (mu - terms.Mean) / terms.MeanSlope;
        terms.Kernel += terms.Residual * move;

        // The slope is as uncertain as θ is, though its value stays.
        T share = move / scale;
        terms.MeanSlope *= 1 + (share - T.Plain(share));
        return T.AllLess(T.Abs(share), 1e-12);
    }

    private static T Solve<T, TFunction>(T target, Bounds<T> targets, Bounds<T> set, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
        where TFunction : struct, IMonotone => RootTable<TFunction>.Find(target, targets, set, symbols);

    private readonly struct MeanByTheta : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> =>
            Terms<TFamily>.AtTheta(x, symbols) is var terms ? (terms.Mean, terms.MeanSlope) : default;
    }

    private readonly struct MeanByParameter : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> =>
            Terms<TFamily>.AtParameter(0, x, symbols) is var terms ? (terms.Mean, terms.MeanSlope) : default;
    }

    private readonly struct ThetaByParameter : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> =>
            (TFamily.ThetaOfParameter(x, symbols), Terms<TFamily>.AtParameter(0, x, symbols).ThetaSlope);
    }
}
