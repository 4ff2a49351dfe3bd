using GlmDerive.Designs;
using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;

namespace GlmDerive.Inference;

/// <summary>
/// Analyses that fit the model many times more. The fits start from the full one, and run side by side.
/// </summary>
internal static class Refits
{
    public static (double? Lower, double? Upper)[] ProfileBounds(GlmFit fit, double level)
    {
        double quantile = Distributions.Quantile(level, null);
        var bounds = new double?[2 * fit.Coefficients.Count];
        if (fit.Dispersion > 0)
        {
            ForEach(
                fit,
                bounds.Length,
                "Profiling",
                (job, threads) =>
                    bounds[job] = new Profile(fit, job / 2, quantile, threads).Bound(job % 2 == 0 ? -1 : 1)
            );
        }

        return [.. Enumerable.Range(0, fit.Coefficients.Count).Select(j => (bounds[2 * j], bounds[(2 * j) + 1]))];
    }

    public static TermTest[] TestTerms(GlmFit fit)
    {
        DesignTerm[] terms = Array.FindAll(fit.Design.Layout.Terms, term => !term.IsContained);
        var tests = new TermTest[terms.Length];
        ForEach(fit, terms.Length, "Testing terms", (job, threads) => tests[job] = Drop(fit, terms[job], threads));
        return tests;
    }

    private static TermTest Drop(GlmFit fit, DesignTerm term, int threads)
    {
        // From every column, since one that the term aliased becomes estimable without it.
        Basis basis = fit.Problem.Basis.Without(column =>
            column >= term.FirstColumn && column < term.FirstColumn + term.ColumnCount
        );
        Optimum full = fit.Optimum,
            reduced;
        try
        {
            reduced = fit.Problem.Refit(
                fit.Problem.Observations with
                {
                    Threads = threads,
                },
                basis,
                full,
                GuessWithout(fit, term)
            );
        }
        catch (GlmConvergenceException error) when (error.LastIterate.Count == 0)
        {
            // Without the term no coefficients give valid means, as when it stood in for the intercept.
            return new TermTest(term.Name)
            {
                DegreesOfFreedom = full.Estimable.Columns.Count(column => basis.IndexOf(column) == Basis.Absent),
            };
        }

        int lost = full.Estimable.Count - reduced.Estimable.Count;
        double rise = Math.Max(reduced.RiseOver(full), 0) / (fit.Dispersion ?? double.NaN);
        double? statistic = lost == 0 ? null : Figure.Of(fit.DispersionIsEstimated ? rise / lost : rise);
        return new TermTest(term.Name)
        {
            DegreesOfFreedom = lost,
            Deviance = Figure.Of(reduced.At.Totals.Deviance),
            Statistic = statistic,
            PValue = statistic is not { } value
                ? null
                : Figure.Of(
                    fit.DispersionIsEstimated
                        ? Distributions.FTail(value, lost, fit.ResidualDegreesOfFreedom)
                        : Distributions.ChiSquareTail(value, lost)
                ),
        };
    }

    /// <summary>The full fit, with the intercept taking over what the term gave a typical row.</summary>
    private static double[] GuessWithout(GlmFit fit, DesignTerm term)
    {
        double[] guess = [.. fit.Optimum.Coefficients];
        for (int column = term.FirstColumn; column < term.FirstColumn + term.ColumnCount; column++)
        {
            guess[0] += guess[column] * fit.Problem.Basis.CentreOf(column);
            guess[column] = 0;
        }

        return guess;
    }

    private static void ForEach(GlmFit fit, int jobs, string stage, Action<int, int> run)
    {
        // Streamed rows are read by one fit at a time, which then has all the threads.
        Observations rows = fit.Problem.Observations;
        int sideBySide = rows.IsInMemory && jobs >= rows.Threads ? rows.Threads : 1,
            done = 0;
        Workers.Run(
            jobs,
            sideBySide,
            (job, _) =>
            {
                run(job, rows.Threads / sideBySide);
                fit.Options.Progress?.Report(new GlmProgress(stage, (double)Interlocked.Increment(ref done) / jobs));
            }
        );
    }
}
