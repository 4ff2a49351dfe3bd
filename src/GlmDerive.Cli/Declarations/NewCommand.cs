using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Cli.Declarations;

/// <summary><c>glmderive new</c>.</summary>
internal sealed class NewCommand : ToolCommand
{
    private const int LongestName = 64;

    private readonly Argument<string> name;
    private readonly Option<bool> distribution;

    public NewCommand()
        : base(
            "new",
            "Writes a commented declaration of a family, a distribution or a link, to start from.",
            "glmderive new Waiting",
            "glmderive new Lifetime --distribution",
            "glmderive new links/Softplus.link"
        )
    {
        name = Positional(
            "NAME",
            "The name to declare, or the path of a .family or .link file. An existing file is never replaced."
        );
        distribution = Flag(
            "--distribution",
            "Declares any smooth density, with up to eight parameters, in place of a one-parameter exponential family."
        );
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string typed = arguments.GetRequiredValue(name);
        bool isLink = DeclarationText.HasEnding(typed, DeclarationText.LinkEnding);
        bool isDistribution = arguments.GetValue(distribution);
        if (isLink && isDistribution)
        {
            throw new GlmInputException(
                "usage",
                $"{typed} would declare a link. Leave out --distribution, or end the name in .family."
            );
        }

        string path =
            isLink || DeclarationText.HasEnding(typed, DeclarationText.FamilyEnding)
                ? typed
                : typed + DeclarationText.FamilyEnding;
        string declared = DeclaredName(Path.GetFileNameWithoutExtension(path));
        if (Path.Exists(path))
        {
            throw new GlmInputException(
                "output-replaces-file",
                $"{path} exists already. Choose another name, or remove it first."
            );
        }

        AtomicFile.WriteText(
            path,
            writer =>
                writer.Write(
                    isLink ? Link(declared)
                    : isDistribution ? Distribution(declared)
                    : Family(declared)
                ),
            terminal.Cancellation
        );
        terminal.Out.WriteLine(
            $"Wrote {path}. Edit it, and see what follows from it with: glmderive derive "
                + $"{(path.Contains(' ') ? $"\"{path}\"" : path)}"
        );
    }

    /// <summary><c>my-counts</c> declares <c>MyCounts</c>.</summary>
    private static string DeclaredName(string stem)
    {
        string declared = string.Concat(
            stem.Split(['-', '_', '.', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
        );
        return
            declared.Length is > 0 and <= LongestName
            && char.IsLetter(declared[0])
            && declared.All(char.IsLetterOrDigit)
            ? declared
            : throw new GlmInputException(
                "usage",
                $"{CellText.Quote(stem)} cannot name a declaration. Start with a letter, and use up to "
                    + $"{LongestName} letters and digits, as in Waiting2."
            );
    }

    private static string Family(string name) =>
        $"""
            # Positive amounts whose spread grows with their mean.
            family    {name}

            # The comment above is the family's summary. This file declares the gamma
            # distribution: change it, line by line, into your own. For a density that is no
            # one-parameter exponential family, start from "glmderive new NAME --distribution".

            # The observed variable and its support, which must not depend on the parameter.
            # Sets: (0, inf)   [0, 1]   integers [0, inf)   integers [0, n] / n
            response  y in (0, inf)

            # The one parameter that varies from row to row, in any form: a mean, a rate, odds.
            parameter rate in (0, inf)

            # Optional, at most one: a symbol that all rows share, estimated unless it is set.
            nuisance  shape in (0, inf)

            # Optional, any number: symbols that the user supplies, with or without a default.
            # known   n in integers [1, inf) = 1

            # Optional: abbreviations.
            let       z = rate*y

            # The density as a textbook prints it, with every constant: it must total 1.
            # Write pmf for counts, and logpdf or logpmf for a logarithm. For a quasi-likelihood,
            # let the parameter be the mean and write its variance instead: variance mu^2
            # Write "pdf proportional to" to have the constant found for you. Products need no *, and
            # Unicode and pasted LaTeX are read too. Operators: + - * / ^ !    Constants: pi e
            # Functions: exp ln log sqrt abs min max if sum gamma lgamma digamma trigamma polygamma
            #            beta choose factorial erf erfc pnorm dnorm gammainc betainc besseli
            #            besselk zeta sin cos tan sec csc cot arcsin arccos arctan
            #            sinh cosh tanh sech csch coth asinh arctanh
            pdf       z^shape * exp(-z) / (y * gamma(shape))

            # Optional: the usual links, the default first. Without it, the canonical link.
            links     log, inverse

            """;

    private static string Distribution(string name) =>
        $"""
            # Lifetimes whose hazard rises or falls as a power of age.
            distribution {name}

            # The comment above is the distribution's summary. This file declares the Weibull
            # distribution: change it, line by line, into your own.

            # The observed variable and its support, whose ends may hold parameters.
            # Sets: (0, inf)   [0, 1]   integers [0, inf)   (0, inf) where 1 + shape*y > 0
            response     y in (0, inf)

            # One to eight. A formula's first part models the first, and "; shape ~ x" another.
            parameter    scale in (0, inf)
            parameter    shape in (0, inf)

            # Optional, any number: symbols that the user supplies, with or without a default.
            # known      n in integers [1, inf) = 1

            # Optional: abbreviations.
            let          z = (y/scale)^shape

            # The density as a textbook prints it, with every constant: it must total 1.
            # Write pmf for counts, and "pdf proportional to" to have the constant found for you.
            pdf          shape * z * exp(-z) / y

            # Optional: a probability at one value, which the density's total then leaves room for.
            # mass       0 = 1/10

            # Optional: P(Y <= y), which is checked. Without it, it is derived or computed.
            # cdf        1 - exp(-z)

            # Optional: other links than those that the parameters' sets imply.
            # links      identity(shape)

            """;

    private static string Link(string name) =>
        $"""
            # Keeps the mean positive, and is nearly the identity for large means.
            link     {name}

            # The comment above is the link's summary. This file declares the softplus
            # link: change it into your own.

            # The means that the link accepts.
            mean     mu in (0, inf)

            # The predictor as a monotone function of the mean.
            # Or give the mean as a function of eta instead: inverse ln(1 + exp(eta))
            function ln(exp(mu) - 1)

            """;
}
