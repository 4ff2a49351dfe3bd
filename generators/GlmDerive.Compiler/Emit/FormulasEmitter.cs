using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes what solvers need of a family: its members of the library's <c>IFamilyFormulas</c>, each under its
/// mathematics. It leaves out those whose defaults are right.
/// </summary>
/// <param name="derived">The family.</param>
/// <param name="publicClass">The class that holds the formulas of the public members.</param>
internal sealed class FormulasEmitter(FamilyDerivation derived, string publicClass)
{
    private const string Symbols = "ReadOnlySpan<T> symbols";

    private readonly FamilyDeclaration family = derived.Declaration;
    private readonly Symbol[] symbols = [.. derived.Declaration.Symbols.Select(symbol => symbol.Symbol)];
    private readonly string theta = derived.Theta.Name,
        mu = derived.Mu.Name,
        p = derived.Declaration.Parameter.Name;

    public static bool ParameterIsMean(FamilyDerivation derived) =>
        derived.InParameter.Mean == derived.Declaration.Parameter.Symbol && derived.InMean is not null;

    /// <summary>The heading of a method of a formulas' struct, under a comment.</summary>
    public static string Heading(string comment, string signature) =>
        $"{Comment(comment)}\n{Wrapped("public static " + signature)}\n    where T : struct, IReal<T>";

    public IEnumerable<string?> Members()
    {
        RowKernel? atMean = derived.InMean is null ? null : RowKernel.ThroughLink(derived, derived.InMean),
            atParameter = ParameterIsMean(derived) ? null : RowKernel.ThroughLink(derived, derived.InParameter);
        return
        [
            derived.InTheta is null ? null : "public static bool HasCumulant => true;",
            derived.CanonicalFactor == 1
                ? null
                : $"public static double CanonicalFactor => {Literal(derived.CanonicalFactor.ToDouble())};",
            Parts("MeanParts", atMean),
            Parts("ParameterParts", atParameter),
            .. Sets(),
            .. Conversions(),
            derived.InTheta is not { } inTheta
                ? null
                : Kernel(
                    "AtTheta",
                    "T theta",
                    RowKernel.InTheta(derived),
                    inTheta,
                    CSharpMethod.Argument(derived.Theta, "theta")
                ),
            atMean is null
                ? null
                : Kernel("AtMean", "in LinkPoint<T> mu", atMean, derived.InMean!, PointNames(derived.Mu, "mu")),
            atParameter is null
                ? null
                : Kernel(
                    "AtParameter",
                    "in LinkPoint<T> parameter",
                    atParameter,
                    derived.InParameter,
                    PointNames(family.Parameter.Symbol, "parameter")
                ),
            .. Deviance(),
        ];
    }

    private static string? Parts(string name, RowKernel? kernel) =>
        kernel is null
            ? null
            : $"public static LinkParts {name} => "
                + $"{string.Join(" | ", kernel.Parts.DefaultIfEmpty("None").Select(part => "LinkParts." + part))};";

    private static Dictionary<Symbol, string> PointNames(Symbol variable, string point) =>
        new(LinkPoint.Members.ToDictionary(member => member, member => point + member.Name))
        {
            [variable] = point + ".Value",
        };

    private IEnumerable<string?> Sets() =>
        [
            Set("Support", $"{family.Response.Name} in {family.Response.Set}", "", [family.Response.Set]),
            Set("ParameterSet", $"{p} in {family.Parameter.Set}", "", [family.Parameter.Set]),
            symbols.Length == 0
                ? null
                : Set(
                    "SymbolSet",
                    string.Join(", ", family.Symbols.Select(symbol => $"{symbol.Name} in {symbol.Set}")),
                    "int symbol, ",
                    [.. family.Symbols.Select(symbol => symbol.Set)]
                ),
            Set("MeanRange", $"The values of {mu}", "", [derived.MeanRange]),
            Set("ThetaRange", $"The values of {theta}", "", [derived.ThetaRange]),
        ];

