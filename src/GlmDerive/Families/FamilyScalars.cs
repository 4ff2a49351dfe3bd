using GlmDerive.Families.Calculations;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

internal enum FamilySet
{
    Support,
    Parameter,
    Mean,
    Theta,
}

/// <summary>A formula of x, which is θ, μ or the declared parameter as the name says, and of y.</summary>
internal enum FamilyFormula
{
    Statistic,
    CumulantAtTheta,
    MeanAtTheta,
    ThetaAtMean,
    VarianceAtMean,
    ParameterAtMean,
    UnitDevianceAtMean,
    LogDensityAtMean,
    MeanAtParameter,
    ScaledVarianceAtParameter,
    LogDensityAtParameter,
    ScaledDevianceAtParameter,
}

/// <summary>A family's formulas one value at a time, each to twelve digits.</summary>
internal interface IFamilyScalars
{
    ValueSet Set(FamilySet which, ReadOnlySpan<double> symbols);

    ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols);

    double Evaluate(FamilyFormula formula, double x, double y, ReadOnlySpan<double> symbols);
}

internal sealed class FamilyScalars<TFamily>(FamilyDefinition family) : IFamilyScalars
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public ValueSet Set(FamilySet which, ReadOnlySpan<double> symbols)
    {
        ReadOnlySpan<Bounded> exact = Bounded.Exact(symbols, stackalloc Bounded[symbols.Length]);
        return ValueSet.Of(
            which switch
            {
                FamilySet.Support => TFamily.Support(exact),
                FamilySet.Parameter => TFamily.ParameterSet(exact),
                FamilySet.Mean => TFamily.MeanRange(exact),
                _ => TFamily.ThetaRange(exact),
            }
        );
    }

    public ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols) =>
        ValueSet.Of(TFamily.SymbolSet(symbol, Bounded.Exact(symbols, stackalloc Bounded[symbols.Length])));

    public double Evaluate(FamilyFormula formula, double x, double y, ReadOnlySpan<double> symbols) =>
        family.IntegratesNumerically
        && formula is FamilyFormula.UnitDevianceAtMean or FamilyFormula.ScaledDevianceAtParameter
            ? QuasiIntegrals<TFamily>.UnitDeviance(y, x, symbols)
            : Escalation.One(new Calculation(formula, family.DispersionIndex), [x, y, .. symbols]) + 0.0;

    private readonly struct Calculation(FamilyFormula formula, int dispersion) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T>
        {
            ReadOnlySpan<T> symbols = inputs[2..];
            outputs[0] = formula switch
            {
                FamilyFormula.Statistic => TFamily.Statistic(inputs[1], symbols),
                FamilyFormula.CumulantAtTheta => -Terms<TFamily>.AtTheta(inputs[0], symbols).Kernel,
                FamilyFormula.MeanAtTheta => Terms<TFamily>.AtTheta(inputs[0], symbols).Mean,
                FamilyFormula.ThetaAtMean => TFamily.NaturalParameter(inputs[0], symbols),
                FamilyFormula.VarianceAtMean => TFamily.Variance(inputs[0], symbols),
                FamilyFormula.ParameterAtMean => TFamily.ParameterOfMean(inputs[0], symbols),
                _ => OfRow(inputs[0], inputs[1], symbols),
            };
        }

        private T OfRow<T>(T x, T y, ReadOnlySpan<T> symbols)
            where T : struct, IReal<T>
        {
            T statistic = TFamily.Statistic(y, symbols),
                scale = ExponentialForm<TFamily>.Scale(symbols, dispersion);
            RowTerms<T> terms = formula is FamilyFormula.UnitDevianceAtMean or FamilyFormula.LogDensityAtMean
                ? Terms<TFamily>.AtMean(statistic, x, symbols)
                : Terms<TFamily>.AtParameter(statistic, x, symbols);
            return formula switch
            {
                FamilyFormula.UnitDevianceAtMean => TFamily.UnitDeviance(statistic, terms, symbols),
                FamilyFormula.MeanAtParameter => terms.Mean,
                FamilyFormula.ScaledVarianceAtParameter => scale * terms.MeanSlope / terms.ThetaSlope,
                FamilyFormula.ScaledDevianceAtParameter => TFamily.UnitDeviance(statistic, terms, symbols) / scale,
                _ => ExponentialForm<TFamily>.Log(y, terms.Kernel, scale, symbols),
            };
        }
    }
}
