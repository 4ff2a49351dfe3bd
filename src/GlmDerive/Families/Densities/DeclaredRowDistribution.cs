using GlmDerive.Runtime;
using MathNet.Numerics;

namespace GlmDerive.Families.Densities;

/// <summary>
/// A declared density at one value of each symbol: by closed forms where it has them, else by quadrature.
/// </summary>
internal sealed class DeclaredRowDistribution(DensityFormulas formulas, double[] symbols) : RowDistribution
{
    private double? mean;

    public override bool IsValid { get; } = !symbols.Contains(double.NaN);

    public override ValueSet Support { get; } = formulas.SupportOf(symbols);

    public override IReadOnlyList<double> MassPoints { get; } = formulas.MassPointsOf(symbols);

    public override double Mean => mean ??= IsValid ? FindMean() : double.NaN;

    public override double Variance =>
        !double.IsFinite(Mean) ? double.NaN
        : !formulas.Has(DensityTraits.Variance) ? DensityIntegrals.Of(formulas, symbols).Moment(Mean, 2)
        : DensityCalculation.Moment(formulas, variance: true, symbols) is var closed && double.IsNaN(closed)
            ? double.PositiveInfinity
        : closed;

    public override double LogProbability(Probability which, double y) => Terms(which, y, 1)[0];

    /// <summary>The logarithm with its derivatives by every parameter, as <see cref="TermLayout"/> has them.</summary>
    public double[] Terms(Probability which, double y) => Terms(which, y, TermLayout.Count(formulas.Parameters.Length));

    /// <summary>The quantile of the normal that has the same moments, where those have closed forms.</summary>
    protected override double Guess(double q) =>
        formulas.Has(DensityTraits.Mean) && formulas.Has(DensityTraits.Variance)
            ? Mean - (Math.Sqrt(2 * Variance) * SpecialFunctions.ErfcInv(2 * q))
            : double.NaN;

    private double[] Terms(Probability which, double y, int count) =>
        !IsValid || double.IsNaN(y) ? [.. Enumerable.Repeat(double.NaN, count)]
        : which == Probability.Density || formulas.Has(DensityTraits.Tails)
            ? DensityCalculation.Run(formulas, which, y, symbols, count)
        : NumericalTails.Terms(formulas, which == Probability.UpperTail, y, symbols, count);

    private double FindMean()
    {
        if (!formulas.Has(DensityTraits.Mean))
        {
            var integrals = DensityIntegrals.Of(formulas, symbols);

            // About 0 for a positive Y, and otherwise about the mode, little cancels.
            double centre = Support.Lower >= 0 ? 0 : integrals.Mode;
            return centre + integrals.Moment(centre, 1);
        }

        double closed = DensityCalculation.Moment(formulas, variance: false, symbols);

        // Where there is none, it runs off to the infinite end; with two such ends it is undefined.
        return double.IsNaN(closed) && Support.Lower + Support.Upper is var side && !double.IsFinite(side)
            ? side
            : closed;
    }
}
