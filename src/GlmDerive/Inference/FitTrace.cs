using GlmDerive.Optimisation;

namespace GlmDerive.Inference;

/// <summary>Follows a search, for the user's progress bar and for the trace.</summary>
internal sealed class FitTrace(FitOptions options, int[] reported)
{
    private readonly List<FitIteration> iterations = [];
    private int count;

    /// <summary>Null if nobody is listening.</summary>
    public Action<Point, double?>? Observer => options.Trace || options.Progress is not null ? Observe : null;

    /// <summary>
    /// The iterations, each with its log-likelihood, which differs from the final one by half the scaled deviance
    /// between them.
    /// </summary>
    public IReadOnlyList<FitIteration> Finish(double? logLikelihood, double deviance, double dispersion) =>
        iterations.ConvertAll(step =>
            step with
            {
                LogLikelihood = logLikelihood is null
                    ? null
                    : step.LogLikelihood
                        ?? Figure.Of(logLikelihood - ((step.Deviance - deviance) / (2 * dispersion)) ?? double.NaN),
            }
        );

    private void Observe(Point at, double? logLikelihood)
    {
        options.Progress?.Report(new GlmProgress(FormattableString.Invariant($"Fitting, iteration {count + 1}"), null));
        if (options.Trace)
        {
            double[] coefficients = at.Coefficients;
            iterations.Add(
                new FitIteration(
                    count,
                    Figure.Of(at.Totals.Deviance),
                    Array.ConvertAll(reported, column => coefficients[column])
                )
                {
                    LogLikelihood = logLikelihood,
                }
            );
        }

        count++;
    }
}
