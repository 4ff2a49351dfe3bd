using GlmDerive.Designs.Trees;
using GlmDerive.Estimation.Variances;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Comparing;

/// <summary>A model to compare, with the rows that it was fitted to if they are at hand.</summary>
internal sealed record Candidate(string Name, FittedContents Contents, IRowSource? Data)
{
    /// <summary>For a comparison that knows it to be one.</summary>
    public ModelContents AsGlm => (ModelContents)Contents;

    public bool HasLikelihood => Contents.LogLikelihood is not null;

    /// <summary>
    /// Whether its likelihood is made of probabilities, of densities, or of densities beside a probability of 0.
    /// </summary>
    public (bool IsDiscrete, bool HasMassAtZero) Measure =>
        Contents is ModelContents glm
            ? (glm.Formulas.Support(RowReading.StandIns(glm)).Step != 0 ? (true, true) : (false, false))
        : Contents.Parts.Density is { IsDiscrete: false } density ? (false, density.MayHaveMassAtZero)
        : (true, true);

    /// <summary>
    /// Whether a weight multiplies a row's log density, or else divides its dispersion or counts its trials. Null
    /// without weights.
    /// </summary>
    public bool? WeightsMultiply
    {
        get
        {
            (string? weights, Family? family) = Contents is ModelContents glm
                ? (glm.Weights, glm.Family)
                : (Contents.Parts.Choice.Weights, Contents.Parts.Choice.Family);
            bool countsTrials =
                !Contents.Encoding.HasFailures
                && family?.Symbols.Any(symbol => symbol is { IsNuisance: false, Role: SymbolRole.PriorWeight }) == true;
            return weights is null ? null : !countsTrials && family is not { DispersionIndex: >= 0 };
        }
    }

    /// <summary>Whether its likelihood is conditional on its penalised terms; null if it has none.</summary>
    public bool? IsConditional => Contents.Terms?.Method is { } method ? method == VarianceMethod.Smoothing : null;

    /// <summary>Both have a variable or an offset of one name, and compute it differently.</summary>
    public bool Redefines(Candidate other) =>
        VariableTrees.Redefined(Contents.Encoding, other.Contents.Encoding) is not [];

    public GlmInputException OtherRows() =>
        new(
            "different-rows",
            $"{Data!.Name} does not hold the rows that {Name} was fitted to. Give the data of the fit."
        );
}

/// <summary>The models of a comparison with their tests, and its warnings.</summary>
internal sealed record ComparisonTable(ComparedLikelihood[] Rows, GlmWarning[] Warnings);

/// <summary>Checks that models can be compared, and has each tested against the one before it.</summary>
internal sealed class Comparison(Candidate[] models, CancellationToken cancellation)
{
    private readonly List<GlmWarning> warnings = [];

    public Candidate[] Models => models;

    public CancellationToken Cancellation => cancellation;

    public ComparisonTable Run()
    {
        if (models.Length < 2)
        {
            throw new GlmInputException("too-few-models", "A comparison needs at least two models.");
        }

        Array.ForEach(models, RequireSameRows);
        TermListTests.RequireComparable(models);
        ComparedLikelihood[] compared =
        [
            .. models.Select((model, i) => new ComparedLikelihood(model, i == 0 ? null : Test(models[i - 1], model))),
        ];
        NoteScales([.. models.Where(model => model.HasLikelihood)]);
        return new(compared, [.. warnings.Distinct()]);
    }

    /// <summary>Says why two models have no test, and how to choose between them.</summary>
    public NestedTests? Untested(Candidate first, Candidate second, string reason)
    {
        if (first.HasLikelihood && second.HasLikelihood && Differ(first.WeightsMultiply, second.WeightsMultiply))
        {
            // The likelihoods of rows that were held out are weighted in the same two ways.
            return NoTest(first, second, $"{reason}.");
        }

        string? obstacle = (first.HasLikelihood, second.HasLikelihood) switch
        {
            (false, false) => "Neither has a likelihood",
            (false, true) => $"{first.Name} has no likelihood",
            (true, false) => $"{second.Name} has no likelihood",
            _ => first.Measure == second.Measure && !Differ(first.IsConditional, second.IsConditional)
                ? null
                : "Their likelihoods are not on one scale",
        };
        string alternative = obstacle is null
            ? "Compare them by AIC or BIC."
            : $"{obstacle}, so compare their predictions on rows that were held out, with "
                + $"{Advice.Option("GlmModel.Validate", "`glmderive validate`")}.";
        return NoTest(first, second, $"{reason}. {alternative}");
    }

