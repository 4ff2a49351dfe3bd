using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>A link from its inverse, or the inverse from the link, where only one has a closed form.</summary>
internal static class LinkInversions<TLink>
    where TLink : struct, ILinkFormulas<TLink>
{
    public static T Predictor<T>(T mu)
        where T : struct, IReal<T> =>
        Root.Find<T, MeanByPredictor>(default, mu, Predictors<T>().Lower, Predictors<T>().Upper, []);

    public static void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)
        where T : struct, IReal<T>
    {
        T mu = RootTable<PredictorByMean>.Find(eta, Predictors<T>(), new(TLink.Means.Lower, TLink.Means.Upper), []);
        Jet<T> link = TLink.Predictor(Jet<T>.Variable(mu));
        T slope = 1 / link.First;
        point.Set(mu, slope, -link.Second * slope * slope, parts);
    }

    /// <summary>μ and its slope alone.</summary>
    public static (T Value, T Slope) Plain<T>(T eta)
        where T : struct, IReal<T>
    {
        LinkPoint<T> point = default;
        TLink.At(eta, LinkParts.None, ref point);
        return (point.Value, point.Slope);
    }

    private static Bounds<T> Predictors<T>()
        where T : struct, IReal<T> =>
        new(
            Math.Min(TLink.Predictors.AtLower, TLink.Predictors.AtUpper),
            Math.Max(TLink.Predictors.AtLower, TLink.Predictors.AtUpper)
        );

    private readonly struct MeanByPredictor : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => Plain(x);
    }

    private readonly struct PredictorByMean : IMonotone
    {
        public (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> =>
            TLink.Predictor(Jet<T>.Variable(x)) is var link ? (link.Value, link.First) : default;
    }
}
