using GlmDerive.Cli.Output;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary>The file of <c>fit --groups</c>: each level's random effects.</summary>
internal static class GroupsFile
{
    /// <summary>Refuses a formula that has none, before a fit that may be long.</summary>
    public static void RequireRandomEffects(string formula)
    {
        if (!Formula.HasRandomEffects(formula))
        {
            throw new GlmInputException(
                "usage",
                "--groups writes the levels of random effects, and the formula has none, such as (1 | g)."
            );
        }
    }

    /// <summary>Gives the warnings about what was written.</summary>
    public static GlmWarning[] Write(string path, FitAnalysis analysis)
    {
        IReadOnlyList<RandomEffect> effects = analysis.Fitted.Terms?.RandomEffects ?? [];
        bool hasRatios = analysis.RatioCaveat is null;
        CsvWriter? csv = null;
        AtomicFile.WriteText(
            path,
            writer =>
            {
                csv = new CsvWriter(writer);
                csv.WriteRow([
                    "group",
                    "term",
                    "level",
                    "estimate",
                    "standard_error",
                    .. hasRatios ? ["relativity"] : (string[])[],
                ]);
                foreach (
                    (RandomEffect effect, LevelEffect level) in effects.SelectMany(
                        effect => effect.Levels,
                        (effect, level) => (effect, level)
                    )
                )
                {
                    Array.ForEach([effect.Group, effect.Term, level.Level], cell => csv.Write(cell));
                    csv.WriteFigures([
                        level.Estimate,
                        level.StandardError,
                        .. hasRatios ? [level.Ratio] : (double?[])[],
                    ]);
                    csv.EndRow();
                }
            },
            analysis.Options.CancellationToken
        );
        return csv!.Warning is { } guarded ? [guarded] : [];
    }
}