    /// <summary>For two models whose rows would tell more than their terms do.</summary>
    public NestedTests? NotSeenToBeNested(Candidate first, Candidate second)
    {
        string remedy = Advice.Option(
            "compare the fits themselves, which have their rows",
            "give the data that they were fitted to (--data)"
        );
        return first.Data is not null && second.Data is not null
            ? Untested(first, second, "are not nested")
            : NoTest(first, second, $"do not show by their terms that they are nested. If they are, {remedy}.");
    }

    /// <summary>Warns of the tests that a separated or a robust fit lacks.</summary>
    public void NoteCaveats(Candidate small, Candidate large)
    {
        Note(
            !small.Contents.IsRegular || !large.Contents.IsRegular,
            "irregular",
            "A fit is separated or on a boundary, where the score and Wald tests do not hold. "
                + "The likelihood ratio is that of the limit."
        );
        Note(
            large.Contents.IsRobust,
            "not-robust",
            "The likelihood-ratio and score tests are not robust. Only Wald's uses the robust covariance."
        );
    }

    public void Note(bool applies, string code, string message) =>
        warnings.AddRange(applies ? [new GlmWarning(code, message)] : []);

    public NestedTests? NoTest(Candidate first, Candidate second, string reason)
    {
        warnings.Add(
            new GlmWarning("not-nested", $"There is no test between {first.Name} and {second.Name}, which {reason}")
        );
        return null;
    }

    private static bool Differ(params bool?[] kinds) => kinds.Contains(true) && kinds.Contains(false);

    /// <summary>Warns of likelihoods that are not on one scale.</summary>
    private void NoteScales(Candidate[] likely)
    {
        const string Outcome = "so their log-likelihoods, AIC and BIC cannot be compared.";
        Note(
            likely.DistinctBy(model => model.Measure).Count() > 1,
            "different-measures",
            $"Some of these families give probabilities and others densities, {Outcome}"
        );
        Note(
            Differ([.. likely.Select(model => model.IsConditional)]),
            "different-measures",
            "A mixed model's likelihood has its random effects integrated out, and that of a model with smooths is "
                + $"conditional on them, {Outcome}"
        );
        string Names(bool multiply) =>
            string.Join(", ", likely.Where(model => model.WeightsMultiply == multiply).Select(model => model.Name));
        Note(
            Differ([.. likely.Select(model => model.WeightsMultiply)]),
            "different-weights",
            $"A weight multiplies a row's log density in {Names(true)}, but divides its dispersion or counts its "
                + $"trials in {Names(false)}, {Outcome} If the weights count equal rows, repeat the rows instead."
        );
    }

    private NestedTests? Test(Candidate first, Candidate second) =>
        TermListTests.Applies(first) || TermListTests.Applies(second) ? TermListTests.Between(this, first, second)
        : first.Contents is ModelContents && second.Contents is ModelContents
            ? DevianceTests.Between(this, first, second)
        : LikelihoodTests.Between(this, first, second);

    private void RequireSameRows(Candidate model)
    {
        (FittedContents first, FittedContents other) = (models[0].Contents, model.Contents);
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

        // A fingerprint holds each row's level by its place.
        if (
            other.Fingerprint != first.Fingerprint
            && (first.Encoding.ResponseLevels, other.Encoding.ResponseLevels) is ({ } levels, { } others)
            && !levels.SequenceEqual(others)
            && levels.ToHashSet().SetEquals(others)
        )
        {
            const int Listed = 8;
            throw new GlmInputException(
                "different-rows",
                $"{models[0].Name} and {model.Name} have their response's levels in different orders "
                    + $"({CellText.List(levels, Listed)}; {CellText.List(others, Listed)}), so it cannot be "
                    + "checked that they were fitted to the same rows. "
                    + "Give both one order, with factor(y, levels = c(…))."
            );
        }

        if (other.Fingerprint != first.Fingerprint)
        {
            throw new GlmInputException(
                "different-rows",
                $"{models[0].Name} and {model.Name} were fitted to different rows, responses or weights, so "
                    + "they cannot be compared. Fit both to the same file, "
                    + "with the same response, weights, censoring and truncation."
            );
        }
    }
}
