using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>A density's formulas for one row, each to twelve digits.</summary>
internal static class DensityCalculation
{
    /// <summary>
    /// A sum gains no digits beyond those of a double-double, so no higher precision is tried below this.
    /// </summary>
    private const double NegligibleInAccumulation = 1e-20;

    public static ValueSet SupportOf(this DensityFormulas formulas, ReadOnlySpan<double> symbols) =>
        ValueSet.Of(formulas.Support(Bounded.Exact(symbols, stackalloc Bounded[symbols.Length])));

    public static ValueSet SetOf(this DensityFormulas formulas, int symbol, ReadOnlySpan<double> symbols) =>
        ValueSet.Of(formulas.SymbolSet(symbol, Bounded.Exact(symbols, stackalloc Bounded[symbols.Length])));

    public static double[] MassPointsOf(this DensityFormulas formulas, ReadOnlySpan<double> symbols) =>
        [
            .. formulas
                .MassPoints(Bounded.Exact(symbols, stackalloc Bounded[symbols.Length]))
                .Select(point => point.Value[0]),
        ];

    public static double[] Run(
        DensityFormulas formulas,
        DensityFormula formula,
        double y,
        double[] symbols,
        int count
    ) => Run(formulas, new OfFormula(formulas, formula), [.. symbols, y], count);

    public static double[] Run(DensityFormulas formulas, Probability which, double y, double[] symbols, int count) =>
        Run(formulas, new OfProbability(formulas, which), [.. symbols, y], count);

    /// <summary>A moment that has a closed form; NaN where its formula says that there is none.</summary>
    public static double Moment(DensityFormulas formulas, bool variance, double[] symbols)
    {
        var moment = new OfMoment(formulas, variance);
        Span<Bounded> first = stackalloc Bounded[1];
        moment.Run(Bounded.Exact(symbols, stackalloc Bounded[symbols.Length]), first);
        bool isDeclaredAbsent = double.IsNaN(first[0].Value[0]) && first[0].Error[0] == 0;
        return isDeclaredAbsent ? double.NaN : Run(formulas, moment, symbols, 1)[0];
    }

    private static double[] Run<TCalculation>(
        DensityFormulas formulas,
        TCalculation calculation,
        double[] inputs,
        int count
    )
        where TCalculation : struct, ICalculation
    {
        // A quadrature may call this from inside a calculation that is itself in high precision.
        (double[] outputs, int outerPrecision) = (new double[count], BigFloat.Precision);
        Escalation.Run(
            calculation,
            inputs,
            outputs,
            formulas.Has(DensityTraits.Accumulations) ? NegligibleInAccumulation : Escalation.Vanishing
        );
        BigFloat.Precision = outerPrecision;
        return Array.ConvertAll(outputs, output => output + 0.0);
    }

    /// <summary>y comes last, so that a limit is taken in a parameter before it is in y.</summary>
    private readonly struct OfFormula(DensityFormulas formulas, DensityFormula formula) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T> => formulas.Evaluate(formula, inputs[^1], inputs[..^1], outputs);
    }

    private readonly struct OfProbability(DensityFormulas formulas, Probability which) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T> => formulas.LogProbability(which, inputs[^1], inputs[..^1], outputs);
    }

    private readonly struct OfMoment(DensityFormulas formulas, bool variance) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T> => outputs[0] = variance ? formulas.Variance(inputs) : formulas.Mean(inputs);
    }
}
