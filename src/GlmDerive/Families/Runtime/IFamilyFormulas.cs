using System.ComponentModel;
using GlmDerive.Families;
using GlmDerive.Families.Calculations;

namespace GlmDerive.Runtime;

/// <summary>
/// A family's derived formulas. <c>symbols</c> holds the nuisance and known symbols in the order declared. A formula
/// that has no closed form is left out, and is then solved by Newton's method inside a bracket. For generated code
/// only.
/// </summary>
/// <typeparam name="TSelf">The implementing type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFamilyFormulas<TSelf>
    where TSelf : struct, IFamilyFormulas<TSelf>
{
    /// <summary>
    /// b(θ) has a closed form. Iteration is then in θ, since the parameter can underflow where θ is still modest.
    /// </summary>
    static virtual bool HasCumulant => false;

    /// <summary>θ over the linear predictor of the canonical link, as in −1 for θ = −1/μ and η = 1/μ.</summary>
    static virtual double CanonicalFactor => 1;

    /// <summary>What <see cref="AtMean"/> reads of its point.</summary>
    static virtual LinkParts MeanParts => LinkParts.None;

    /// <summary>What <see cref="AtParameter"/> reads of its point.</summary>
    static virtual LinkParts ParameterParts => TSelf.MeanParts;

    /// <summary>The response's set.</summary>
    static abstract Bounds<T> Support<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The declared parameter's set.</summary>
    static abstract Bounds<T> ParameterSet<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The set of one nuisance or known symbol.</summary>
    static virtual Bounds<T> SymbolSet<T>(int symbol, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => throw new ArgumentOutOfRangeException(nameof(symbol));

    /// <summary>The values of μ.</summary>
    static abstract Bounds<T> MeanRange<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The values of θ.</summary>
    static abstract Bounds<T> ThetaRange<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>T(y).</summary>
    static virtual T Statistic<T>(T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => y;

    /// <summary>c(y).</summary>
    static virtual T BaseMeasure<T>(T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => 0;

    /// <summary>a, but for <see cref="Dispersion"/>.</summary>
    static virtual T Scale<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => 1;

    /// <summary>The factor of a that holds a nuisance symbol which is a dispersion.</summary>
    static virtual T Dispersion<T>(T nuisance)
        where T : struct, IReal<T> => 1;

    /// <summary>The inverse of <see cref="Dispersion"/>.</summary>
    static virtual T Nuisance<T>(T dispersion)
        where T : struct, IReal<T> => double.NaN;

    /// <summary>θ at the declared parameter.</summary>
    static virtual T ThetaOfParameter<T>(T parameter, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => TSelf.NaturalParameter(parameter, symbols);

    /// <summary>The declared parameter at θ.</summary>
    static virtual T ParameterOfTheta<T>(T theta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => Inversions<TSelf>.ParameterOfTheta(theta, symbols);

    /// <summary>The declared parameter at μ.</summary>
    static virtual T ParameterOfMean<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => Inversions<TSelf>.ParameterOfMean(mu, symbols);

    /// <summary>θ at μ.</summary>
    static virtual T NaturalParameter<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => Inversions<TSelf>.NaturalParameter(mu, symbols);

    /// <summary>V(μ).</summary>
    static virtual T Variance<T>(T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => 1 / Terms<TSelf>.AtMean(mu, mu, symbols).ThetaSlope;

    /// <summary>
    /// Sets a row's terms at θ, with derivatives by θ: the second ones only if <paramref name="curved"/>.
    /// </summary>
    static virtual void AtTheta<T>(T statistic, T theta, ReadOnlySpan<T> symbols, bool curved, ref RowTerms<T> terms)
        where T : struct, IReal<T> => Inversions<TSelf>.AtTheta(statistic, theta, symbols, curved, ref terms);

    /// <summary>Sets a row's terms under a link on the mean.</summary>
    static virtual void AtMean<T>(
        T statistic,
        in LinkPoint<T> mu,
        ReadOnlySpan<T> symbols,
        bool curved,
        ref RowTerms<T> terms
    )
        where T : struct, IReal<T> => Inversions<TSelf>.AtMean(statistic, mu, symbols, curved, ref terms);

    /// <summary>
    /// Sets a row's terms under a link around the declared parameter. Left out where that is the mean.
    /// </summary>
    static virtual void AtParameter<T>(
        T statistic,
        in LinkPoint<T> parameter,
        ReadOnlySpan<T> symbols,
        bool curved,
        ref RowTerms<T> terms
    )
        where T : struct, IReal<T> => TSelf.AtMean(statistic, parameter, symbols, curved, ref terms);

    /// <summary>The greatest T·θ − b(θ), for a statistic inside the mean's range.</summary>
    static virtual T Saturated<T>(T statistic, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => Inversions<TSelf>.Saturated(statistic, symbols);

    /// <summary>The unit deviance, where a multiple of the squared residual gives it with no cancellation.</summary>
    static virtual T UnitDeviance<T>(T statistic, in RowTerms<T> terms, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => ExponentialForm<TSelf>.UnitDeviance(statistic, terms.Kernel, symbols);

    /// <summary>The supremum of ln f(y), where that simplifies. <paramref name="scale"/> is a.</summary>
    static virtual T SaturatedDensity<T>(T y, T scale, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        ExponentialForm<TSelf>.Log(
            y,
            ExponentialForm<TSelf>.Saturated(TSelf.Statistic(y, symbols), symbols),
            scale,
            symbols
        );

    /// <summary>The supremum of T·θ − b(θ), for a statistic at or below the mean's range.</summary>
    static virtual T SaturatedBelow<T>(T statistic, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.PositiveInfinity;

    /// <summary>The supremum of T·θ − b(θ), for a statistic at or above the mean's range.</summary>
    static virtual T SaturatedAbove<T>(T statistic, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.PositiveInfinity;
}
