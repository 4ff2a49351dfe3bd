using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>A link from its inverse, or the inverse from the link, where only one has a closed form.</summary>
internal static class LinkInversions<TLink>
    where TLink : struct, ILinkFormulas<TLink>
{
    public static T Predictor<T>(T mu)
        where T : struct, IReal<T>
    {
        (double first, double last) = TLink.Predictors;
        return Root.Find<T, MeanByPredictor>(mu, Math.Min(first, last), Math.Max(first, last), []);
    }

    public static LinkPoint<T> At<T>(T eta, LinkParts parts)
        where T : struct, IReal<T>
    {
        T mu = Root.Find<T, PredictorByMean>(eta, TLink.Means.Lower, TLink.Means.Upper, []);
        Jet<T> link = TLink.Predictor(Jet<T>.Variable(mu));
        T slope = 1 / link.First;
        return LinkPoint<T>.Of(mu, slope, -link.Second * slope * slope, parts);
    }

    private readonly struct MeanByPredictor : IMonotone
    {
        public static (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => TLink.At(x, LinkParts.None) is var point ? (point.Value, point.Slope) : default;
    }

    private readonly struct PredictorByMean : IMonotone
    {
        public static (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T> => TLink.Predictor(Jet<T>.Variable(x)) is var link ? (link.Value, link.First) : default;
    }
}
