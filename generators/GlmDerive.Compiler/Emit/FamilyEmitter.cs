using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a family's public class, and the data that solvers need beside its formulas.</summary>
internal sealed class FamilyEmitter(FamilyDerivation derived, string text, string defaultLink)
{
    private const string Solved = "has no closed form, and is solved by Newton's method inside a bracket";

    /// <summary>
    /// A density that takes more steps than this to lower is put together from the exponential form instead.
    /// </summary>
    private const long DensitySteps = 1_500_000;

    private readonly FamilyDeclaration family = derived.Declaration;

    private string ClassName => family.Name + "Family";

    private string FormulasName => ClassName + "Formulas";

    private string DensityName => ClassName + "Density";

    public string Unit(string rootNamespace)
    {
        (string publicClass, string?[] members) = (
            Class(),
            [.. new FormulasEmitter(derived, Qualified(rootNamespace, ClassName)).Members()]
        );
        string? density = derived.General is { } general ? Work.Attempt(DensitySteps, () => Density(general)) : null;
        string formulas = Braced(
            $"// What solvers need of the family.\nfile readonly struct {FormulasName} : "
                + $"IFamilyFormulas<{FormulasName}>",
            [Definition(hasDensity: density is not null), .. members],
            "\n\n"
        );
        return CSharpText.Unit(rootNamespace, publicClass, density is null ? formulas : $"{formulas}\n\n{density}");
    }

    private string Class()
    {
        (Symbol y, string p, Symbol theta, Symbol mu) = (
            family.Response.Symbol,
            family.Parameter.Name,
            derived.Theta,
            derived.Mu
        );
        string[] facts =
        [
            $"{(family.IsQuasi ? $"V({p})" : family.Kind == FormulaKind.LogDensity ? $"ln f({y})" : $"f({y})")} "
                + $"= {family.Print(family.Formula)}, for {y} in {family.Response.Set} "
                + $"and {p} in {family.Parameter.Set}.",
            family.IsQuasi
                ? "It has a variance function and no density, so its dispersion is always estimated."
                : $"That is exp((T*{theta} - b)/a + c), with T = {family.Print(derived.Statistic)}, {theta} "
                    + $"= {family.Print(derived.NaturalParameter!)}, b = "
                    + $"{family.Print(derived.Cumulant ?? derived.CumulantOfParameter!)}, a = "
                    + $"{family.Print(derived.Scale)} and c = {family.Print(derived.BaseMeasure!)}.",
            "Each member runs the formula beneath it in doubles, and again in higher precision if that loses digits.",
        ];
        bool integrates = derived.InParameter.Theta is null;
        Symbol[] symbols = [.. family.Symbols.Select(symbol => symbol.Symbol)];
        return Braced(
            $"{ClassComment(family.Summary.Length > 0 ? family.Summary : $"The {family.Name} family.", facts)}\n"
                + $"public sealed class {ClassName} : global::GlmDerive.Family",
            [
                Constructor.Write(
                    ClassName,
                    $"The {family.Name} family",
                    $"Runtime::{FormulasName}.Definition",
                    family.Symbols,
                    symbol => symbol.IsNuisance
                ),
                Member("Statistic", "y", y, $"The statistic T({y})", derived.Statistic, derived.Statistic),
                integrates
                    ? null
                    : Member(
                        "Cumulant",
                        "theta",
                        theta,
                        $"The cumulant b({theta})",
                        derived.Cumulant,
                        derived.InTheta?.Cumulant
                    ),
                integrates
                    ? null
                    : Member(
                        "Mean",
                        "theta",
                        theta,
                        $"The mean b'({theta})",
                        derived.CumulantFirst,
                        derived.InTheta?.Mean
                    ),
                integrates
                    ? null
                    : Member(
                        "NaturalParameter",
                        "mu",
                        mu,
                        $"The canonical link {theta}({mu})",
                        derived.CanonicalLink,
                        derived.InMean?.Theta
                    ),
                Member(
                    "Variance",
                    "mu",
                    mu,
                    $"The variance function V({mu})",
                    derived.VarianceFunction,
                    derived.VarianceFunction
                ),
                Member(
                    "Parameter",
                    "mu",
                    mu,
                    $"The declared parameter {p}",
                    derived.ParameterOfMean,
                    derived.InMean?.Parameter
                ),
                ScalarMember.Write(
                    "UnitDeviance",
                    ["y", "mu"],
                    integrates
                        ? "The unit deviance, which is integrated numerically"
                        : Says($"The unit deviance d({y}, {mu})", derived.UnitDeviance),
                    integrates ? null : Lower(derived.UnitDeviance, mu),
                    mu,
                    [.. symbols, y]
                ),
            ],
            "\n\n"
        );

        string Member(string name, string argument, Symbol variable, string what, Expr? shown, Expr? computed) =>
            ScalarMember.Write(name, [argument], Says(what, shown), Lower(computed, variable), variable, symbols);

        Expr? Lower(Expr? formula, Symbol variable) =>
            formula is null ? null : new StableForms(variable, derived.Simplifier.Assumptions).Lower(formula);

        string Says(string what, Expr? formula) =>
            formula is null ? $"{what} {Solved}" : Equation(what, family.Print(formula));
    }

