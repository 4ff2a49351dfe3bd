using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>The distribution function and the moments of the response itself, for a family or a distribution.</summary>
internal sealed class ResponseSection(DistributionDerivation derived, Alphabet letters, Displays displays)
{
    private static readonly (string Function, string Meaning)[] Legend =
    [
        ("pnorm", "Φ is the standard normal distribution function."),
        ("gammainc", "P is the regularised lower incomplete gamma function."),
        ("upperGamma", "Q is the regularised upper incomplete gamma function."),
        ("betainc", "I is the regularised incomplete beta function."),
    ];

    private readonly Notation y = letters.Show(derived.Declaration.Response.Symbol);

    private string Operation => derived.Declaration.IsDiscrete ? "summing" : "integrating";

    public IEnumerable<Block> DistributionFunction()
    {
        Notation cdf = M($"{letters['F']}({y})"),
            survival = Minus(new Notation.Numeral("1"), cdf);
        if (derived.Cdf is null)
        {
            return
            [
                new Paragraph(
                    $"No closed form was found for the probability {cdf} of {y} or less. It is computed by "
                        + $"{Operation} the density, and so is {survival}, from the other end."
                ),
            ];
        }

        string[] functions =
        [
            .. derived
                .Cdf.Parts()
                .Concat(derived.Survival!.Parts())
                .OfType<Invocation>()
                .Select(call => call.Function.Name),
        ];
        return
        [
            new Paragraph(
                Prose.Join(
                    " ",
                    [
                        $"The probability of {y} or less, and that of more, come from {Operation} the density.",
                        .. Legend
                            .Where(entry => functions.Contains(entry.Function))
                            .Select(entry => Prose.Optional(entry.Meaning)),
                    ]
                )
            ),
            .. displays.Of((cdf, derived.Cdf), (survival, derived.Survival)),
        ];
    }

    public IEnumerable<Block> Moments()
    {
        (Notation Name, Moment? Moment, string Words)[] moments =
        [
            (M($"E[{y}]"), derived.Mean, "mean"),
            (M($"Var[{y}]"), derived.Variance, "variance"),
        ];
        var closed = moments.Where(found => found.Moment is not null && found.Moment.Exists != Number.Zero).ToArray();
        Prose[] remarks =
        [
            .. moments
                .Where(found => found.Moment is not null && found.Moment.Exists != Number.One)
                .Select(found =>
                    found.Moment!.Exists == Number.Zero
                        ? Prose.Of($"There is no {found.Words}.")
                        : $"The {found.Words} exists only where {letters.Show(found.Moment.Exists)}."
                ),
            .. moments.Where(found => found.Moment is null).ToArray() is { Length: > 0 } open
                ? (Prose[])
                    [
                        $"No closed form was found for "
                            + $"{Prose.List(open.Select(found => Prose.Of($"{found.Name}")))}, which "
                            + $"{(open.Length > 1 ? "are" : "is")} computed by {Operation} against the density.",
                    ]
                : [],
        ];
        return
        [
            .. closed.Length == 0 ? [] : displays.Of(closed.Select(found => (found.Name, found.Moment!.Value))),
            .. remarks.Length == 0 ? [] : (Block[])[new Paragraph(Prose.Join(" ", remarks))],
        ];
    }
}
