using System.Runtime.CompilerServices;
using GlmDerive.Families.Calculations;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>
/// How η reaches a family: as θ, or through a link on the mean or on the declared parameter. The JIT fuses the family's
/// formulas with the link's.
/// </summary>
internal interface ILinkage
{
    static virtual bool IsCanonical => false;

    static virtual bool IsAroundParameter => false;

    static abstract void At<T>(T statistic, T eta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>;

    static abstract T Predictor<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    static abstract T Parameter<T>(T eta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>
    /// The two ends of the valid η, in either order, each with the mean's limit there. The means are NaN if no η is
    /// valid.
    /// </summary>
    static abstract ((T Eta, T Mean) First, (T Eta, T Mean) Last) Ends<T>(ReadOnlySpan<T> symbols, bool meanFalls)
        where T : struct, IReal<T>;
}

internal readonly struct Canonically<TFamily> : ILinkage
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public static bool IsCanonical => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At<T>(T statistic, T eta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>
    {
        TFamily.AtTheta(
            statistic,
            TFamily.CanonicalFactor == 1 ? eta : TFamily.CanonicalFactor * eta,
            symbols,
            curved,
            ref terms
        );
        if (TFamily.CanonicalFactor != 1)
        {
            terms.Along(TFamily.CanonicalFactor, 0, curved);
        }
    }

    public static T Predictor<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TFamily.NaturalParameter(mu, symbols) / TFamily.CanonicalFactor;

    public static T Parameter<T>(T eta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TFamily.ParameterOfTheta(TFamily.CanonicalFactor * eta, symbols);

    public static ((T Eta, T Mean) First, (T Eta, T Mean) Last) Ends<T>(ReadOnlySpan<T> symbols, bool meanFalls)
        where T : struct, IReal<T>
    {
        Bounds<T> theta = TFamily.ThetaRange(symbols),
            means = TFamily.MeanRange(symbols);
        return (
            (theta.Lower / TFamily.CanonicalFactor, means.Lower),
            (theta.Upper / TFamily.CanonicalFactor, means.Upper)
        );
    }
}

[SkipLocalsInit]
internal readonly struct OnMean<TFamily, TLink> : ILinkage
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLink : struct, ILinkFormulas<TLink>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At<T>(T statistic, T eta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out LinkPoint<T> mu);
        TLink.At(eta, curved ? TFamily.MeanParts | LinkParts.Curvature : TFamily.MeanParts, ref mu);
        TFamily.AtMean(statistic, mu, symbols, curved, ref terms);
    }

    public static T Predictor<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TLink.Predictor(mu);

    public static T Parameter<T>(T eta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TFamily.ParameterOfMean(LinkInversions<TLink>.Plain(eta).Value, symbols);

    public static ((T Eta, T Mean) First, (T Eta, T Mean) Last) Ends<T>(ReadOnlySpan<T> symbols, bool meanFalls)
        where T : struct, IReal<T> => Overlap(TFamily.MeanRange(symbols));

    /// <summary>The ends of the part of a set that the link takes, each with its η.</summary>
    public static ((T Eta, T Value) First, (T Eta, T Value) Last) Overlap<T>(Bounds<T> set)
        where T : struct, IReal<T>
    {
        (double least, double most) = TLink.Means;
        T lower = T.IfLess(least, set.Lower, set.Lower, least),
            upper = T.IfLess(set.Upper, most, set.Upper, most);
        if (!T.AnyLess(lower, upper))
        {
            return ((0, double.NaN), (0, double.NaN));
        }

        T first = T.AnyLess(least, lower)
            ? T.IfLess(least, lower, TLink.Predictor(lower), TLink.Predictors.AtLower)
            : TLink.Predictors.AtLower;
        T last = T.AnyLess(upper, most)
            ? T.IfLess(upper, most, TLink.Predictor(upper), TLink.Predictors.AtUpper)
            : TLink.Predictors.AtUpper;
        return ((first, lower), (last, upper));
    }
}

[SkipLocalsInit]
internal readonly struct OnParameter<TFamily, TLink> : ILinkage
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLink : struct, ILinkFormulas<TLink>
{
    public static bool IsAroundParameter => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At<T>(T statistic, T eta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out LinkPoint<T> parameter);
        TLink.At(eta, curved ? TFamily.ParameterParts | LinkParts.Curvature : TFamily.ParameterParts, ref parameter);
        TFamily.AtParameter(statistic, parameter, symbols, curved, ref terms);
    }

    public static T Predictor<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TLink.Predictor(TFamily.ParameterOfMean(mu, symbols));

    public static T Parameter<T>(T eta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => LinkInversions<TLink>.Plain(eta).Value;

    public static ((T Eta, T Mean) First, (T Eta, T Mean) Last) Ends<T>(ReadOnlySpan<T> symbols, bool meanFalls)
        where T : struct, IReal<T>
    {
        Bounds<T> set = TFamily.ParameterSet(symbols),
            means = TFamily.MeanRange(symbols);
        ((T Eta, T Value) first, (T Eta, T Value) last) = OnMean<TFamily, TLink>.Overlap(set);
        return (
            (first.Eta, MeanAt(first.Value, set, meanFalls ? means.Upper : means.Lower, symbols)),
            (last.Eta, MeanAt(last.Value, set, meanFalls ? means.Lower : means.Upper, symbols))
        );
    }

    /// <summary>
    /// The mean at a parameter that is either an end of its set, where the mean has this limit, or inside it.
    /// </summary>
    private static T MeanAt<T>(T parameter, Bounds<T> set, T limit, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        T.IfLess(
            -1,
            T.Abs(parameter),
            T.IfLess(
                set.Lower,
                parameter,
                T.IfLess(parameter, set.Upper, Terms<TFamily>.AtParameter(0, parameter, symbols).Mean, limit),
                limit
            ),
            double.NaN
        );
}
