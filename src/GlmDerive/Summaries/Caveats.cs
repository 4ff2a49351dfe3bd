using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Scoring;

namespace GlmDerive.Summaries;

/// <summary>
/// Where a figure does not mean what its reader would take it to mean. The text, the report and the warnings all say it
/// in these words. Each is null where it does not apply.
/// </summary>
internal static class Caveats
{
    public static string? OfIntervals(FitAnalysis analysis) =>
        analysis.HasProfileIntervals && analysis.Options.IsRobust
            ? "Profile intervals follow the likelihood, so they are not robust. Wald intervals are."
            : null;

    public static string? OfTerms(FitAnalysis analysis) =>
        analysis.Terms is { Tests.Count: > 0 } && analysis.Options.IsRobust
            ? "The first test of each term follows the likelihood, so it is not robust. Read the Wald test, which is."
            : null;

    public static string? OfVariancePower(FitAnalysis analysis) =>
        analysis is { VariancePower: not null, Options.Cluster: not null }
            ? "The variance power's interval takes the rows as independent, so it is not robust to clusters."
            : null;

    /// <summary>Of the range in which a group's actual mean should fall.</summary>
    public static string? OfCalibration(GlmFit fit) =>
        fit.Options.IsRobust
            ? "The bars take the rows as independent, with the model's variance, so they are not robust."
            : null;

    /// <summary>The caveats of the analyses that were asked for, as programs read them.</summary>
    public static List<GlmWarning> Warnings(FitAnalysis analysis)
    {
        List<GlmWarning> warnings = [];
        void Add(string code, string? caveat)
        {
            if (caveat is not null)
            {
                warnings.Add(new GlmWarning(code, caveat));
            }
        }

        Add("not-ratios", analysis.Exponentiates ? analysis.RatioCaveat : null);
        Add("not-robust", OfIntervals(analysis));
        Add("not-robust", OfTerms(analysis));
        Add("not-robust", OfVariancePower(analysis));
        return warnings;
    }

    public static string ForParameterRatios(Family family) =>
        "For ratios of the family's parameter use "
        + Advice.Option(
            $"new LogLink().Around(\"{family.ParameterName}\").",
            $"--link \"log({family.ParameterName})\"."
        );

    /// <summary>Null if exp(β) is a ratio of means, of odds or of hazards.</summary>
    public static string? OfRatios(GlmFit fit)
    {
        RowModel model = fit.Model.Formulas;
        bool appliesToMean = fit.Link.Parameter is null;
        EffectMeasure measure = LinkScale.Of(
            model,
            appliesToMean ? PredictedQuantity.Mean : PredictedQuantity.Parameter,
            RowReading.StandIns(fit.Model.Contents)
        );
        if (measure == EffectMeasure.LogRatio && appliesToMean && !model.StatisticIsResponse)
        {
            return $"These are ratios of the mean of the {fit.Family.Name} family's statistic T(y), and not "
                + $"of y itself. {ForParameterRatios(fit.Family)}";
        }

        // A difference of logarithms is the logarithm of a ratio.
        bool mayBeLogarithm =
            !model.StatisticIsResponse
            || fit.Design.ResponseName!.StartsWith("log", StringComparison.OrdinalIgnoreCase);
        return measure == EffectMeasure.Other || (measure == EffectMeasure.Difference && !mayBeLogarithm)
            ? $"Under the {fit.Link.Name} link, exp(estimate) is not a ratio of means or of odds. For "
                + $"relativities use {Advice.Option("LogLink", "--link log")}, and for odds ratios "
                + $"{Advice.Option("LogitLink", "--link logit")}."
            : null;
    }
}
