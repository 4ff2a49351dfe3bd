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
                $"file readonly struct {FormulasName} : ILinkFormulas<{FormulasName}>",
                [
                    Definition(),
                    "public static (double Lower, double Upper) Means => "
                        + $"({Literal(link.Mean.Set.Lower.Value())}, {Literal(link.Mean.Set.Upper.Value())});",
                    "public static (double AtLower, double AtUpper) Predictors => "
                        + $"({Literal(derived.Predictors.AtLower)}, {Literal(derived.Predictors.AtUpper)});",
                    derived.Function is null ? null : Predictor(derived.Function),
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
                FamilyEmitter.Member(
                    Says($"The linear predictor g({link.Mean.Name})", derived.Function),
                    "Predictor(double mu)"
                ),
                FamilyEmitter.Member(Says("The mean", derived.Inverse), "Mean(double eta)"),
                FamilyEmitter.Member(
                    Says(
                        "The mean's derivative",
                        derived.Inverse is null ? null : simplifier.Simplify(derived.Inverse.Derivative(Eta))
                    ),
                    "MeanSlope(double eta)"
                ),
            ],
            "\n\n"
        );

    private string Says(string what, Expr? formula) =>
        formula is null
            ? what + " has no closed form, and is solved numerically"
            : $"{what} = {BookForm.Of(formula, simplifier.Assumptions)}";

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

    private string Predictor(Expr function)
    {
        function = new StableForms(link.Mean.Symbol, simplifier.Assumptions).Lower(function);
        var body = new MethodBody([function], new() { [link.Mean.Symbol] = "mu" }, new Dictionary<Expr, string>());
        string result = body.Write(function);
        return FormulasEmitter.Method("T Predictor<T>(T mu)", body.TakeLocals(), result);
    }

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
        (string, Expr Formula)[] always = [("Value", stable.Lower(mean)), ("Slope", stable.Lower(slope))],
            bend = [("Bend", stable.Lower(simplifier.Simplify(slope.RelativeDerivative(Eta))))];
        (string, Expr Formula)[] log = [("Log", Log(mean)), ("LogSlope", stable.Lower(logSlope))],
            logCurvature = [("LogCurvature", Curvature(logSlope))];
        (string, Expr Formula)[] rest =
        [
            ("Complement", stable.Lower(complement)),
            ("LogComplement", Log(complement)),
            ("LogComplementSlope", stable.Lower(complementSlope)),
        ];
        (string, Expr Formula)[] restCurvature = [("LogComplementCurvature", Curvature(complementSlope))];
        var body = new MethodBody(
            new[] { always, bend, log, logCurvature, rest, restCurvature }.SelectMany(terms =>
                terms.Select(term => term.Formula)
            ),
            new() { [Eta] = "eta" },
            new Dictionary<Expr, string>()
        );
        body.Share(new[] { always, log, rest }.Select(terms => terms.Select(term => term.Formula)));
        return FormulasEmitter.Method(
            "void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)",
            [
                .. body.Assignments("point", always),
                Part("Curvature", bend) + "\n",
                Part("Log", log, logCurvature) + "\n",
                Part("Complement", rest, restCurvature),
            ]
        );

        string Part(string name, (string, Expr)[] terms, (string, Expr)[]? curvature = null) =>
            body.Block(
                $"if ((parts & LinkParts.{name}) != 0)",
                () => [.. body.Assignments("point", terms), curvature is null ? "" : Part("Curvature", curvature)]
            );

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
