using System.Text.Json;
using GlmDerive.Algebra;
using GlmDerive.Numerics;

namespace GlmDerive.Compiler.Tests;

/// <summary>Generated members keep ten digits in the tails and at the edges.</summary>
public class DigitsTests
{
    private const double TenDigits = 1e-10;

    private static readonly JsonElement Quadratures = JsonDocument
        .Parse(File.ReadAllText(Corpus.DataFile("quadrature.json")))
        .RootElement;

    private static readonly Lazy<Dictionary<string, Family>> QuadratureFamilies = new(() =>
        Quadratures
            .EnumerateObject()
            .Zip(
                Declare.Instances([
                    .. Quadratures
                        .EnumerateObject()
                        .Select(found =>
                            DeclarationCompiler.Compile(
                                new("x.family", found.Value.GetProperty("declaration").GetString()!),
                                "App",
                                [],
                                default
                            )
                        ),
                ])
            )
            .ToDictionary(pair => pair.First.Name, pair => (Family)pair.Second)
    );

    public static TheoryData<string> Families => [.. Corpus.AllNames];

    public static TheoryData<string> QuadratureCases => [.. Quadratures.EnumerateObject().Select(found => found.Name)];

    // Expected: the density's own moments, by mpmath's quadrature in 30 digits. Null where T is open to an added
    // constant, or the value is infinite.
    [Theory]
    [MemberData(nameof(QuadratureCases))]
    public void Moments_and_densities_are_those_of_quadrature(string name)
    {
        Family family = QuadratureFamilies.Value[name];
        foreach (JsonElement point in Quadratures.GetProperty(name).GetProperty("points").EnumerateArray())
        {
            double At(string symbol) => point.GetProperty("at").GetProperty(symbol).GetDouble();
            var found = family.EvaluateAt(
                At(family.ResponseName),
                At(family.ParameterName),
                [.. family.Symbols.Select(symbol => At(symbol.Name))]
            );
            foreach (
                (JsonElement expected, double actual) in point
                    .GetProperty("expect")
                    .EnumerateArray()
                    .Zip([found.Mean, found.Variance, found.LogDensity, found.ScaledDeviance])
            )
            {
                if (expected.ValueKind != JsonValueKind.Null)
                {
                    Close.To(expected.GetDouble(), actual, TenDigits, 1e-20, point.ToString());
                }
            }
        }
    }

    // Expected: the density as written, and the formulas in the declared parameter once they are shown to equal it, all
    // in 130 digits.
    [Theory]
    [MemberData(nameof(Families))]
    public void Members_keep_ten_digits(string name)
    {
        FamilyDerivation derived = Corpus.Compile(name).Family!;
        FamilyDeclaration declared = derived.Declaration;
        bool inCatalogue = Corpus.CatalogueNames.Contains(name);
        var tally = new Tally();
        foreach (
            Dictionary<Symbol, double> symbols in inCatalogue
                ? [Samples.Of(declared)[0], WithHugeNuisance(derived)]
                : new[] { Samples.Of(declared)[1] }
        )
        {
            // Near both ends of the parameter's set, at means of about 1e9, and a hair from the middle, where θ is
            // often 0.
            foreach (double place in inCatalogue ? [-21, -6, 1e-9, 1.3, 21] : new[] { -16, 1e-7, 16 })
            {
                // Where the mean is no double, the point moves inwards until it is one: none is skipped.
                var trial = new Trial(derived, Corpus.Family(name, symbols), symbols, tally);
                Assert.True(
                    Enumerable
                        .Range(0, 8)
                        .Any(retreat =>
                            trial.Run(Samples.Inside(declared.Parameter.Set.At(symbols), place / (1 << retreat)))
                        ),
                    $"No point near {place} could be checked."
                );
            }
        }

        // The reference's own secants fail where the parameter that fits a far response is no double.
        Assert.True(
            2 * tally.Unsolved < tally.Solves,
            $"{tally.Unsolved} of {tally.Solves} references were not solved."
        );
    }

    /// <summary>A shape of 1e6, unless T holds it: y to such a power is no double.</summary>
    private static Dictionary<Symbol, double> WithHugeNuisance(FamilyDerivation derived)
    {
        var point = new Dictionary<Symbol, double>(Samples.Of(derived.Declaration)[2]);
        foreach (
            DeclaredSymbol symbol in derived.Declaration.Symbols.Where(symbol =>
                (symbol.IsNuisance || symbol.Set.Step is not null) && !derived.Statistic.Has(symbol.Symbol)
            )
        )
        {
            point[symbol.Symbol] = 1e6;
        }

        return point;
    }

    private sealed class Tally
    {
        public int Solves { get; set; }

        public int Unsolved { get; set; }
    }

