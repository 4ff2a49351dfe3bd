using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>
/// What exp(estimate) is a ratio of, in each part that has terms. It is found by moving η, so it holds for any density
/// and link.
/// </summary>
/// <param name="Note">The parts whose ratios mean something.</param>
/// <param name="Caveat">The others.</param>
internal sealed record PartRatios(string? Note, string? Caveat)
{
    /// <summary>How far η is moved.</summary>
    private const double Shift = 0.5;

    /// <summary>Far above the error of a quantile, and far below the gap between two densities.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>At this logit there are no extra zeros to the last digit.</summary>
    private const double NoZeros = -50;

    /// <summary>Two densities may agree at one quantile.</summary>
    private static readonly double[] Shares = [0.2, 0.55, 0.9];

    public static PartRatios Of(LikelihoodFit fit) =>
        fit.Structure is DensityStructure density ? Of(fit, density) : Of((CategoryStructure)fit.Structure);

    private static PartRatios Of(CategoryStructure structure)
    {
        if (structure.Choice.Categories == CategoryModel.Multinomial)
        {
            return new(
                $"Each ratio is one of P(level)/P({PartWords.Levels(structure)[0]}): a relative risk ratio.",
                null
            );
        }

        const string Thresholds = " A threshold's ratio is no effect.";
        Link link = structure.Choice.Link ?? new LogitLink();
        return LinkScale.Of(eta => (link.Mean(eta), link.MeanSlope(eta)), double.NaN) switch
        {
            EffectMeasure.LogOddsRatio => new(
                "The terms' ratios are odds ratios of a higher level." + Thresholds,
                null
            ),
            EffectMeasure.LogHazardRatio => new(
                (
                    link.Mean(0) > 0.5
                        ? "The terms' ratios are the inverses of hazard ratios, the hazard being −ln P(Y > level)."
                        : "The terms' ratios are ratios of −ln P(Y ≤ level)."
                ) + Thresholds,
                null
            ),
            _ => new(
                null,
                $"Under the {link.Name} link, exp(estimate) is not a ratio of odds. "
                    + $"For odds ratios use {Advice.Option("LogitLink", "--link logit")}."
            ),
        };
    }

    private static PartRatios Of(LikelihoodFit fit, DensityStructure structure)
    {
        (double[] etas, double[] symbols) = fit.FittedRows()
            .Select(row => (row.Predictors.Etas, row.Predictors.Symbols))
            .First();
        List<string> notes = [],
            caveats = [];
        for (int k = 0; k < structure.Parts.Length; k++)
        {
            if (structure.Parts[k].Layout.Design.Terms.Length == 0)
            {
                continue;
            }

            string where = k == 0 ? " in the first part" : $" in the part {structure.Parts[k].Name}";
            if (Meaning(structure, k, etas, symbols) is { } meaning)
            {
                notes.Add($"The terms' ratios{where} are {meaning}.");
            }
            else
            {
                string remedy =
                    k > 0 || structure.Choice.Family is not { } family ? ""
                    : PartWords.IsMeanOfStatistic(structure) ? $" {Caveats.ForParameterRatios(family)}"
                    : structure.Encoding.IsCensored ? $" For time ratios use {Advice.Option("LogLink", "--link log")}."
                    : "";
                caveats.Add(
                    $"exp(estimate){where} is not a ratio of means, odds, times or hazards, since it models "
                        + $"{PartWords.Subject(structure, k)}, through {PartWords.LinkPhrase(structure, k)}.{remedy}"
                );
            }
        }

        bool sharesColumns = structure
            .Parts.SelectMany((_, k) => structure.Encoding.VariablesOf(k).Where(column => column.Terms.Length > 0))
            .CountBy(column => column.Name)
            .Any(uses => uses.Value > 1);
        if (notes.Count > 0 && sharesColumns)
        {
            notes.Add("Each holds the other parts fixed, so none is the whole effect of a column that is in several.");
        }

        return new(
            notes.Count == 0 ? null : string.Join(' ', notes),
            caveats.Count == 0 ? null : string.Join(' ', caveats)
        );
    }

    private static string? Meaning(DensityStructure structure, int part, double[] etas, double[] symbols)
    {
        string subject = PartWords.Subject(structure, part);
        bool hasZeros = PartWords.Zeros(structure) is not null;
        if (hasZeros && part == etas.Length - 1)
        {
            return $"odds ratios of {subject.Replace("the probability of ", "", StringComparison.Ordinal)}";
        }

        EffectMeasure measure = LinkScale.Of(
            eta => structure.Density.ValueOf(part, With(etas, part, eta), symbols),
            structure.Density.SetOf(part, symbols).Upper
        );
        string? ofLink =
            part == 0 && PartWords.IsMeanOfStatistic(structure)
                ? null
                : measure switch
                {
                    EffectMeasure.LogRatio => $"ratios of {subject}",
                    EffectMeasure.LogOddsRatio when !structure.Density.Predictors[part].IsRescaled =>
                        $"odds ratios of {subject}",
                    EffectMeasure.LogHazardRatio => $"ratios of the cumulative hazard that {subject} implies",
                    EffectMeasure.Difference
                        when part == 0
                            && structure
                                .Encoding.ResponseName!.Replace("Surv(", "", StringComparison.Ordinal)
                                .StartsWith("log", StringComparison.OrdinalIgnoreCase) =>
                        "ratios of what the response is the logarithm of",
                    _ => null,
                };
        string? ofDistribution = structure.Density.IsDiscrete
            ? null
            : OfDistribution(structure, part, hasZeros ? With(etas, etas.Length - 1, NoZeros) : etas, symbols);
        return structure.Encoding.IsCensored ? ofDistribution ?? ofLink : ofLink ?? ofDistribution;
    }

    /// <summary>The part may stretch Y, as in an accelerated failure time model, or multiply its hazard.</summary>
    private static string? OfDistribution(DensityStructure structure, int part, double[] etas, double[] symbols)
    {
        RowDistribution before = structure.Density.At(etas, symbols),
            after = structure.Density.At(With(etas, part, etas[part] + Shift), symbols);
        double[] quantiles = Array.ConvertAll(Shares, before.Quantile);
        static bool IsNear(double ratio) => Math.Abs(ratio - 1) <= Tolerance;
        double LogSurvivalRatio(double y, double stretch) =>
            after.LogProbability(Probability.UpperTail, y * stretch) / before.LogProbability(Probability.UpperTail, y);

        string ofRest = PartWords.Zeros(structure) is null ? "" : ", zeros aside";
        return Array.TrueForAll(quantiles, y => IsNear(LogSurvivalRatio(y, Math.Exp(Shift))))
                ? (
                    structure.Encoding.IsCensored
                        ? "time ratios: they multiply the median and every other quantile"
                        : "ratios of the median and of every other quantile"
                ) + ofRest
            : Array.TrueForAll(quantiles, y => IsNear(LogSurvivalRatio(y, 1) / Math.Exp(Shift)))
                ? "hazard ratios" + ofRest
            : null;
    }

    private static double[] With(double[] etas, int part, double eta) => [.. etas[..part], eta, .. etas[(part + 1)..]];
}
