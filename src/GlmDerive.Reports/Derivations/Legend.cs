using GlmDerive.Algebra;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>Defines each function that is written as a letter, in the section that first uses it.</summary>
internal static class Legend
{
    private static readonly (string Function, Notation Letter, string Meaning)[] Entries =
    [
        ("beta", new Words("B"), "the beta function"),
        ("digamma", M($"ψ"), "the digamma function, the derivative of the gamma function’s logarithm"),
        ("trigamma", M($"ψ′"), "the trigamma function, the derivative of the digamma function"),
        ("polygamma", M($"ψ"), "a polygamma function: with an order above it, that derivative of the digamma function"),
        ("pnorm", M($"Φ"), "the standard normal distribution function"),
        ("dnorm", M($"ϕ"), "the standard normal density"),
        ("gammainc", M($"P"), "the regularised lower incomplete gamma function"),
        ("upperGamma", M($"Q"), "the regularised upper incomplete gamma function"),
        ("betainc", M($"I"), "the regularised incomplete beta function, with its shapes after the semicolon"),
        ("besseli", M($"I"), "the modified Bessel function of the first kind, with its order as a subscript"),
        ("besselk", M($"K"), "the modified Bessel function of the second kind, with its order as a subscript"),
        ("zeta", M($"ζ"), "Riemann’s zeta function"),
    ];

    public static IEnumerable<Block> AddedTo(IEnumerable<Block> blocks)
    {
        HashSet<string> seen = [];
        List<string> undefined = [];
        foreach (Block? block in blocks.Append(null))
        {
            if (block is Heading or null && Definitions(undefined) is { Length: > 0 } definitions)
            {
                yield return new Paragraph(Prose.Join(" ", definitions));
                undefined.Clear();
            }

            if (block is MathBlock math)
            {
                undefined.AddRange(
                    math.Items.SelectMany(equation => equation.Sides).SelectMany(Functions).Where(seen.Add)
                );
            }

            if (block is not null)
            {
                yield return block;
            }
        }
    }

    private static Prose[] Definitions(List<string> functions) =>
        [
            .. Entries
                .Where(entry => functions.Contains(entry.Function))
                .Select(entry => Prose.Of($"{entry.Letter} is {entry.Meaning}.")),
        ];

    private static IEnumerable<string> Functions(Notation notation) =>
        Parts(notation).SelectMany(Functions).Concat(notation is Applied applied ? [applied.Function] : []);

    private static IEnumerable<Notation> Parts(Notation notation) =>
        notation switch
        {
            Terms terms => terms.Items.Select(item => item.Term),
            Factors factors => factors.Items,
            Row row => row.Items,
            Applied applied => applied.Arguments,
            Fraction fraction => [fraction.Top, fraction.Bottom],
            Raised raised => [raised.Base, raised.Exponent],
            Exponential exponential => [exponential.Exponent],
            Root root => [root.Radicand],
            Related related => [related.Left, related.Right],
            Cases cases => [cases.Test, cases.Then, cases.Otherwise],
            Accumulated accumulated => [accumulated.Body, accumulated.Lower, accumulated.Upper],
            Bracketed bracketed => [bracketed.Inner],
            _ => [],
        };
}