    private sealed class Trial(FamilyDerivation derived, Family family, Dictionary<Symbol, double> symbols, Tally tally)
    {
        private readonly Symbol y = derived.Declaration.Response.Symbol,
            p = derived.Declaration.Parameter.Symbol;
        private readonly HighPrecision precise = new(symbols);

        /// <summary>False if there is nothing to check at this parameter.</summary>
        public bool Run(double parameter)
        {
            (double mu, double theta) = (
                At(derived.Mean, parameter).ToDouble(),
                derived.NaturalParameter is null ? double.NaN : At(derived.NaturalParameter, parameter).ToDouble()
            );
            if (!Inside(derived.MeanRange, mu) || Solve(derived.Mean, mu, parameter) is not { } atMu)
            {
                return false;
            }

            Expect(At(derived.VarianceOfParameter, atMu), family.Variance(mu), $"V({mu:R})");
            Expect(atMu, family.Parameter(mu), $"p({mu:R})");
            if (derived.NaturalParameter is null)
            {
                return true;
            }

            Expect(At(derived.NaturalParameter, atMu), family.NaturalParameter(mu), $"theta({mu:R})");
            if (Inside(derived.ThetaRange, theta) && Solve(derived.NaturalParameter, theta, parameter) is { } atTheta)
            {
                Expect(At(derived.Mean, atTheta), family.Mean(theta), $"b'({theta:R})");
                Expect(At(derived.CumulantOfParameter!, atTheta), family.Cumulant(theta), $"b({theta:R})");
            }

            var support = derived.Declaration.Response.Set.At(symbols);
            double nearMean = support.Step == 0 ? mu * (1 + 1e-9) : support.Step * Math.Round(mu / support.Step);
            foreach (
                double response in new[]
                {
                    Samples.Inside(support, -20),
                    Samples.Inside(support, 0.7),
                    Samples.Inside(support, 19),
                    nearMean,
                }
                    .Distinct()
                    .Where(value => value >= support.Lower && value <= support.Upper)
            )
            {
                AtResponse(response, mu, atMu);
            }

            return true;
        }

        private void AtResponse(double response, double mu, BigFloat atMu)
        {
            var here = new HighPrecision(new Dictionary<Symbol, double>(symbols) { [y] = response });
            BigFloat statistic = here.At(derived.Statistic, p, 0);
            if (
                !(Math.Abs(statistic.ToDouble()) is 0 or (> 1e-200 and < 1e200))
                || (statistic.ToDouble() == 0 && !statistic.IsZero)
            )
            {
                return;
            }

            Expect(statistic, family.Statistic(response), $"T({response:R})");
            if (
                family.HasDensity
                && here.At(Expr.Ln(derived.Declaration.Density), p, atMu) is { IsFinite: true } logDensity
            )
            {
                BigFloat form = (Kernel(statistic, atMu) / At(derived.Scale, 0)) + here.At(derived.BaseMeasure!, p, 0);
                Assert.InRange(HighPrecision.Relative(form, logDensity), 0, 1e-25);
                Expect(logDensity, family.LogDensity(response, mu), $"ln f({response:R}, {mu:R})");
            }

            if (
                Inside(derived.MeanRange, statistic.ToDouble())
                && Solve(derived.Mean, statistic, family.Parameter(statistic.ToDouble())) is { } best
            )
            {
                Expect(
                    2 * (Kernel(statistic, best) - Kernel(statistic, atMu)),
                    family.UnitDeviance(response, mu),
                    $"d({response:R}, {mu:R})"
                );
            }
        }

        private static void Expect(BigFloat expected, double actual, string what) =>
            Close.To(expected.ToDouble(), actual, TenDigits, 1e-60, what);

        private bool Inside(DeclaredSet range, double value) =>
            range.At(symbols) is var ends
            && value > ends.Lower
            && value < ends.Upper
            && Math.Abs(value) is 0 or (> 1e-200 and < 1e200);

        private BigFloat At(Expr formula, BigFloat parameter) => precise.At(formula, p, parameter);

        private BigFloat Kernel(BigFloat statistic, BigFloat parameter) =>
            (statistic * At(derived.NaturalParameter!, parameter)) - At(derived.CumulantOfParameter!, parameter);

        /// <summary>
        /// The parameter that gives exactly this value, by secants; null if no double is near enough to it to start
        /// from.
        /// </summary>
        private BigFloat? Solve(Expr formula, BigFloat target, double start)
        {
            tally.Solves++;
            BigFloat before = start,
                now = before + ((BigFloat)(Math.Abs(start) + 1e-30) * 1e-25),
                earlier = At(formula, before);
            for (int step = 0; step < 14 && now.IsFinite; step++)
            {
                BigFloat value = At(formula, now);
                if (HighPrecision.Relative(now, before) < 1e-55)
                {
                    return now;
                }

                (before, earlier, now) = (now, value, now - ((value - target) * (now - before) / (value - earlier)));
            }

            tally.Unsolved++;
            return null;
        }
    }
}
