using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>A family's formulas where its link or its cumulant has no closed form. μ and θ are monotone in the parameter, and their slopes are known.</summary>
internal static class Inversions<TFamily>
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public static T ParameterOfTheta<T>(T theta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => Solve<T, ThetaByParameter>(theta, TFamily.ParameterSet(symbols), symbols);

    public static T ParameterOfMean<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        TFamily.HasCumulant ? TFamily.ParameterOfTheta(NaturalParameter(mu, symbols), symbols) : Solve<T, MeanByParameter>(mu, TFamily.ParameterSet(symbols), symbols);

    public static T NaturalParameter<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        TFamily.HasCumulant ? Solve<T, MeanByTheta>(mu, TFamily.ThetaRange(symbols), symbols) : TFamily.ThetaOfParameter(TFamily.ParameterOfMean(mu, symbols), symbols);

    public static RowTerms<T> AtTheta<T>(T statistic, T theta, ReadOnlySpan<T> symbols, bool curved)
        where T : struct, IReal<T>
    {
        RowTerms<T> terms = AtParameter(statistic, TFamily.ParameterOfTheta(theta, symbols), symbols, curved);
        T slope = 1 / terms.ThetaSlope;
        return terms.Along(slope, -terms.ThetaCurvature * slope * slope) with { ThetaSlope = 1, ThetaCurvature = 0 };
    }

    public static RowTerms<T> AtMean<T>(T statistic, in LinkPoint<T> mu, ReadOnlySpan<T> symbols, bool curved)
        where T : struct, IReal<T>
    {
        RowTerms<T> terms = TFamily.HasCumulant
            ? TFamily.AtTheta(statistic, TFamily.NaturalParameter(mu.Value, symbols), symbols, curved)
            : AtParameter(statistic, TFamily.ParameterOfMean(mu.Value, symbols), symbols, curved);
        T slope = mu.Slope / terms.MeanSlope;
        return terms.Along(slope, mu.Bend - (terms.MeanBend * slope)) with { Mean = mu.Value, Residual = statistic - mu.Value, MeanSlope = mu.Slope, MeanBend = mu.Bend };
    }

    /// <summary>A row's terms, with derivatives by the declared parameter itself.</summary>
    public static RowTerms<T> AtParameter<T>(T statistic, T parameter, ReadOnlySpan<T> symbols, bool curved = false)
        where T : struct, IReal<T> => TFamily.AtParameter(statistic, LinkPoint<T>.Of(parameter, 1, 0, TFamily.ParameterParts), symbols, curved);

    private static T Solve<T, TFunction>(T target, Bounds<T> set, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
        where TFunction : IMonotone => Root.Find<T, TFunction>(target, set.Lower, set.Upper, symbols);

    private readonly struct MeanByTheta : IMonotone
    {
        public static (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => TFamily.AtTheta(0, x, symbols, curved: false) is var terms ? (terms.Mean, terms.MeanSlope) : default;
    }

    private readonly struct MeanByParameter : IMonotone
    {
        public static (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => AtParameter(0, x, symbols) is var terms ? (terms.Mean, terms.MeanSlope) : default;
    }

    private readonly struct ThetaByParameter : IMonotone
    {
        public static (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => (TFamily.ThetaOfParameter(x, symbols), AtParameter(0, x, symbols).ThetaSlope);
    }
}
