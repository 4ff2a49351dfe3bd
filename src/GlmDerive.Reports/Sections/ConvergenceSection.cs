using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The trace of the log-likelihood, or of the deviance where there is none.</summary>
internal static class ConvergenceSection
{
    /// <summary>More than the plot has pixels.</summary>
    private const int MaxIterationsDrawn = 500;

    /// <summary>More points would merge into a line.</summary>
    private const int MaxIterationsMarked = 50;

    public static IEnumerable<Block> Of(FitAnalysis fit)
    {
        bool hasLikelihood = fit.LogLikelihood is not null;
        string name = hasLikelihood ? "Log-likelihood" : "Deviance";
        int stride = (fit.Trace.Count / MaxIterationsDrawn) + 1;
        Dot[] steps =
        [
            .. fit
                .Trace.Where((_, i) => i % stride == 0 || i == fit.Trace.Count - 1)
                .Select(step => new Dot(
                    step.Iteration,
                    (hasLikelihood ? step.LogLikelihood : step.Deviance) ?? double.NaN
                ))
                .Where(dot => !double.IsNaN(dot.Y)),
        ];
        if (steps.Length == 0)
        {
            yield break;
        }

        var plot = new Plot(
            Axis.Linear("Iteration", [0, 1, steps[^1].X], whole: true),
            Axis.Linear(name, steps.Select(step => step.Y))
        );
        plot.Line(steps);
        plot.Points(steps.Length <= MaxIterationsMarked ? steps : [steps[0], steps[^1]]);
        string end = fit.Converged
            ? $"The fit converged after {Count(fit.Iterations, "iteration")}."
            : "There is no finite optimum: the figures above are those of the limit"
                + (fit is GlmAnalysis ? ", for which the fit starts again without the separated rows." : ".");
        string held =
            hasLikelihood && fit is GlmAnalysis { Fitted.TestDegreesOfFreedom: not null }
                ? " The dispersion is held at its final value."
                : "";
        yield return new Heading(1, "Convergence");
        yield return new Gallery([
            new Chart(
                $"{name} by iteration",
                plot,
                $"It went from {Significant(steps[0].Y, 6)} at the start to {Significant(steps[^1].Y, 6)}. {end}{held}"
            ),
        ]);
    }
}
