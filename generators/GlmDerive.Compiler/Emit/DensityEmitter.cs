using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes a density's members of the library's <c>DensityFormulas</c>, each under its mathematics. It leaves out what
/// has no closed form, and the library then computes that.
/// </summary>
internal sealed class DensityEmitter
{
    /// <summary>A tail or a moment that takes more steps than this to lower is left to quadrature.</summary>
    private const long OptionalSteps = 600_000;

    private readonly DistributionDerivation derived;
    private readonly DistributionDeclaration declared;
    private readonly IReadOnlyList<DeclaredSymbol> declaredSymbols;
    private readonly Symbol[] symbols;
    private readonly Symbol y;
    private readonly DensityLowering lowering;
    private readonly Expr normaliser;

    /// <summary>Lowers a density.</summary>
    /// <param name="derived">The density.</param>
    /// <param name="symbols">Its parameters and known symbols, in the order that the formulas take them.</param>
    public DensityEmitter(DistributionDerivation derived, IReadOnlyList<DeclaredSymbol> symbols)
    {
        (this.derived, declared, declaredSymbols, y) = (
            derived,
            derived.Declaration,
            symbols,
            derived.Declaration.Response.Symbol
        );
        (this.symbols, lowering) = ([.. symbols.Select(symbol => symbol.Symbol)], new DensityLowering(derived));

        // A computed normaliser stands apart, so that a quadrature finds it once and not at every node.
        normaliser = -Sum.Of(derived.LogDensity.Terms.Where(term => !term.Has(y) && Accumulates(term)));
        Density =
        [
            .. Logarithm(
                "LogKernel",
                normaliser == 0 ? $"ln f({y})" : $"ln f({y}) + ln Z",
                derived.LogDensity + normaliser
            ),
            .. Normaliser(),
        ];
        string[][]? tails = derived.Cdf is null
            ? null
            : Work.Attempt(OptionalSteps, () =>
                new[]
                {
                    Logarithm("LogCdf", $"ln P(Y <= {y})", derived.LogCdf!),
                    Logarithm("LogSurvival", $"ln P(Y > {y})", derived.LogSurvival!),
                }
            );
        (Cdf, Survival) = (tails?[0] ?? [], tails?[1] ?? []);
        (Mean, Variance) = (Moment("Mean", "E[Y]", derived.Mean), Moment("Variance", "Var[Y]", derived.Variance));
    }

    /// <summary>The log density, then any derivatives of it, then any normaliser.</summary>
    public string[] Density { get; }

    public string[] Cdf { get; }

    public string[] Survival { get; }

    public string[] Mean { get; }

    public string[] Variance { get; }

    /// <summary>The sets, and the points at which the density is not smooth.</summary>
    public string?[] Sets =>
        [
            Method($"{y} in {derived.Support}", "Runtime::Bounds<T> Support<T>(")
                .Returning([derived.Support], Stable()),
            Method(
                    string.Join(", ", declaredSymbols.Select(symbol => $"{symbol.Name} in {symbol.Set}")),
                    "Runtime::Bounds<T> SymbolSet<T>(int symbol, "
                )
                .Returning([.. declaredSymbols.Select(symbol => symbol.Set)], Stable()),
            Points("MassPoints", "The values that have a mass", declared.Masses.Select(mass => mass.At)),
            Points("Breaks", "Where the density may have a kink or a jump", derived.Breaks),
        ];

    /// <summary>The call of the base class's constructor.</summary>
    public string Base
    {
        get
        {
            bool breaksMove =
                derived.SupportMoves
                || derived.Breaks.Any(point => declared.Parameters.Any(parameter => point.Has(parameter.Symbol)));
            (string Name, bool Holds)[] traits =
            [
                ("Normaliser", normaliser != 0),
                ("Tails", Cdf.Length > 0),
                ("Mean", Mean.Length > 0),
                ("Variance", Variance.Length > 0),
                ("Masses", declared.Masses.Count > 0),
                ("MovingBreaks", breaksMove),
                ("Accumulations", Accumulates(derived.LogDensity)),
                ("ComplementTail", derived.SurvivalIsComplement),
            ];
            IEnumerable<int> places = declared.Parameters.Select(parameter => Array.IndexOf(symbols, parameter.Symbol));
            IEnumerable<string> held = traits
                .Where(trait => trait.Holds)
                .Select(trait => trait.Name)
                .DefaultIfEmpty("None");
            return "Runtime::DensityFormulas(\n"
                + Indent(
                    "parameters: "
                        + $"[{string.Join(", ", places)}],\n"
                        + Wrapped(
                            $"traits: {string.Join(" | ", held.Select(name => "Runtime::DensityTraits." + name))})"
                        )
                );
        }
    }

