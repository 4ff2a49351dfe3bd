using GlmDerive.Designs;
using GlmDerive.Estimation;
using GlmDerive.Families;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;
using GlmDerive.Tables;

namespace GlmDerive.Inference;

/// <summary>
/// Notices <c>offset(t)</c> where <c>offset(log(t))</c> was meant. A column may hold a logarithm already, so the
/// responses decide.
/// </summary>
internal static class ExposureHint
{
    private const int SampledRows = 8192;

    /// <summary>A fall in the scaled deviance that chance does not explain.</summary>
    private const double PlainFall = 10;

    /// <summary>What to add to the message of a fit that failed; null if the offset is not suspect.</summary>
    public static string? Advice(GlmProblem problem) => Suspect(problem) is { } exposure ? Advice(exposure) : null;

    /// <summary>Null unless the model fits plainly better with the logarithm of its offset.</summary>
    public static GlmWarning? Warning(GlmProblem problem, Optimum optimum)
    {
        if (Suspect(problem) is not { } exposure)
        {
            return null;
        }

        try
        {
            // Offsets add up, so this one undoes the first.
            Design design = problem.Observations.Design;
            FitOptions plain = problem.Options with { Solver = Solver.Auto, Start = null, Trace = false };
            var logged = new GlmProblem(
                $"{design.Formula} + offset(log({exposure}) - ({exposure}))",
                problem.Source,
                problem.Observations.Family,
                plain
            );
            Optimum better = logged.Fit(observer: null).Optimum;
            return optimum.RiseOver(better) > PlainFall * logged.DispersionAt(better)
                ? new GlmWarning(
                    "unlogged-offset",
                    $"{Advice(exposure)} That fits these data far better, with a deviance of "
                        + $"{Figures.Criterion(Figure.Of(better.At.Totals.Deviance))}."
                )
                : null;
        }
        catch (Exception failure) when (failure is GlmConvergenceException or GlmInputException)
        {
            // Somewhere the offset is not positive, or its logarithm does no better.
            return null;
        }
    }

    private static string Advice(string exposure) =>
        CellText.Printable(
            $"Under the log link, offset({exposure}) multiplies the mean by exp({exposure}). "
                + $"For an exposure write offset(log({exposure}))."
        );

    /// <summary>
    /// The argument of a lone offset that takes no logarithm, under a link that is one, if it looks like an exposure.
    /// </summary>
    private static string? Suspect(GlmProblem problem)
    {
        GlmObservations rows = problem.Observations;
        Formula formula = rows.Design.Encoding.Plan.Formula;
        bool isUnlogged =
            formula.Offsets is [{ Syntax: CallSyntax { Arguments: [{ Value: var only }] } }]
            && !TakesLogarithm(only)
            && problem.Link.Parameter is null
            && LinkScale.Of(rows.Model, PredictedQuantity.Mean, problem.Statistics.Symbols) == EffectMeasure.LogRatio;
        int thinning = (int)Math.Clamp(rows.Design.RowCount / SampledRows, 1, int.MaxValue);
        return isUnlogged && (rows with { Thinning = thinning }).Run(new OffsetSharePass()).FavoursLogarithm
            ? formula.Label(((CallSyntax)formula.Offsets[0].Syntax).Arguments[0].Value)
            : null;
    }

    private static bool TakesLogarithm(Syntax syntax) =>
        syntax is CallSyntax { Function: "ln" or ['l', 'o', 'g', ..] } || syntax.Children.Any(TakesLogarithm);

    private sealed record OffsetSharePass : RowPass<OffsetShares>
    {
        public override OffsetShares NewSums(Observations observations) => new();

        public override void Add(RowBlock block, OffsetShares sums)
        {
            for (int row = 0; row < block.Count; row++)
            {
                (double offset, double y) = (
                    block.Design.Offset.Span[row],
                    Math.Max(block.Design.Response.Span[row], 0)
                );
                sums.Add(y, y * (Math.Log(offset) - offset), offset, offset, 1);
            }
        }
    }

    /// <summary>
    /// The multinomial log-likelihood of the responses in proportion to the offsets, against that in proportion to
    /// their exponentials.
    /// </summary>
    private sealed class OffsetShares : ISums<OffsetShares>
    {
        /// <summary>The exponentials are summed in units of the greatest, which may overflow.</summary>
        private (double Responses, double Gain, double Offsets, double Greatest, double Exponentials) sums;

        /// <summary>An offset that is not positive makes this false, through a NaN or −∞.</summary>
        public bool FavoursLogarithm =>
            sums.Gain + (sums.Responses * (sums.Greatest + Math.Log(sums.Exponentials / sums.Offsets)))
            > 1e-9 * sums.Responses * sums.Greatest;

        public void Add(double responses, double gain, double offsets, double greatest, double exponentials)
        {
            double unit = Math.Max(sums.Greatest, greatest);
            exponentials =
                (sums.Exponentials * Math.Exp(sums.Greatest - unit)) + (exponentials * Math.Exp(greatest - unit));
            sums = (sums.Responses + responses, sums.Gain + gain, sums.Offsets + offsets, unit, exponentials);
        }

        public void Merge(OffsetShares later) =>
            Add(
                later.sums.Responses,
                later.sums.Gain,
                later.sums.Offsets,
                later.sums.Greatest,
                later.sums.Exponentials
            );

        public void Transfer(Archive archive) => sums = archive.Value(sums);
    }
}