    private IEnumerable<string?> Conversions()
    {
        (Symbol y, Coordinate? inMean) = (family.Response.Symbol, derived.InMean);
        Symbol? nuisance = family.Symbols.FirstOrDefault(symbol => symbol.IsNuisance)?.Symbol;
        Expr scale = derived.Scale / (derived.Dispersion?.Factor ?? 1);
        return
        [
            derived.Statistic == y ? null : Shared("Statistic", "Statistic", "y", $"T({y})"),
            Formula("BaseMeasure", $"c({y})", y, "y", derived.BaseMeasure == 0 ? null : derived.BaseMeasure),
            Formula("Scale", derived.Dispersion is null ? "a" : "a/dispersion", null, "", scale == 1 ? null : scale),
            Formula("Dispersion", "dispersion", nuisance, "nuisance", derived.Dispersion?.Factor, hasSymbols: false),
            Formula(
                "Nuisance",
                $"{nuisance}",
                ScaleSplit.Phi,
                "dispersion",
                derived.Dispersion?.Inverse,
                hasSymbols: false
            ),
            Formula(
                "ThetaOfParameter",
                theta,
                family.Parameter.Symbol,
                "parameter",
                ParameterIsMean(derived) ? null : derived.InParameter.Theta
            ),
            Formula("ParameterOfTheta", p, derived.Theta, "theta", derived.InTheta?.Parameter),
            inMean is null ? null : Shared("ParameterOfMean", "Parameter", "mu", $"{p}({mu})"),
            inMean is null ? null
            : inMean.Theta is null
                ? Formula("NaturalParameter", $"It is integrated numerically, so here {theta}", derived.Mu, "mu", 0)
            : Shared("NaturalParameter", "NaturalParameter", "mu", $"{theta}({mu})"),
            derived.VarianceFunction is null ? null : Shared("Variance", "Variance", "mu", $"V({mu})"),
        ];
    }

    private IEnumerable<string?> Deviance()
    {
        Symbol observed = Deviances.Observed;
        string supremum = $"sup (T*{theta} - b)";
        Expr? saturated =
            derived.InMean is not { } inMean ? null
            : inMean.Theta is null ? 0
            : Deviances.Saturated(inMean);
        return
        [
            Formula("Saturated", supremum, observed, "statistic", saturated, gathered: true),
            Formula(
                "SaturatedBelow",
                $"For a T at or below every mean, {supremum}",
                observed,
                "statistic",
                derived.Edges.Below
            ),
            Formula(
                "SaturatedAbove",
                $"For a T at or above every mean, {supremum}",
                observed,
                "statistic",
                derived.Edges.Above
            ),
            DevianceAsSquare(),
            Formula(
                "SaturatedDensity",
                $"sup ln f({family.Response.Name})",
                family.Response.Symbol,
                "y, T _",
                Deviances.SaturatedDensity(derived)
            ),
        ];
    }

    private StableForms Stable(Symbol? variable) =>
        new(variable ?? family.Parameter.Symbol, derived.Simplifier.Assumptions);

    /// <summary>An equation for a comment, in the names that the reader knows.</summary>
    private string Says(string what, Expr formula) =>
        Equation(
            what,
            family.Print(
                formula
                    .Replace(Deviances.Observed, new Symbol("T"))
                    .Replace(ScaleSplit.Phi, new Symbol("dispersion"))
                    .Replace(Deviances.Residual, new Symbol("residual"))
            )
        );

    private string Set(string name, string comment, string argument, DeclaredSet[] sets) =>
        new CSharpMethod(
            Heading(comment, $"Bounds<T> {name}<T>({argument}{Symbols})"),
            CSharpMethod.NoArguments,
            symbols
        ).Returning(sets, Stable(null));

    /// <summary>A formula that stands in the public class, under its member.</summary>
    private string Shared(string name, string member, string argument, string what) =>
        $"{Heading($"{what}, as above", $"T {name}<T>(T {argument}, {Symbols})")} =>\n    "
        + $"{publicClass}.{member}Formula.At({argument}, symbols);";

