using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes a distribution's public class: each typed member, and beneath it the formulas that it runs.
/// </summary>
/// <param name="derived">The distribution.</param>
/// <param name="text">Its file.</param>
/// <param name="links">The code of the links that it names.</param>
internal sealed class DistributionEmitter(DistributionDerivation derived, string text, IReadOnlyList<string> links)
{
    private const string Computed = "has no closed form, and is found by quadrature or summation";

    private readonly DistributionDeclaration declared = derived.Declaration;
    private readonly DeclaredSymbol[] symbols = [.. derived.Declaration.Parameters, .. derived.Declaration.Known];

    private string ClassName => declared.Name + "Distribution";

    public string Unit(string rootNamespace)
    {
        var density = new DensityEmitter(derived, symbols);
        string y = declared.Response.Name,
            q = declared.Declares("q") ? "probability" + (declared.Declares("probability") ? "_" : "") : "q";
        string gradient = string.Join(
            "; ",
            declared.Parameters.Select(
                (parameter, k) => Says($"d/d{parameter.Name}", derived.Score.ElementAtOrDefault(k))
            )
        );
        string?[] members =
        [
            Definition(),
            Constructor.Write(
                ClassName,
                $"The {declared.Name} distribution",
                "Derivation",
                symbols,
                symbol => declared.Parameters.Contains(symbol)
            ),
            Member("double", "Density", y, $"f({y}), the exponential of the log density"),
            Member("double", "LogDensity", y, Says($"ln f({y})", derived.LogDensity)),
            Member("double[]", "Score", y, $"The derivatives of ln f({y}) by the parameters: {gradient}"),
            Member("double[,]", "Hessian", y, $"The second derivatives of ln f({y}) by the parameters"),
            Formulas(density.Density),
            Member("double", "Cdf", y, Says($"P(Y <= {y})", density.Cdf.Length == 0 ? null : derived.Cdf)),
            Formulas(density.Cdf),
            Member(
                "double",
                "Survival",
                y,
                Says($"P(Y > {y})", density.Survival.Length == 0 ? null : derived.Survival)
            ),
            Formulas(density.Survival),
            Member(
                "double",
                "Quantile",
                q,
                $"The least {y} with P(Y <= {y}) >= {q}, which is solved from the nearer tail"
            ),
            Member(
                "double",
                "Mean",
                null,
                density.Mean.Length == 0 ? $"E[Y] {Computed}" : DensityEmitter.Describe("E[Y]", derived.Mean!, declared)
            ),
            Formulas(density.Mean),
            Member(
                "double",
                "Variance",
                null,
                density.Variance.Length == 0
                    ? $"Var[Y] {Computed}"
                    : DensityEmitter.Describe("Var[Y]", derived.Variance!, declared)
            ),
            Formulas(density.Variance),
            Braced($"private sealed partial class Formulas() : {density.Base}", density.Sets, "\n\n"),
        ];
        return InNamespace(
                rootNamespace,
                Braced($"{Docs()}\npublic sealed class {ClassName} : global::GlmDerive.Distribution", members, "\n\n")
            ) + "\n";
    }

    private static string? Formulas(string[] methods) =>
        methods.Length == 0 ? null : Braced("private sealed partial class Formulas", methods, "\n\n");

    private string Says(string what, Expr? formula) =>
        formula is null ? $"{what} {Computed}" : Equation(what, declared.Print(formula));

    private string Docs()
    {
        string y = declared.Response.Name;
        string?[] facts =
        [
            $"f({y}) {(declared.IsProportional ? "is proportional to" : "=")} "
                + $"{declared.Print(declared.Formula)}, for {y} in {declared.Response.Set}"
                + (declared.Where is null ? "." : $" where {declared.Print(declared.Where)}."),
            .. declared.Masses.Select(mass =>
                $"P(Y = {declared.Print(mass.At)}) = {declared.Print(mass.Probability)}."
            ),
            "An instance serves a fit, which estimates the parameters that it leaves null. With every symbol "
                + "set, it has each member below without those arguments, and vector kernels too.",
        ];
        return ClassComment(
            declared.Summary.Length > 0 ? declared.Summary : $"The {declared.Name} distribution.",
            facts!
        );
    }

    private string Member(string type, string name, string? argument, string summary)
    {
        IEnumerable<string> typed = symbols.Select(symbol => $"{Constructor.TypeOf(symbol)} {Identifier(symbol.Name)}");
        string values = string.Join(
                ", ",
                symbols.Select(symbol => $"{Identifier(symbol.Name)}: {Identifier(symbol.Name)}")
            ),
            passed = argument is null ? "" : Identifier(argument);
        string arguments = string.Join(", ", argument is null ? typed : typed.Prepend("double " + passed));
        return $"{DocComment("summary", summary + ".")}\n"
            + $"{Wrapped($"public static {type} {name}({arguments}) =>")}\n"
            + Indent(Wrapped($"new {ClassName}({values}).{name}({passed});"));
    }

    private string Entry(DeclaredSymbol symbol) =>
        $"({Literal(symbol.Name)}, IsParameter: {(declared.Parameters.Contains(symbol) ? "true" : "false")}),";

    private string Definition() =>
        Braced(
            "private static readonly Runtime::DistributionDefinition Derivation = new()",
            [
                $"Name = {Literal(declared.Name)},",
                declared.Summary.Length == 0 ? null : $"Summary = {Literal(declared.Summary)},",
                declared.Aliases.Count == 0
                    ? null
                    : $"Aliases = [{string.Join(", ", declared.Aliases.Select(Literal))}],",
                $"Response = {Literal(declared.Response.Name)},",
                "Symbols =\n[\n" + $"{Indent(string.Join("\n", symbols.Select(Entry)))}\n" + "],",
                links.Count == 0
                    ? null
                    : $"Links =\n[\n{Indent(string.Join("\n", links.Select(link => link + ",")))}\n],",
                "Formulas = new Formulas(),",
                $"Declaration = {LinesLiteral(text)},",
            ]
        ) + ";";
}
