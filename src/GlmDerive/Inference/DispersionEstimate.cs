using GlmDerive.Estimation;
using GlmDerive.Foundation;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Inference;

/// <summary>A GLM's φ, by the method that was asked for. The coefficients do not depend on it.</summary>
internal static class DispersionEstimate
{
    /// <summary>In ln φ. Both errors of a five-point difference are then near 1e-10.</summary>
    private const double Spacing = 0.005;

    /// <summary>Newton's method squares a step this short, so it is the last.</summary>
    private const double LastStep = 1e-5;

    private const int MostSteps = 60;

    private static string Option => Advice.Option("FitOptions.Dispersion", "--dispersion");

    /// <exception cref="GlmInputException">A method was asked for that the model cannot use.</exception>
    /// <exception cref="GlmConvergenceException">The likelihood has no maximum in φ.</exception>
    public static double Of(GlmProblem problem, Optimum optimum)
    {
        string family = problem.Observations.Family.Name;
        if (problem.Options.Dispersion is not null && !problem.Observations.Plan.EstimatesDispersion)
        {
            throw new GlmInputException(
                "invalid-option",
                $"The {family} family's dispersion is fixed here, so {Option} has nothing to estimate. Leave it "
                    + "out, or choose a family with a free dispersion, such as quasi-poisson, quasi-binomial or gamma."
            );
        }

        return problem.Options.Dispersion != DispersionMethod.MaximumLikelihood ? problem.DispersionAt(optimum)
            : problem.HasLikelihood ? Maximise(problem, optimum)
            : throw new GlmInputException(
                "no-density",
                $"This fit of the {family} family has no likelihood to maximise. Leave out {Option}, for Pearson's "
                    + "estimate."
            );
    }

    /// <summary>Newton's method in ln φ, from deviance/n, which is the answer for the normal.</summary>
    private static double Maximise(GlmProblem problem, Optimum optimum)
    {
        double deviance = Math.Max(optimum.At.Totals.Deviance, 0),
            pearson = problem.DispersionAt(optimum);
        if (deviance == 0 || !(pearson > 0))
        {
            return pearson;
        }

        LinearPredictor[] predictors = LinearPredictor.At(optimum.At.Columns, optimum.At.Position);
        double position = Math.Log(double.IsFinite(deviance) ? deviance / problem.RowCount : pearson);
        for (int count = 0; count < MostSteps && double.IsFinite(position); count++)
        {
            double[] values = Array.ConvertAll([-2, -1, 0, 1, 2], steps => At(position + (steps * Spacing)));
            double slope = ((8 * (values[3] - values[1])) - (values[4] - values[0])) / (12 * Spacing),
                curvature = (values[1] - (2 * values[2]) + values[3]) / (Spacing * Spacing);
            double step = Math.Clamp(-slope / (curvature < 0 ? curvature : -double.Epsilon), -1, 1);
            position += step;
            if (Math.Abs(step) < LastStep && curvature < 0)
            {
                return Math.Exp(position);
            }
        }

        throw new GlmConvergenceException(
            $"The likelihood has no maximum in the dispersion that could be found. Leave out {Option}, for Pearson's "
                + "estimate.",
            optimum.Coefficients
        );

        double At(double logarithm) =>
            LogLikelihoods.At(optimum.GlmRows, null, predictors, deviance, Math.Exp(logarithm));
    }
}
