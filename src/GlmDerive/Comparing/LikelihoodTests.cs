using GlmDerive.Inference;
using GlmDerive.Models;

namespace GlmDerive.Comparing;

/// <summary>Tests between two models of which one at least is a likelihood fit's.</summary>
internal static class LikelihoodTests
{
    /// <summary>A fall in log-likelihood below this share of it is the fits' tolerance.</summary>
    private const double Rounding = 1e-7;

    public static NestedTests? Between(Comparison comparison, Candidate first, Candidate second)
    {
        (Candidate small, Candidate large) =
            first.Contents.ParameterCount <= second.Contents.ParameterCount ? (first, second) : (second, first);
        int degrees = (int)(large.Contents.ParameterCount - small.Contents.ParameterCount);
        ModelContents? glm = small.Contents as ModelContents ?? large.Contents as ModelContents;
        if (!small.HasLikelihood || !large.HasLikelihood || glm?.Firth == true)
        {
            return comparison.Untested(first, second, "are not both fitted by maximum likelihood");
        }

        comparison.Note(
            glm is { TestDegreesOfFreedom: not null },
            "approximate-likelihood",
            "A GLM's log-likelihood takes its dispersion at deviance/n, which is the maximum for the normal "
                + "but only near it for a family such as the gamma. For the exact figure, fit it with a part "
                + "for its dispersion, as in \"y ~ x; shape ~ 1\"."
        );
        var nesting = new PartNesting(small, large);
        if (degrees == 0 || nesting.Obstacle is not null)
        {
            return comparison.Untested(first, second, nesting.Obstacle ?? "estimate equally many parameters");
        }

        if (
            !nesting.IsNestedByName
            && !(small.Data is not null && large.Data is not null && nesting.IsNestedInRows(comparison.Cancellation))
        )
        {
            return comparison.NotSeenToBeNested(first, second);
        }

        double gain = large.Contents.LogLikelihood!.Value - small.Contents.LogLikelihood!.Value;
        double tolerance = Rounding * (1 + Math.Abs(small.Contents.LogLikelihood.Value));
        if (gain < -tolerance && large.Contents is not ModelContents)
        {
            comparison.Note(
                true,
                "lower-maximum",
                $"{large.Name} contains {small.Name} but has the lower likelihood, so its fit stopped at a "
                    + "local maximum and there is no test. Fit it again from the smaller model's estimates."
            );
            return null;
        }

        comparison.NoteCaveats(small, large);
        bool isMixture = nesting.Boundaries is [{ IsConstant: true }];
        NoteBoundary(comparison, small, large, nesting.Boundaries, degrees, isMixture);

        double? wald =
            small.Contents.IsRegular && large.Contents.IsRegular && nesting.ZeroColumns is { } zeros
                ? WaldTest.OfZeros(large.Contents.Linear, zeros)
                : null;
        return new NestedTests(degrees)
        {
            IsOnBoundary = nesting.Boundaries.Count > 0,
            LikelihoodRatio = Ratio(gain, small.Contents.LogLikelihood.Value, degrees, isMixture),
            Wald = wald is { } chiSquare ? new(chiSquare, Distributions.ChiSquareTail(chiSquare, degrees)) : null,
        };
    }

    /// <summary>On a boundary it is an equal mixture of two χ² (Self and Liang 1987).</summary>
    public static TestStatistic Ratio(double gain, double logLikelihood, int degrees, bool isMixture)
    {
        double ratio = Math.Max(2 * gain, 0),
            tail = Distributions.ChiSquareTail(ratio, degrees);
        return new(
            ratio,
            !isMixture ? tail
                : gain <= Rounding * (1 + Math.Abs(logLikelihood)) ? 1
                : (tail + (degrees == 1 ? 0 : Distributions.ChiSquareTail(ratio, degrees - 1))) / 2
        );
    }

    private static void NoteBoundary(
        Comparison comparison,
        Candidate small,
        Candidate large,
        List<Boundary> boundaries,
        int degrees,
        bool isMixture
    ) =>
        comparison.Note(
            boundaries.Count > 0,
            "boundary-test",
            $"{small.Name} lies on the boundary of {large.Name}, with "
                + $"{string.Join(" and ", boundaries.Select(boundary => boundary.Part))} at the end of its "
                + "range, where the usual χ² does not hold. "
                + (
                    isMixture
                        ? "The p-value is that of an equal mixture of χ² on "
                            + $"{degrees - 1} and on {degrees} degrees of freedom."
                        : "No known distribution takes its place here, so the p-value, which is still the "
                            + "χ²'s, is only a guide. Test a part that is ~ 1 first, or compare them by AIC."
                )
        );
}
