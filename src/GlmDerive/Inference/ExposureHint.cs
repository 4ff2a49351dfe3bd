using GlmDerive.Designs;
using GlmDerive.Fitting;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Inference;

/// <summary>
/// Notices <c>offset(t)</c> where <c>offset(log(t))</c> was meant. A column may hold a logarithm already, so the
/// responses decide.
/// </summary>
internal static class ExposureHint
{
    private const int MostRowsRead = 8192;

    /// <summary>A fall in the scaled deviance that chance does not explain.</summary>
    private const double PlainFall = 10;

    /// <summary>What to add to the message of a fit that failed; null if the offset is not suspect.</summary>
    public static string? Advice(Problem problem) => Suspect(problem) is { } exposure ? Advice(exposure) : null;

    /// <summary>Null unless the model fits plainly better with the logarithm of its offset.</summary>
    public static GlmWarning? Warning(Problem problem, Optimum optimum)
    {
        if (Suspect(problem) is not { } exposure)
        {
            return null;
        }

        Design design = problem.Observations.Design;
        try
        {
            // Offsets add up, so this one undoes the first.
            GlmFit logged = Glm.Fit(
                $"{design.Formula} + offset(log({exposure}) - ({exposure}))",
                design.Data,
                problem.Observations.Family,
                problem.Options with
                {
                    Solver = Solver.Auto,
                    Start = null,
                    Trace = false,
                    Progress = null,
                }
            );
            return optimum.RiseOver(logged.Optimum) > PlainFall * logged.Dispersion
                ? new GlmWarning(
                    "unlogged-offset",
                    $"{Advice(exposure)} That fits these data far better, with a deviance of "
                        + $"{Figures.Criterion(logged.Deviance)}."
                )
                : null;
        }
        catch (Exception failure) when (failure is GlmConvergenceException or GlmInputException)
        {
            // Further down the offset is not positive, or its logarithm does no better.
            return null;
        }
    }

    private static string Advice(string exposure) =>
        CellText.Printable(
            $"Under the log link, offset({exposure}) multiplies the mean by exp({exposure}). "
                + $"For an exposure write offset(log({exposure}))."
        );

    /// <summary>
    /// The argument of a lone offset that takes no logarithm, under a log link, if it looks like an exposure.
    /// </summary>
    private static string? Suspect(Problem problem)
    {
        Formula formula = problem.Observations.Design.Encoding.Plan.Formula;
        return
            formula.Offsets is [{ Syntax: CallSyntax { Arguments: [{ Value: var argument }] } }]
            && problem.Link.Name == "log"
            && !TakesLogarithm(argument)
            && ResponsesAreInProportion(problem.Observations.Design, problem.Options.CancellationToken)
            ? formula.Label(argument)
            : null;
    }

    private static bool TakesLogarithm(Syntax syntax) =>
        syntax is CallSyntax { Function: "ln" or ['l', 'o', 'g', ..] } || syntax.Children.Any(TakesLogarithm);

    /// <summary>
    /// The first offsets are positive, and they share out the responses' total better than their exponentials do.
    /// </summary>
    private static bool ResponsesAreInProportion(Design design, CancellationToken cancellation)
    {
        (long count, double total, double gain, double sum, double greatest, double exponentials) = (0, 0, 0, 0, 0, 0);
        foreach (DesignBlock block in design.Rows.Blocks(cancellation))
        {
            for (int row = 0; row < block.Count; row++)
            {
                (double offset, double y) = (block.Offset.Span[row], Math.Max(block.Response.Span[row], 0));
                if (offset <= 0)
                {
                    return false;
                }

                // The exponentials are summed in units of the greatest, which may overflow.
                exponentials =
                    offset > greatest
                        ? 1 + (exponentials * Math.Exp(greatest - offset))
                        : exponentials + Math.Exp(offset - greatest);
                (total, gain, sum, greatest) = (
                    total + y,
                    gain + (y * (Math.Log(offset) - offset)),
                    sum + offset,
                    Math.Max(greatest, offset)
                );
            }

            if ((count += block.Count) >= MostRowsRead)
            {
                break;
            }
        }

        return gain + (total * (greatest + Math.Log(exponentials / sum))) > 1e-9 * total * greatest;
    }
}
