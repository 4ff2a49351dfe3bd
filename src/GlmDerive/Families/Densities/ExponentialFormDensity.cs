using GlmDerive.Families.Calculations;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>The density of a family whose class has none of its own, from (T·θ − b)/a + c.</summary>
internal sealed class ExponentialFormDensity<TFamily>(FamilyDefinition family)
    : DensityFormulas(
        family.NuisanceIndex < 0 ? [0] : [0, 1 + family.NuisanceIndex],
        family.TransformsResponse ? DensityTraits.None : DensityTraits.Mean | DensityTraits.Variance
    )
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    private readonly int dispersion = family.DispersionIndex;

    public override Bounds<T> Support<T>(ReadOnlySpan<T> symbols) => TFamily.Support(symbols[1..]);

    public override Bounds<T> SymbolSet<T>(int symbol, ReadOnlySpan<T> symbols) =>
        symbol == 0 ? TFamily.ParameterSet(symbols[1..]) : TFamily.SymbolSet(symbol - 1, symbols[1..]);

    public override T LogKernel<T>(T y, ReadOnlySpan<T> symbols)
    {
        T kernel = Terms<TFamily>.AtParameter(TFamily.Statistic(y, symbols[1..]), symbols[0], symbols[1..]).Kernel;
        return ExponentialForm<TFamily>.Log(
            y,
            kernel,
            ExponentialForm<TFamily>.Scale(symbols[1..], dispersion),
            symbols[1..]
        );
    }

    public override T Mean<T>(ReadOnlySpan<T> symbols) => Terms<TFamily>.AtParameter(0, symbols[0], symbols[1..]).Mean;

    public override T Variance<T>(ReadOnlySpan<T> symbols)
    {
        RowTerms<T> terms = Terms<TFamily>.AtParameter(0, symbols[0], symbols[1..]);
        return ExponentialForm<TFamily>.Scale(symbols[1..], dispersion) * terms.MeanSlope / terms.ThetaSlope;
    }
}