    private string? Formula(
        string name,
        string what,
        Symbol? variable,
        string argument,
        Expr? formula,
        bool hasSymbols = true,
        bool gathered = false
    )
    {
        if (formula is null)
        {
            return null;
        }

        string arguments = string.Join(
            ", ",
            new[] { variable is null ? null : "T " + argument, hasSymbols ? Symbols : null }.OfType<string>()
        );
        return new CSharpMethod(
            Heading(Says(what, formula), $"T {name}<T>({arguments})"),
            variable is null ? CSharpMethod.NoArguments : CSharpMethod.Argument(variable, argument.Split(',')[0]),
            hasSymbols ? symbols : []
        ).Returning(gathered ? Stable(variable).LowerGathered(formula) : Stable(variable).Lower(formula));
    }

    private string Kernel(
        string name,
        string argument,
        RowKernel kernel,
        Coordinate at,
        Dictionary<Symbol, string> given
    )
    {
        given[Deviances.Observed] = "statistic";
        bool isLinked = at != derived.InTheta;
        string x = at.Variable.Name,
            by = isLinked ? "eta" : theta,
            chain = isLinked ? $", times d{x}/deta" : "";
        Dictionary<string, string> meanings = new()
        {
            ["Kernel"] = at.Theta is null
                ? "The kernel is integrated numerically"
                : Says($"T*{theta} - b", (Deviances.Observed * at.Theta) - at.Cumulant!),
            ["Mean"] = at.Mean == derived.Mu ? mu : Says(mu, at.Mean),
            ["Residual"] = $"T - {mu}",
            ["ThetaSlope"] = Says($"d{theta}/d{x}", at.ThetaSlope) + chain,
            ["MeanSlope"] = Says($"d{mu}/d{x}", at.MeanSlope) + chain,
            ["ThetaCurvature"] = $"{theta}'', by {by}",
            ["MeanBend"] = $"{mu}''/{mu}', by {by}",
        };
        (Output[] first, Output[] second) = (Explained(kernel.First), Explained(kernel.Second));
        string comment =
            $"A row's share of the log-likelihood for a = 1, with derivatives by {by}."
            + (isLinked ? $" The link gives {x}, 1 - {x}, their logarithms and the derivatives of these." : "");

        // Inlined into an iteration, a kernel would use up the JIT's budget before its own operators were.
        const string Apart =
            "[global::System.Runtime.CompilerServices.MethodImpl(\n    "
            + "global::System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]\npublic static";
        string heading = Heading(
            comment,
            $"void {name}<T>(T statistic, {argument}, {Symbols}, bool curved, ref RowTerms<T> terms)"
        );
        return new CSharpMethod(
            derived.InMean is null ? heading.Replace("\npublic static", "\n" + Apart) : heading,
            given,
            symbols
        ).Assigning(
            [.. first, .. second],
            list =>
            {
                list.Assign(first);
                list.OnRequest("curved", () => list.Assign(second));
            },
            member => "terms." + member,
            request => request
        );

        Output[] Explained(Output[] terms) => [.. terms.Select(term => term with { Meaning = meanings[term.Name] })];
    }

    /// <summary>For a family whose deviance is a multiple of the squared residual.</summary>
    private string? DevianceAsSquare() =>
        Deviances.AsSquare(derived) is not { } square
            ? null
            : new CSharpMethod(
                Heading(
                    Says("The unit deviance", square),
                    $"T UnitDeviance<T>(T statistic, in RowTerms<T> terms, {Symbols})"
                ),
                new Dictionary<Symbol, string>
                {
                    [Deviances.Observed] = "statistic",
                    [Deviances.Residual] = "terms.Residual",
                    [derived.Mu] = "terms.Mean",
                },
                symbols
            ).Returning(Stable(derived.Mu).Lower(square));
}
