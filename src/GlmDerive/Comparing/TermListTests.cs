using GlmDerive.Designs;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.Estimation.Variances;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Results;
using GlmDerive.Tables;

namespace GlmDerive.Comparing;

/// <summary>
/// Tests between models that have random effects, smooths, a penalty or very many levels. Their columns are too many
/// to set side by side, so they are nested if their lists of terms are, and their correlations.
/// </summary>
internal static class TermListTests
{
    public static bool Applies(Candidate model) =>
        model.Contents.Terms is not null || model.Contents.Linear.Values.Length > DataLimits.Coefficients;

    /// <exception cref="GlmInputException">A restricted likelihood would be set against one of other terms.</exception>
    public static void RequireComparable(Candidate[] models)
    {
        if (
            Array.Find(models, IsRestricted) is { } restricted
            && Array.Find(models, other => !IsRestricted(other) || !ShareFixedTerms(other, restricted)) is { } other
        )
        {
            throw new GlmInputException(
                "restricted-likelihood",
                $"{restricted.Name} was fitted by REML, whose likelihood can be compared only with that of "
                    + $"another REML fit with the same fixed terms, and {other.Name} is not one. Fit both without "
                    + $"{Advice.Option("FitOptions.Reml", "--reml")}."
            );
        }
    }

    public static NestedTests? Between(Comparison comparison, Candidate first, Candidate second)
    {
        (Candidate small, Candidate large) =
            first.Contents.ParameterCount <= second.Contents.ParameterCount ? (first, second) : (second, first);
        (TermEstimates? inner, TermEstimates? outer) = (small.Contents.Terms, large.Contents.Terms);
        if (inner?.Penalty is not null || outer?.Penalty is not null)
        {
            return comparison.NoTest(
                first,
                second,
                "include a penalised fit. Compare their predictions on rows that were held out."
            );
        }

        if (inner?.Method == VarianceMethod.Smoothing || outer?.Method == VarianceMethod.Smoothing)
        {
            return comparison.Untested(
                first,
                second,
                "have smooths, whose degrees of freedom were chosen from the data"
            );
        }

        int degrees = (int)(large.Contents.ParameterCount - small.Contents.ParameterCount);
        bool shareDistribution =
            small.Contents is ModelContents one && large.Contents is ModelContents other
                ? DevianceTests.ShareDistribution(one, other)
                : small.Contents.Name == large.Contents.Name
                    && small.Contents.LinkName == large.Contents.LinkName
                    && PartsOf(small).SequenceEqual(PartsOf(large));
        if (
            degrees == 0
            || !shareDistribution
            || !TermsOf(small).IsSubsetOf(TermsOf(large))
            || !OffsetsOf(small).SetEquals(OffsetsOf(large))
            || small.Redefines(large)
            || !CorrelatedEffects(small).All(effects => CorrelatedEffects(large).Any(effects.IsSubsetOf))
        )
        {
            return comparison.Untested(
                first,
                second,
                "do not show by their family and their terms that they are nested"
            );
        }

        comparison.Note(large.Contents.IsRobust, "not-robust", "The likelihood-ratio test is not robust.");
        if (outer?.IsMarginal != true && large.Contents is ModelContents glm)
        {
            return new(degrees)
            {
                AreF = glm.TestDegreesOfFreedom is not null,
                LikelihoodRatio = DevianceTests.Ratio(small.AsGlm, glm, glm, degrees),
            };
        }

        int added = (outer?.RandomEffects.Count ?? 0) - (inner?.RandomEffects.Count ?? 0);
        comparison.Note(
            added > 0,
            "boundary-test",
            $"{small.Name} lies on the boundary of {large.Name}, with a variance of 0, where the usual χ² "
                + $"does not hold. "
                + (
                    added == 1
                        ? $"The p-value is that of an equal mixture of χ² on {degrees - 1} and on {degrees} "
                            + $"degrees of freedom."
                        : "The p-value, which is still the χ²'s, is too large. Add one random effect at a time."
                )
        );
        return new(degrees)
        {
            IsOnBoundary = added > 0,
            LikelihoodRatio = large.Contents.LogLikelihood - small.Contents.LogLikelihood is { } gain
                ? LikelihoodTests.Ratio(gain, small.Contents.LogLikelihood!.Value, degrees, isMixture: added == 1)
                : null,
        };
    }

    private static bool IsRestricted(Candidate model) => model.Contents.Terms?.Method == VarianceMethod.Restricted;

    private static bool ShareFixedTerms(Candidate first, Candidate second)
    {
        DesignPart part = first.Contents.Encoding.Parts[0];
        IEnumerable<Variable?> fixedVariables = part
            .Plan.Formula.Terms.Where((_, t) => part.Layout.Terms[t].Role != TermRole.Random)
            .SelectMany(term => term, (_, variable) => part.Plan.Variables[variable]);
        return FixedNames(first).SequenceEqual(FixedNames(second))
            && !fixedVariables
                .Intersect(VariableTrees.Redefined(first.Contents.Encoding, second.Contents.Encoding))
                .Any();
    }

    /// <summary>Each set of random effects that has a covariance matrix of its own.</summary>
    private static IEnumerable<HashSet<(string? Part, string Group, string Effect)>> CorrelatedEffects(
        Candidate model
    ) =>
        from part in model.Contents.Encoding.Parts
        from component in GroupComponent.Of(new(part.Layout, 0, 0), 0)
        select component.Names.Select(effect => (part.Name, component.Group.Label, effect)).ToHashSet();

    private static IEnumerable<string> FixedNames(Candidate model) =>
        model
            .Contents.Encoding.Layout.Terms.Where(term => term.Role != TermRole.Random)
            .Select(term => term.Name)
            .Append(model.Contents.Encoding.Layout.HasIntercept ? "1" : "0")
            .Order(StringComparer.Ordinal);

    private static IEnumerable<(string, string)> PartsOf(Candidate model) =>
        model.Contents.Parts.Parts.Select(part => (part.Name, part.Link));

    private static HashSet<(string?, string)> TermsOf(Candidate model) =>
        [
            .. model.Contents.Encoding.Parts.SelectMany(
                part => part.Layout.Terms.Select(term => term.Name).Concat(part.Layout.HasIntercept ? ["1"] : []),
                (part, term) => (part.Name, term)
            ),
        ];

    private static HashSet<(string?, string)> OffsetsOf(Candidate model) =>
        [
            .. model.Contents.Encoding.Parts.SelectMany(
                part => part.Plan.Formula.Offsets,
                (part, offset) => (part.Name, offset.Label)
            ),
        ];
}
