using GlmDerive.Families.Calculations;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>What a family's first predictor gives.</summary>
internal enum Coordinate
{
    Parameter,
    Mean,

    /// <summary>θ over the family's canonical factor.</summary>
    Canonical,
}

/// <summary>
/// Takes a family from what its links give to the symbols of a row's own density: from the mean to the declared
/// parameter, and from the common dispersion to that over the row's prior weight.
/// </summary>
internal abstract class Reparametrisation
{
    /// <summary>
    /// Changes the coordinate and the symbols after it in place. A coordinate out of range gives NaN.
    /// </summary>
    public abstract void Apply<T>(Span<T> values, T weight)
        where T : struct, IReal<T>;
}

internal sealed class Reparametrisation<TFamily>(FamilyDefinition family, Coordinate from, bool isWeighted)
    : Reparametrisation
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    private readonly int dispersion = family.DispersionIndex;

    /// <summary>A weight leaves the mean as it is, and so moves a parameter such as the gamma's rate.</summary>
    private readonly bool weightMovesParameter = isWeighted && family.Uses(family.DispersionIndex, SymbolUses.Mean);

    public override void Apply<T>(Span<T> values, T weight)
    {
        Span<T> symbols = values[1..];
        (T x, Coordinate coordinate) =
            from == Coordinate.Parameter && weightMovesParameter
                ? (Terms<TFamily>.AtParameter<T>(0, values[0], symbols).Mean, Coordinate.Mean)
                : (values[0], from);
        if (isWeighted)
        {
            symbols[dispersion] = TFamily.Nuisance(TFamily.Dispersion(symbols[dispersion]) / weight);
        }

        values[0] = coordinate switch
        {
            Coordinate.Mean => TFamily.ParameterOfMean<T>(Within(x, TFamily.MeanRange<T>(symbols)), symbols),
            Coordinate.Canonical => TFamily.ParameterOfTheta<T>(
                Within(TFamily.CanonicalFactor * x, TFamily.ThetaRange<T>(symbols)),
                symbols
            ),
            _ => x,
        };
    }

    private static T Within<T>(T x, Bounds<T> range)
        where T : struct, IReal<T> => T.IfLess(x, range.Lower, double.NaN, T.IfLess(range.Upper, x, double.NaN, x));
}