    /// <summary>Where T is y itself, the exponential form gives the moments.</summary>
    private string Density(DistributionDerivation general)
    {
        general =
            derived.Statistic != family.Response.Symbol
                ? general
                : general with
                {
                    Mean = new(derived.InParameter.Mean, 1),
                    Variance = new(derived.Scale * derived.VarianceOfParameter, 1),
                };
        var density = new DensityEmitter(general, [family.Parameter, .. family.Symbols]);
        return Braced(
            "// The density in its declared symbols, for fits with several parts or with censoring.\nfile "
                + $"sealed class {DensityName}() : {density.Base}",
            [
                .. density.Density,
                .. density.Cdf,
                .. density.Survival,
                .. density.Mean,
                .. density.Variance,
                .. density.Sets,
            ],
            "\n\n"
        );
    }

    private string Definition(bool hasDensity) =>
        Braced(
            $"public static FamilyDefinition Definition {{ get; }} = new FamilyDefinition<{FormulasName}>",
            [
                $"Name = {Literal(family.Name)},",
                family.Summary.Length == 0 ? null : $"Summary = {Literal(family.Summary)},",
                family.Aliases.Count == 0 ? null : $"Aliases = [{string.Join(", ", family.Aliases.Select(Literal))}],",
                $"Variables = ({Literal(family.Response.Name)}, {Literal(family.Parameter.Name)}),",
                family.Symbols.Count == 0
                    ? null
                    : $"Symbols =\n[\n{Indent(string.Join("\n", family.Symbols.Select(Symbol)))}\n],",
                $"DefaultLink = {defaultLink},",
                LinkResolution.CanonicalKey(derived) is { } key ? $"CanonicalFormula = {Literal(key)}," : null,
                family.IsQuasi ? "IsQuasi = true," : null,
                derived.InParameter.Theta is null ? "IntegratesNumerically = true," : null,
                derived.Statistic == family.Response.Symbol ? null : "TransformsResponse = true,",
                derived.MeanFalls ? "MeanFalls = true," : null,
                FormulasEmitter.ParameterIsMean(derived) ? "ParameterIsMean = true," : null,
                hasDensity ? $"Density = new {DensityName}()," : null,
                $"Declaration = {LinesLiteral(text)},",
            ]
        ) + ";";

    private string Symbol(DeclaredSymbol declared, int index)
    {
        Symbol symbol = declared.Symbol;
        Coordinate exact = derived.InParameter;
        bool inRanges = new[]
        {
            family.Response.Set with
            {
                Step = null,
            },
            derived.MeanRange,
            derived.ThetaRange,
            family.Parameter.Set,
        }.Any(set => set.Has(symbol));
        bool inCumulant =
            !derived.Scale.Has(symbol)
            && (
                derived.InTheta is { } inTheta
                    ? inTheta.Cumulant!.Has(symbol)
                    : new[] { exact.Theta, exact.Cumulant, exact.ThetaSlope }.Any(formula =>
                        formula?.Has(symbol) == true
                    )
            );
        IEnumerable<string> uses = new[]
        {
            ("Statistic", derived.Statistic.Has(symbol)),
            ("Mean", exact.Mean.Has(symbol)),
            ("Cumulant", inCumulant),
            ("Ranges", inRanges),
        }
            .Where(use => use.Item2)
            .Select(use => use.Item1)
            .DefaultIfEmpty("None")
            .Select(use => "SymbolUses." + use);
        return $"({Literal(declared.Name)}, IsNuisance: {(declared.IsNuisance ? "true" : "false")}, "
            + $"SymbolRole.{derived.Roles[index]}, {string.Join(" | ", uses)}),";
    }
}