    private static bool Accumulates(Expr expr) => expr.Parts().Exists(part => part is Accumulation);

    private StableForms Stable() => new(y, derived.Simplifier.Assumptions);

    private CSharpMethod Method(string comment, string opening, string closing = ")", bool takesResponse = false) =>
        new(
            $"{Comment(comment)}\n{Wrapped($"public override {opening}{SpanOfSymbols}{closing}")}",
            takesResponse ? CSharpMethod.Argument(y, "y") : CSharpMethod.NoArguments,
            symbols
        );

    private string[] Logarithm(string name, string what, Expr formula)
    {
        (Expr value, Expr[]? terms) = lowering.Lower(name == "LogKernel" ? formula.Rewrite(EmptyAtMasses) : formula);
        string equation = Equation(what, declared.Print(formula));
        string method = Method(
                terms is null ? equation + ". Its derivatives come from running it on hyper-dual numbers." : equation,
                $"T {name}<T>(T y, ",
                takesResponse: true
            )
            .Returning(value);
        if (terms is null)
        {
            return [method];
        }

        string[] names = [.. declared.Parameters.Select(parameter => parameter.Name)];
        string[] meanings =
        [
            what,
            .. names.Select(p => $"d/d{p}"),
            .. names.SelectMany((p, k) => names.Take(k + 1).Select(q => p == q ? $"d2/d{p}^2" : $"d2/(d{p} d{q})")),
        ];
        Output[] outputs = [.. terms.Select((term, index) => new Output($"[{index}]", term, meanings[index]))];
        return
        [
            method,
            Method(
                    $"{what}, with its gradient and the lower triangle of its Hessian",
                    $"void {name}Terms<T>(T y, ",
                    ", global::System.Span<T> terms)",
                    takesResponse: true
                )
                .Assigning(outputs, list => list.Assign(outputs), place => "terms" + place, request => request),
        ];
    }

    /// <summary>Both branches of a choice are computed, so a series is given no terms at a mass.</summary>
    private Expr EmptyAtMasses(Expr part) =>
        part is Series series && series.Has(y)
            ? Series.Of(
                series.Body,
                series.Index,
                series.Lower,
                declared.Masses.Aggregate(series.Upper, (upper, mass) =>
                    Conditional.Of(Condition.Equal(y, mass.At), series.Lower - 1, upper)
                )
            )
            : part;

    private string[] Normaliser() =>
        normaliser == 0
            ? []
            :
            [
                Method(Equation("ln Z", declared.Print(normaliser)), "T LogNormaliser<T>(")
                    .Returning(lowering.Lower(normaliser).Value),
            ];

    private string[] Moment(string name, string what, Moment? moment) =>
        moment is null
            ? []
            : Work.Attempt(OptionalSteps, () =>
                new[]
                {
                    Method(Describe(what, moment, declared), $"T {name}<T>(")
                        .Returning(Stable().Lower(Conditional.Of(moment.Exists, moment.Value, Primitives.Undefined))),
                }
            ) ?? [];

    public static string Describe(string what, Moment moment, DistributionDeclaration declared) =>
        moment.Exists == 0
            ? $"{what} does not exist"
            : Equation(what, declared.Print(moment.Value))
                + (moment.Exists == 1 ? "" : $", where {declared.Print(moment.Exists)}");

    private string? Points(string name, string comment, IEnumerable<Expr> points) =>
        points.Select(Stable().Lower).ToArray() is { Length: > 0 } lowered
            ? Method(comment, $"T[] {name}<T>(")
                .Returning(lowered, print => $"[{string.Join(", ", lowered.Select(print))}]")
            : null;
}
