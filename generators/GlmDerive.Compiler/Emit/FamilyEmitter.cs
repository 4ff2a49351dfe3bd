using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a family's public class, and the data that solvers need beside its formulas.</summary>
internal sealed class FamilyEmitter(FamilyDerivation derived, string text, string defaultLink)
{
    private const string Solved = "has no closed form, and is solved by Newton's method inside a bracket";

    private readonly FamilyDeclaration family = derived.Declaration;

    private string FormulasName => family.Name + "FamilyFormulas";

    public string Unit(string rootNamespace) =>
        CSharpText.Unit(
            rootNamespace,
            Class(),
            Braced(
                $"file readonly struct {FormulasName} : IFamilyFormulas<{FormulasName}>",
                [Definition(), .. new FormulasEmitter(derived).Members()],
                "\n\n"
            )
        );

    public static string Member(string summary, string signature) =>
        $"/// <summary>{Doc(summary)}.</summary>\npublic override double {signature} => "
        + $"base.{signature.Replace("double ", "")};";

    private static string TypeOf(DeclaredSymbol symbol) => symbol.Set.Step == Number.One ? "long?" : "double?";

    private string Class()
    {
        (string y, string p, string theta, string mu) = (
            family.Response.Name,
            family.Parameter.Name,
            derived.Theta.Name,
            derived.Mu.Name
        );
        string?[] facts =
        [
            $"{(family.IsQuasi ? $"V({p})" : family.Kind == FormulaKind.LogDensity ? $"ln f({y})" : $"f({y})")} "
                + $"= {family.Print(family.Formula)}, for {y} in {family.Response.Set} "
                + $"and {p} in {family.Parameter.Set}.",
            family.IsQuasi
                ? "It has a variance function and no density, so its dispersion is always estimated."
                : $"That is exp((T*{theta} - b)/a + c), with T = {family.Print(derived.Statistic)}, "
                    + $"{theta} = {family.Print(derived.NaturalParameter!)}, b = "
                    + $"{family.Print(derived.Cumulant ?? derived.CumulantOfParameter!)}, a = "
                    + $"{family.Print(derived.Scale)} and c = {family.Print(derived.BaseMeasure!)}.",
        ];
        string docs = string.Join(
            "\n",
            new[]
            {
                $"<summary>{Doc(family.Summary.Length > 0 ? family.Summary : $"The {family.Name} family.")}</summary>",
                "<remarks>",
            }
                .Concat(facts.Select(fact => $"<para>{Doc(fact!)}</para>"))
                .Append("</remarks>")
                .Select(line => "/// " + line)
        );
        bool integrates = derived.InParameter.Theta is null;
        return Braced(
            $"{docs}\npublic sealed class {family.Name}Family : global::GlmDerive.Family",
            [
                Constructor(),
                Member(Says($"The statistic T({y})", derived.Statistic), "Statistic(double y)"),
                integrates
                    ? null
                    : Member(Says($"The cumulant b({theta})", derived.Cumulant), "Cumulant(double theta)"),
                integrates ? null : Member(Says($"The mean b'({theta})", derived.CumulantFirst), "Mean(double theta)"),
                integrates
                    ? null
                    : Member(
                        Says($"The canonical link {theta}({mu})", derived.CanonicalLink),
                        "NaturalParameter(double mu)"
                    ),
                Member(Says($"The variance function V({mu})", derived.VarianceFunction), "Variance(double mu)"),
                Member(Says($"The declared parameter {p}", derived.ParameterOfMean), "Parameter(double mu)"),
                Member(
                    integrates
                        ? "The unit deviance, which is integrated numerically"
                        : Says($"The unit deviance d({y}, {mu})", derived.UnitDeviance),
                    "UnitDeviance(double y, double mu)"
                ),
            ],
            "\n\n"
        );

        string Says(string what, Expr? formula) =>
            formula is null ? $"{what} {Solved}" : $"{what} = {family.Print(formula)}";
    }

    /// <summary>The symbols that must be given come first.</summary>
    private string Constructor()
    {
        DeclaredSymbol[] ordered =
        [
            .. family.Symbols.OrderBy(symbol => symbol.IsNuisance || symbol.Default is not null),
        ];
        IEnumerable<string> docs = ordered.Select(symbol =>
            $"/// <param name=\"{symbol.Name}\">In {Doc(symbol.Set.ToString())}. "
            + $"{(symbol.IsNuisance ? "A fit estimates it if it is null." : "Null if a column gives it.")}</param>\n"
        );
        IEnumerable<string> parameters = ordered.Select(symbol =>
            $"{TypeOf(symbol)} "
            + $"{Identifier(symbol.Name)}"
            + (
                symbol.IsNuisance ? " = null"
                : symbol.Default is null ? ""
                : $" = {(TypeOf(symbol) == "long?" ? symbol.Default : Literal(symbol.Default.Value()))}"
            )
        );
        return $$"""
            /// <summary>The {{family.Name}} family.</summary>
            {{string.Concat(docs)}}public {{family.Name}}Family({{string.Join(", ", parameters)}})
                : base(global::GlmDerive.Runtime.{{FormulasName}}.Definition, [{{string.Join(
                ", ",
                family.Symbols.Select(symbol => Identifier(symbol.Name))
            )}}])
            {
            }
            """;
    }

    private string Definition() =>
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
