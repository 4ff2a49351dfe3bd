using GlmDerive.Families.Calculations;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families;

/// <summary>E[Y] for a family whose statistic is not y, by quadrature or summation of its density.</summary>
internal static class ExpectedResponse<TFamily, TLinkage>
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : struct, ILinkage
{
    private const double Trusted = 1e-6;

    /// <summary>
    /// E[Y] and its derivative by η, which is E[Y·∂ ln f/∂η]. It is infinite where the integral is, and NaN where that
    /// does not settle.
    /// </summary>
    public static (double Value, double Slope) At(double eta, double[] symbols, ValueSet support, int dispersion)
    {
        Quadrature sums = Integrate(eta, symbols, support, dispersion);
        (double value, double slope) = (sums.Totals[0], sums.Totals[1]);
        if (sums.ErrorBounds[0] > Trusted * Math.Abs(value))
        {
            return (double.NaN, double.NaN);
        }

        // At a singular end the score's logarithm spoils the geometric series of the tail, though not that of E[Y]
        // itself.
        double step = 1e-4 * (Math.Abs(eta) + 0.1);
        return sums.ErrorBounds[1] > Trusted * Math.Abs(slope)
            ? (value, (Near(step) - Near(-step)) / (2 * step))
            : (value, slope);

        double Near(double shift) => Integrate(eta + shift, symbols, support, dispersion).Totals[0];
    }

    private static Quadrature Integrate(double eta, double[] symbols, ValueSet support, int dispersion)
    {
        double[] inputs = [eta, 0, .. symbols],
            results = new double[2];
        var quadrature = new Quadrature(
            2,
            (y, values) =>
            {
                values[0] = Math.CopySign(Math.Exp(LogDensity(y) + Math.Log(Math.Abs(y))), y);
                values[1] = values[0] == 0 ? 0 : values[0] * results[1];
            },
            tolerance: 1e-10
        );
        (double lower, double upper, double step) = support.Closed();
        (double centre, double width) = ModeSearch.Find(LogDensity, lower, upper, step);
        if (step == 0)
        {
            quadrature.AddToward(centre, upper, width);
            quadrature.AddToward(centre, lower, width);
        }
        else
        {
            quadrature.AddSteps(centre, upper, step);
            quadrature.AddSteps(centre - step, lower, -step);
        }

        return quadrature;

        double LogDensity(double y)
        {
            inputs[1] = y;
            DensityAtPredictor<TFamily, TLinkage> density = new(dispersion);
            Span<Bounded> rough = stackalloc Bounded[2];
            density.Run(Bounded.Exact(inputs, stackalloc Bounded[inputs.Length]), rough);
            (results[0], results[1]) = (rough[0].Value[0], rough[1].Value[0]);

            // Where there is no mass to speak of, as after an overflow in a light tail, more digits would change
            // nothing.
            if (
                !(results[0] < -2000)
                && !(rough[0].Error[0] * Bounded.Unit < Escalation.NegligibleInLog && double.IsFinite(results[1]))
            )
            {
                Escalation.Run(density, inputs, results, Escalation.NegligibleInLog);
            }

            return results[0];
        }
    }
}
