using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a link's public class and its members of the library's <c>ILinkFormulas</c>.</summary>
internal sealed class LinkEmitter(LinkDerivation derived, string text)
{
    private static readonly Symbol Eta = LinkDeclaration.Eta;

    private readonly LinkDeclaration link = derived.Declaration;
    private readonly Simplifier simplifier = derived.Simplifier;

    private string FormulasName => link.Name + "LinkFormulas";

    public string Unit(string rootNamespace) =>
        CSharpText.Unit(
            rootNamespace,
            Class(),
            Braced(
                $"// What solvers need of the link.\nfile readonly struct {FormulasName} : "
                    + $"ILinkFormulas<{FormulasName}>",
                [
                    Definition(),
                    "public static (double Lower, double Upper) Means => "
                        + $"({Literal(link.Mean.Set.Lower.Value())}, {Literal(link.Mean.Set.Upper.Value())});",
                    "public static (double AtLower, double AtUpper) Predictors => "
                        + $"({Literal(derived.Predictors.AtLower)}, {Literal(derived.Predictors.AtUpper)});",
                    derived.Function is null
                        ? null
                        : $"{FormulasEmitter.Heading($"g({link.Mean.Name}), as above", "T Predictor<T>(T mu)")} =>\n"
                            + $"    {Qualified(rootNamespace, link.Name + "Link")}.PredictorFormula.At(mu, []);",
                    derived.Inverse is null ? null : At(derived.Inverse),
                ],
                "\n\n"
            )
        );

    private string Class() =>
        Braced(
            "/// <summary>"
                + $"{Doc(link.Summary.Length > 0 ? link.Summary : $"The {link.Name} link.")}</summary>\n"
                + $"public sealed class {link.Name}Link : global::GlmDerive.Link",
            [
                $$"""
                /// <summary>The link for a mean in {{Doc(link.Mean.Set.ToString())}}.</summary>
                public {{link.Name}}Link()
                    : base(global::GlmDerive.Runtime.{{FormulasName}}.Definition)
                {
                }
                """,
                Member(
                    "Predictor",
                    "mu",
                    link.Mean.Symbol,
                    $"The linear predictor g({link.Mean.Name})",
                    derived.Function,
                    derived.Function
                ),
                Member(
                    "Mean",
                    "eta",
                    Eta,
                    "The mean",
                    derived.Inverse,
                    derived.Inverse is null ? null : simplifier.Simplify(derived.Inverse)
                ),
                Member(
                    "MeanSlope",
                    "eta",
                    Eta,
                    "The mean's derivative",
                    derived.Inverse is null ? null : simplifier.Simplify(derived.Inverse.Derivative(Eta)),
                    derived.Inverse is null
                        ? null
                        : simplifier.Factor(simplifier.Simplify(derived.Inverse).Derivative(Eta))
                ),
            ],
            "\n\n"
        );

    private string Member(string name, string argument, Symbol variable, string what, Expr? shown, Expr? computed) =>
        ScalarMember.Write(
            name,
            [argument],
            Says(what, shown),
            computed is null ? null : new StableForms(variable, simplifier.Assumptions).Lower(computed),
            variable,
            []
        );

    private string Says(string what, Expr? formula) =>
        formula is null
            ? what + " has no closed form, and is solved numerically"
            : Equation(what, BookForm.Of(formula, simplifier.Assumptions).ToString());

    private string Definition() =>
        Braced(
            $"public static LinkDefinition Definition {{ get; }} = new LinkDefinition<{FormulasName}>",
            [
                $"Name = {Literal(derived.TypedName)},",
                link.Summary.Length == 0 ? null : $"Summary = {Literal(link.Summary)},",
                LinkDerivation.KeyOf(derived.Function, link.Mean.Symbol) is { } key
                    ? $"Formula = {Literal(key)},"
                    : null,
                $"Declaration = {LinesLiteral(text)},",
            ]
        ) + ";";

    /// <summary>
    /// 1 − μ and the logarithms are simplified as formulas, so that neither tail is found by subtraction.
    /// </summary>
    private string At(Expr inverse)
    {
        var stable = new StableForms(Eta, simplifier.Assumptions);
        Expr mean = simplifier.Simplify(inverse),
            slope = simplifier.Factor(mean.Derivative(Eta)),
            complement = simplifier.Simplify(1 - mean);
        (Expr logSlope, Expr complementSlope) = (
            simplifier.Factor(slope / mean),
            simplifier.Factor(-slope / complement)
        );
        string mu = link.Mean.Name;
        Output[] always =
        [
            new("Value", stable.Lower(mean), Says(mu, mean)),
            new("Slope", stable.Lower(slope), Says($"{mu}'", slope)),
        ];
        Output[] bend =
        [
            new("Bend", stable.Lower(simplifier.Simplify(slope.RelativeDerivative(Eta))), $"{mu}''/{mu}'"),
        ];
        Output[] log =
        [
            new("Log", Log(mean), $"ln({mu})"),
            new("LogSlope", stable.Lower(logSlope), Says($"ln({mu})'", logSlope)),
        ];
        Output[] logCurvature = [new("LogCurvature", Curvature(logSlope), $"ln({mu})''")];
        Output[] rest =
        [
            new("Complement", stable.Lower(complement), Says($"1 - {mu}", complement)),
            new("LogComplement", Log(complement), $"ln(1 - {mu})"),
            new("LogComplementSlope", stable.Lower(complementSlope), Says($"ln(1 - {mu})'", complementSlope)),
        ];
        Output[] restCurvature = [new("LogComplementCurvature", Curvature(complementSlope), $"ln(1 - {mu})''")];
        string heading = FormulasEmitter.Heading(
            "The mean, and the parts of it that a family asks for. A prime is a derivative by eta.",
            "void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)"
        );
        return new CSharpMethod(heading, CSharpMethod.Argument(Eta, "eta"), []).Assigning(
            [.. always, .. bend, .. log, .. logCurvature, .. rest, .. restCurvature],
            Arrange,
            member => "point." + member,
            part => $"(parts & LinkParts.{part}) != 0"
        );

        void Arrange(AssignmentList list)
        {
            list.Share(new[] { always, log, rest }.Select(outputs => outputs.Select(output => output.Formula)));
            WithCurvature(always, bend);
            list.OnRequest("Log", () => WithCurvature(log, logCurvature));
            list.OnRequest("Complement", () => WithCurvature(rest, restCurvature));

            void WithCurvature(Output[] first, Output[] second)
            {
                list.Assign(first);
                list.OnRequest("Curvature", () => list.Assign(second));
            }
        }

        // Where the sign is not proved, a family that asks for the logarithm keeps η where it is positive.
        Expr Log(Expr value) =>
            stable.LowerGathered(
                simplifier.Assumptions.SignOf(value) > 0 ? simplifier.Split(Expr.Ln(value)) : Expr.Ln(value)
            );

        Expr Curvature(Expr logSlope) =>
            logSlope.IsConstant
                ? 0
                : Primitives.Whole.Of(stable.Lower(logSlope))
                    * stable.Lower(simplifier.Simplify(logSlope.RelativeDerivative(Eta)));
    }
}
