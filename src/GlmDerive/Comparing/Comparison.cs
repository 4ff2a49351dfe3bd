using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.Models;
using GlmDerive.Scoring;

namespace GlmDerive.Comparing;

/// <summary>A model to compare, with the rows that it was fitted to if they are at hand.</summary>
internal sealed record Candidate(string Name, GlmModel Model, IRowSource? Data)
{
    public ModelContents Contents => Model.Contents;

    /// <summary>The optimum is finite and inside its range, as the score and Wald tests assume.</summary>
    public bool IsRegular => !Model.Warnings.Any(warning => warning.Code is "separation" or "boundary");

    public bool HasLikelihood => Contents.LogLikelihood is not null;

    public bool IsDiscrete => Model.Formulas.Support(RowReading.StandIns(Model)).Step != 0;
}

/// <summary>Decides which tests hold between neighbouring models, and makes them.</summary>
internal sealed class Comparison(Candidate[] models, CancellationToken cancellation)
{
    private readonly List<GlmWarning> warnings = [];

    public ModelComparison Run()
    {
        if (models.Length < 2)
        {
            throw new GlmInputException("too-few-models", "A comparison needs at least two models.");
        }

        Array.ForEach(models, RequireSameRows);
        ComparedModel[] compared =
        [
            .. models.Select(
                (model, i) =>
                    new ComparedModel(model.Name, model.Model) { Tests = i == 0 ? null : Test(models[i - 1], model) }
            ),
        ];
        if (models.Where(model => model.HasLikelihood).DistinctBy(model => model.IsDiscrete).Count() > 1)
        {
            warnings.Add(
                new GlmWarning(
                    "different-measures",
                    "Some of these families give probabilities and others densities, so their "
                        + "log-likelihoods, AIC and BIC cannot be compared."
                )
            );
        }

        return new ModelComparison(compared, [.. warnings.Distinct()]);
    }

    /// <summary>The two differ in nothing but their linear predictors.</summary>
    private static bool ShareDistribution(Candidate first, Candidate second) =>
        Wording.Agree(first.Model.Family.Declaration, second.Model.Family.Declaration)
        && Wording.Agree(first.Model.Link.Declaration, second.Model.Link.Declaration)
        && first.Model.Link.Parameter == second.Model.Link.Parameter
        && Settings(first).SetEquals(Settings(second));

    /// <summary>How to choose between two models that have no test.</summary>
    private static string Alternative(Candidate first, Candidate second)
    {
        string? obstacle = (first.HasLikelihood, second.HasLikelihood) switch
        {
            (false, false) => "Neither has a likelihood",
            (false, true) => $"{first.Name} has no likelihood",
            (true, false) => $"{second.Name} has no likelihood",
            _ => first.IsDiscrete == second.IsDiscrete ? null : "Their likelihoods are not on one scale",
        };
        return obstacle is null
            ? "Compare them by AIC or BIC."
            : $"{obstacle}, so compare their predictions on rows that were held out, with "
                + $"{Advice.Option("GlmModel.Validate", "`glmderive validate`")}.";
    }

    private static HashSet<(string, SymbolSource, double, string?)> Settings(Candidate model) =>
        [
            .. model.Contents.Symbols.Select(
                (symbol, s) =>
                    (
                        model.Model.Family.Symbols[s].Name,
                        symbol.Source,
                        symbol.Source == SymbolSource.Set ? symbol.Value : 0,
                        symbol.Column
                    )
            ),
        ];

    private static TestStatistic? Statistic(double? chiSquare, int degrees, ModelContents scale)
    {
        if (chiSquare is not { } value || !double.IsFinite(value))
        {
            return null;
        }

        value = Math.Max(value, 0);
        return scale.DispersionIsEstimated
            ? new TestStatistic(
                value / degrees,
                Distributions.FTail(value / degrees, degrees, scale.ResidualDegreesOfFreedom)
            )
            : new TestStatistic(value, Distributions.ChiSquareTail(value, degrees));
    }

