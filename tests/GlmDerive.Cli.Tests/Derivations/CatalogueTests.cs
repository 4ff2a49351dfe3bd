using System.Collections.Concurrent;
using GlmDerive.Algebra;
using GlmDerive.Compilation;
using GlmDerive.Compiler;
using GlmDerive.Families;
using GlmDerive.Reports.Derivations;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Derivations;

/// <summary>The worked derivation of whatever <c>families/</c> holds.</summary>
public class CatalogueTests
{
    private static readonly ConcurrentDictionary<string, CompiledDeclaration> Derived = [];

    public static TheoryData<string> Families => [.. FamilyNames];

    public static string[] FamilyNames => [.. Names("*.family").Where(name => BuiltIn.FindDistribution(name) is null)];

    public static TheoryData<string> Declarations => [.. Names("*.family"), .. Names("*.link")];

    public static string[] Names(string pattern) =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("families"), pattern, SearchOption.AllDirectories)
                .Select(path => DeclaredName.Typed(Path.GetFileNameWithoutExtension(path)))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Declarations))]
    public Task The_text_is_as_it_was_read(string name) =>
        Verifier.Verify(Scratch.Run($"derive {name}").Text).UseDirectory("Snapshots").UseFileName(name);

    /// <summary>
    /// The kernels come from the same derivation by another route, and are themselves tested against the density.
    /// </summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_printed_score_and_weights_are_those_that_the_solver_uses(string name)
    {
        CompiledDeclaration compiled = Derive(name);
        FamilyDerivation derived = compiled.Family!;
        UsedLink[] others = [new(Derive("cauchit").Link, false), new(Derive("probit").Link, false)];
        UsedLink[] links =
        [
            .. compiled.Links.Select(UsedLink.Of),
            new(null, false),
            .. derived.MeanRange is var range && range.Lower == Number.Zero && range.Upper == Number.One ? others : [],
        ];
        foreach (UsedLink link in links)
        {
            Assert.All(Samples.Of(derived.Declaration).Take(3), sample => Compare(derived, link, new(sample)));
        }
    }

    [Fact]
    public void The_catalogue_page_is_true()
    {
        static string Math(Notation? notation) =>
            notation is null ? "numerical" : UnicodePrinter.Instance.Inline(notation).Replace("|", @"\|");

        string Family(string name)
        {
            CompiledDeclaration compiled = Derive(name);
            (FamilyDerivation derived, FamilyDeclaration family) = (compiled.Family!, compiled.Family!.Declaration);
            var letters = new Lettering(derived);
            IEnumerable<string> symbols = family.Symbols.Select(symbol =>
                $"`{symbol.Name}` "
                + (
                    symbol.IsNuisance ? "(estimated)"
                    : symbol.Default is { } value ? $"(default {value})"
                    : "(required)"
                )
            );
            string variance = derived.VarianceFunction is { Size: > 30 }
                ? "see `derive`"
                : Math(letters.Show(derived.VarianceFunction));
            return $"| {string.Join(", ", family.Aliases.Prepend(name).Select(known => $"`{known}`"))} | "
                + $"{family.Summary} | {Math(Alphabet.Show(family.Response.Set))} | "
                + $"{Math(letters.Show(derived.Statistic))} | {variance} "
                + $"| `{family.Parameter.Name}` | {string.Join(", ", symbols)} | "
                + $"{string.Join(", ", compiled.Links.Select(link => $"`{UsedLink.Of(link).Name(family)}`"))} |";
        }

        string Distribution(string name)
        {
            DistributionDeclaration declared = Derive(name).Distribution!.Declaration;
            static string Typed(IEnumerable<string> names) => string.Join(", ", names.Select(one => $"`{one}`"));
            string[] cells =
            [
                Typed(declared.Aliases.Prepend(name)),
                declared.Summary.Replace("*", @"\*"),
                Math(Alphabet.Show(declared.Response.Set)) + (declared.Where is null ? "" : ", in part"),
                Typed(declared.Parameters.Select(parameter => parameter.Name)),
                Typed(declared.Known.Select(known => known.Name)),
            ];
            return $"| {string.Join(" | ", cells)} |";
        }

        string Link(string name)
        {
            LinkDerivation link = Derive(name).Link!;
            var worked = new WorkedLink(link);
            string Shown(Expr? formula) =>
                Math(formula is null ? null : Notation.Of(formula, link.Declaration.Mean.Symbol));
            return $"| `{name}` | {link.Declaration.Summary} | "
                + $"{Math(Alphabet.Show(link.Declaration.Mean.Set))} | {Shown(worked.Function)} | "
                + $"{Shown(worked.Inverse)} |";
        }

        string[] rows =
        [
            .. FamilyNames.Select(Family),
            .. Names("*.family").Except(FamilyNames).Select(Distribution),
            .. Names("*.link").Select(Link),
        ];
        string[] page =
        [
            .. File.ReadLines(Repository.PathOf("docs/catalogue.md"))
                .Where(line => line.StartsWith("| `", StringComparison.Ordinal)),
        ];
        Assert.True(
            rows.SequenceEqual(page),
            $"docs/catalogue.md needs these rows, in order:\n{string.Join('\n', rows.Except(page))}\nand not "
                + $"these:\n{string.Join('\n', page.Except(rows))}"
        );
    }

    private static CompiledDeclaration Derive(string name) =>
        Derived.GetOrAdd(name, _ => Deriver.Derive(DeclarationFinder.Find(name), default));

    private static void Compare(FamilyDerivation derived, UsedLink link, Dictionary<Symbol, double> point)
    {
        FamilyDeclaration declared = derived.Declaration;
        var letters = new Lettering(derived);
        LinkTerms terms = LinkTerms.Of(derived, link, letters)!;
        Family family = declared.Symbols.Aggregate(
            BuiltIn.FindFamily(declared.Name)!,
            (fixedSoFar, symbol) => fixedSoFar.Fix(symbol.Name, point[symbol.Symbol])
        );
        Link plain = BuiltIn.FindLink(link.Derivation?.TypedName ?? "canonical")!;
        RowModel model = family.Bind(link.IsAroundParameter ? plain.Around(declared.Parameter.Name) : plain);
        double[] symbols = [.. declared.Symbols.Select(symbol => point[symbol.Symbol])];
        double mean = derived.Mean.At(point),
            eta = model.Predictor(mean, symbols),
            step = 1e-5 * Math.Abs(mean);
        if (double.IsNaN(eta))
        {
            // The normal's log link, at a negative mean.
            Assert.True(mean < 0);
            return;
        }

        using var rows = new RowBuffers(symbols.Length) { Count = 1 };
        rows.Eta[0] = eta;
        rows.Response[0] = point[declared.Response.Symbol] = Samples.Inside(declared.Response.Set.At(point), 0.8);
        for (int s = 0; s < symbols.Length; s++)
        {
            rows.Symbol(s)[0] = symbols[s];
        }

        model.Statistic(rows);
        model.Evaluate(rows, RowOutputs.ObservedWeight);
        double scale = derived.Scale.At(point) * (point[letters.SymbolFor('φ')] = declared.IsQuasi ? 1.7 : 1);
        (point[derived.Mu], point[letters.SymbolFor('η')]) = (mean, eta);
        point[letters.VarianceSymbols.Value] = family.Variance(mean);
        point[letters.VarianceSymbols.Slope] =
            (family.Variance(mean + step) - family.Variance(mean - step)) / (2 * step);
        double score = terms.ScoreFactor.At(point) * (rows.Statistic[0] - mean),
            weight = rows.Weight[0] / scale;
        string what = link.Name(declared);
        Close.To(eta, link.Function(derived)?.At(point) ?? eta, 1e-8, 1e-10, $"{what}: η");
        Close.To(
            point[link.Argument(derived)],
            link.Inverse(letters.SymbolFor('η'))?.At(point) ?? point[link.Argument(derived)],
            1e-8,
            what: $"{what}: the inverse"
        );
        Close.To(
            model.Predict(PredictedQuantity.Mean, eta, symbols).Slope,
            terms.MeanSlope.At(point),
            1e-7,
            what: $"{what}: dμ/dη"
        );
        Close.To(rows.Score[0] / scale, score, 1e-7, what: $"{what}: u");
        Close.To(weight, terms.Weight.At(point), 1e-7, what: $"{what}: w");
        Close.To(
            rows.ObservedWeight[0] / scale,
            terms.ObservedWeight.At(point),
            1e-6,
            1e-7 * weight,
            $"{what}: the observed weight"
        );
        Close.To(
            rows.ObservedWeight[0] / scale,
            weight - (score * terms.Bend.At(point)),
            1e-6,
            1e-7 * weight,
            $"{what}: the observed weight, in two parts"
        );
    }
}
