using GlmDerive.Estimation;
using GlmDerive.Estimation.Paths;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>
/// Analyses that fit the model many times more. The fits start from the full one, and run side by side.
/// </summary>
internal static class Refits
{
    /// <summary>The intervals with profile bounds in place of their own.</summary>
    public static IntervalEstimate[] WithProfileBounds(FittedModel fit, IntervalEstimate[] intervals, double level)
    {
        double quantile = Distributions.Quantile(level, null);
        var bounds = new (double? Value, GlmWarning? Warning)[2 * intervals.Length];
        if (fit.Dispersion > 0)
        {
            ForEach(fit, bounds.Length, "Profiling", (job, threads) =>
                bounds[job] = new Profile(fit, fit.Reported[job / 2], quantile, threads).Bound(job % 2 == 0 ? -1 : 1)
            );
        }

        return
        [
            .. intervals.Select(
                (interval, j) =>
                    interval with
                    {
                        Lower = bounds[2 * j].Value,
                        Upper = bounds[(2 * j) + 1].Value,
                        Warning = bounds[2 * j].Warning ?? bounds[(2 * j) + 1].Warning,
                    }
            ),
        ];
    }

    public static TermTest[] TestTerms(FittedModel fit)
    {
        ModelTerm[] terms = fit.Optimum.Path is null
            ? [.. fit.Problem.DroppableTerms]
            : throw PenaltyChecks.Invalid("tests of terms");
        var tests = new TermTest[terms.Length];
        ForEach(fit, terms.Length, "Testing terms", (job, threads) =>
            tests[job] = fit.HasLikelihoodRatios ? Drop(fit, terms[job], threads) : ByWald(fit, terms[job])
        );
        return tests;
    }

    private static TermTest ByWald(FittedModel fit, ModelTerm term)
    {
        int[] columns = Array.FindAll(term.Columns, column => fit.At(column)!.Estimate is not null);
        double? wald = columns.Length == 0 ? null : WaldTest.OfZeros(fit.Linear, columns);
        return Tested(fit, new TermTest(term.Name) { DegreesOfFreedom = columns.Length }, wald ?? double.NaN);
    }

    /// <summary>With a χ² as its statistic or, where the dispersion is estimated, the F that follows.</summary>
    private static TermTest Tested(FittedModel fit, TermTest test, double chiSquare)
    {
        int lost = test.DegreesOfFreedom;
        double? statistic =
            lost == 0 ? null : Figure.Of(fit.TestDegreesOfFreedom is null ? chiSquare : chiSquare / lost);
        return test with
        {
            Statistic = statistic,
            PValue = statistic is not { } value
                ? null
                : Figure.Of(
                    fit.TestDegreesOfFreedom is { } residual
                        ? Distributions.FTail(value, lost, residual)
                        : Distributions.ChiSquareTail(value, lost)
                ),
        };
    }

    private static TermTest Drop(FittedModel fit, ModelTerm term, int threads)
    {
        // From every column, since one that the term aliased becomes estimable without it.
        Problem problem = fit.Problem;
        Parametrisation columns = problem.Columns.Without(term.Columns.ToHashSet().Contains);
        double[] guess = [.. fit.Optimum.Coefficients];
        if (term.Columns is [var only] && fit.Optimum.Rows.HasExpectedInformation && !problem.Options.IsRobust)
        {
            Spans.AddScaled(guess, -guess[only], fit.TangentOf(only));
        }

        Array.ForEach(term.Columns, column => problem.Columns.ShiftAboutCentre(guess, column, -guess[column]));
        Optimum full = fit.Optimum,
            reduced;
        try
        {
            reduced = problem.Refit(problem.Observations.On(threads), columns, full, guess);
        }
        catch (GlmConvergenceException error) when (error.IsInfeasible)
        {
            // Without the term no coefficients give valid means, as when it stood in for the intercept.
            return new TermTest(term.Name)
            {
                DegreesOfFreedom = full.Estimable.Columns.Intersect(term.Columns).Count(),
            };
        }

        int lost = full.Estimable.Count - reduced.Estimable.Count;
        double? wald = problem.Options.IsRobust ? WaldTest.OfTerm(fit, term.Columns, lost) : null;
        var test = new TermTest(term.Name)
        {
            DegreesOfFreedom = lost,
            WaldStatistic = wald,
            WaldPValue = wald is null ? null : Distributions.ChiSquareTail(wald.Value, lost),
            Deviance = Figure.Of(reduced.At.Totals.Deviance),
        };
        return Tested(fit, test, fit.ScaledRise(reduced));
    }

    private static void ForEach(FittedModel fit, int jobs, string stage, Action<int, int> run)
    {
        fit.Problem.Observations.Design.RequireUnchanged();

        // Streamed rows are read by one fit at a time, which then has all the threads. Remote ones share jobs.
        Observations rows = fit.Problem.Observations;
        int threads = rows.Parallelism.Threads,
            sideBySide = rows.IsInMemory && jobs >= threads ? threads : rows.Design.Executor.PassesAtOnce,
            done = 0;
        Workers.Run(jobs, sideBySide, (job, _) =>
        {
            run(job, Math.Max(1, threads / sideBySide));
            fit.Problem.Options.Progress?.Report(
                new GlmProgress(stage, (double)Interlocked.Increment(ref done) / jobs)
            );
        });
    }
}