    private void RequireSameRows(Candidate model)
    {
        (ModelContents first, ModelContents other) = (models[0].Contents, model.Contents);
        if (other.Observations != first.Observations)
        {
            throw new GlmInputException(
                "different-rows",
                $"{models[0].Name} and {model.Name} were fitted to different rows "
                    + $"({Figures.Count(first.Observations)} and {Figures.Count(other.Observations)}), so "
                    + "they cannot be compared. "
                    + "If a column of one has missing values, remove those rows from the data and fit both again."
            );
        }

        if (other.Fingerprint != first.Fingerprint)
        {
            throw new GlmInputException(
                "different-rows",
                $"{models[0].Name} and {model.Name} were fitted to different rows, responses or weights, so "
                    + "they cannot be compared. Fit both to the same file, with the same response and weights."
            );
        }
    }

    private NestedTests? Test(Candidate first, Candidate second)
    {
        (Candidate small, Candidate large) =
            first.Contents.Estimable.Length <= second.Contents.Estimable.Length ? (first, second) : (second, first);
        int degrees = large.Contents.Estimable.Length - small.Contents.Estimable.Length;
        if (!ShareDistribution(small, large))
        {
            return Untested($"differ in family, link or a symbol that was set. {Alternative(first, second)}");
        }

        var pair = new NestedPair(small, large);
        bool hasRows = small.Data is not null && large.Data is not null;
        if (degrees == 0 || (hasRows ? !pair.IsNestedInRows(cancellation) : !pair.IsNestedByName))
        {
            string remedy = Advice.Option(
                "compare the fits themselves, which have their rows",
                "give the data that they were fitted to (--data)"
            );
            return Untested(
                degrees == 0 ? $"have equally many coefficients. {Alternative(first, second)}"
                : hasRows ? $"are not nested. {Alternative(first, second)}"
                : $"do not show by their terms that they are nested. If they are, {remedy}."
            );
        }

        // As in R's anova, the largest model gives the dispersion for every pair.
        ModelContents scale = models
            .Where(model => ShareDistribution(model, large))
            .MinBy(model => model.Contents.ResidualDegreesOfFreedom)!
            .Contents;
        bool isPenalised = small.Contents.Firth || large.Contents.Firth,
            isRegular = small.IsRegular && large.IsRegular;
        bool estimatesShape =
            large.Contents.Symbols.Any(symbol => symbol.Source == SymbolSource.Estimated)
            && !large.Contents.DispersionIsEstimated;
        Note(
            isPenalised,
            "penalised",
            "Firth's estimates do not maximise the likelihood, so only the Wald test is given. "
                + $"For a penalised likelihood ratio, use {Advice.Option("GlmFit.TestTerms", "fit --terms")}."
        );
        Note(
            !isRegular,
            "irregular",
            "A fit is separated or on a boundary, where the score and Wald tests do not hold. "
                + "The likelihood ratio is that of the limit."
        );
        Note(
            large.Contents.IsRobust,
            "not-robust",
            "The likelihood-ratio and score tests are not robust. Only Wald's uses the robust covariance."
        );
        double? ratio = estimatesShape
            ? 2 * (large.Contents.LogLikelihood - small.Contents.LogLikelihood)
            : (small.Contents.Deviance - large.Contents.Deviance) / scale.Dispersion;
        bool hasScoreTest = !isPenalised && isRegular && !(estimatesShape && large.Model.Formulas.ShapeIsEntangled);
        return new NestedTests(degrees)
        {
            LikelihoodRatio = isPenalised ? null : Statistic(ratio, degrees, scale),
            Score = hasScoreTest ? Statistic(pair.Score / scale.Dispersion, degrees, scale) : null,
            Wald = isRegular ? Statistic(pair.Wald(), degrees, large.Contents) : null,
        };

        NestedTests? Untested(string reason)
        {
            warnings.Add(
                new GlmWarning("not-nested", $"There is no test between {first.Name} and {second.Name}, which {reason}")
            );
            return null;
        }
    }

    private void Note(bool applies, string code, string message) =>
        warnings.AddRange(applies ? [new GlmWarning(code, message)] : []);
}
