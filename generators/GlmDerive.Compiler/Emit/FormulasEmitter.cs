using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes a family's members of the library's <c>IFamilyFormulas</c>. It leaves out those whose defaults are right.
/// </summary>
internal sealed class FormulasEmitter(FamilyDerivation derived)
{
    private const string Symbols = "ReadOnlySpan<T> symbols";
    private const string Constraint = " where T : struct, IReal<T>";

    private readonly FamilyDeclaration family = derived.Declaration;
    private readonly Dictionary<Expr, string> fetched = derived
        .Declaration.Symbols.Select((symbol, index) => (symbol, index))
        .ToDictionary(pair => (Expr)pair.symbol.Symbol, pair => $"symbols[{pair.index}]");

    public IEnumerable<string?> Members()
    {
        (Symbol y, Symbol p, Symbol mu, Symbol observed) = (
            family.Response.Symbol,
            family.Parameter.Symbol,
            derived.Mu,
            Deviances.Observed
        );
        (Coordinate exact, Coordinate? inTheta, Coordinate? inMean) = (
            derived.InParameter,
            derived.InTheta,
            derived.InMean
        );
        bool parameterIsMean = exact.Mean == p && inMean is not null;
        RowKernel? atMean = inMean is null ? null : RowKernel.ThroughLink(derived, inMean),
            atParameter = parameterIsMean ? null : RowKernel.ThroughLink(derived, exact);
        Symbol? nuisance = family.Symbols.FirstOrDefault(symbol => symbol.IsNuisance)?.Symbol;
        return
        [
            inTheta is null ? null : "public static bool HasCumulant => true;",
            derived.CanonicalFactor == 1
                ? null
                : $"public static double CanonicalFactor => {Literal(derived.CanonicalFactor.ToDouble())};",
            Parts("MeanParts", atMean),
            Parts("ParameterParts", atParameter),
            Set("Support", family.Response.Set),
            Set("ParameterSet", family.Parameter.Set),
            SymbolSets(),
            Set("MeanRange", derived.MeanRange),
            Set("ThetaRange", derived.ThetaRange),
            Formula("Statistic", y, "y", derived.Statistic == y ? null : derived.Statistic),
            Formula("BaseMeasure", y, "y", derived.BaseMeasure == 0 ? null : derived.BaseMeasure),
            Formula(
                "Scale",
                null,
                "",
                derived.Scale / (derived.Dispersion?.Factor ?? 1) is var scale && scale != 1 ? scale : null
            ),
            Formula("Dispersion", nuisance, "nuisance", derived.Dispersion?.Factor, hasSymbols: false),
            Formula("Nuisance", ScaleSplit.Phi, "dispersion", derived.Dispersion?.Inverse, hasSymbols: false),
            Formula("ThetaOfParameter", p, "parameter", parameterIsMean ? null : exact.Theta),
            Formula("ParameterOfTheta", derived.Theta, "theta", inTheta?.Parameter),
            Formula("ParameterOfMean", mu, "mu", inMean?.Parameter),
            Formula("NaturalParameter", mu, "mu", inMean is null ? null : inMean.Theta ?? 0),
            Formula("Variance", mu, "mu", derived.VarianceFunction),
            inTheta is null
                ? null
                : Kernel("AtTheta", "T theta", RowKernel.InTheta(derived), new() { [derived.Theta] = "theta" }),
            atMean is null ? null : Kernel("AtMean", "in LinkPoint<T> mu", atMean, PointNames(mu, "mu")),
            atParameter is null
                ? null
                : Kernel("AtParameter", "in LinkPoint<T> parameter", atParameter, PointNames(p, "parameter")),
            Formula(
                "Saturated",
                observed,
                "statistic",
                inMean is null ? null
                    : inMean.Theta is null ? 0
                    : Deviances.Saturated(inMean),
                gathered: true
            ),
            Formula("SaturatedBelow", observed, "statistic", derived.Edges.Below),
            Formula("SaturatedAbove", observed, "statistic", derived.Edges.Above),
            DevianceAsSquare(),
            Formula("SaturatedDensity", y, "y, T _", Deviances.SaturatedDensity(derived)),
        ];
    }

    /// <summary>An expression-bodied method if it needs no locals.</summary>
    public static string Method(string signature, string locals, string result) =>
        locals.Length == 0
            ? $"public static {signature}{Constraint} =>\n{Indent(result)};"
            : Method(signature, [locals, $"return {result};"]);

    public static string Method(string signature, IEnumerable<string?> statements) =>
        Braced($"public static {signature}{Constraint}", statements);

    private static string? Parts(string name, RowKernel? kernel) =>
        kernel is null
            ? null
            : $"public static LinkParts {name} => "
                + $"{string.Join(" | ", kernel.Parts.DefaultIfEmpty("None").Select(part => "LinkParts." + part))};";

    private static Dictionary<Expr, string> PointNames(Symbol variable, string point) =>
        new(LinkPoint.Members.ToDictionary(member => (Expr)member, member => point + member.Name))
        {
            [variable] = point + ".Value",
        };

    private static string Bounds(DeclaredSet set, MethodBody body)
    {
        string[] settings =
        [
            .. new[]
            {
                set.IncludesLower ? "IncludesLower = true" : null,
                set.IncludesUpper ? "IncludesUpper = true" : null,
                set.Step is null ? null : $"Step = {body.Write(set.Step)}",
            }.OfType<string>(),
        ];
        return $"new({body.Write(set.Lower)}, {body.Write(set.Upper)})"
            + (settings.Length == 0 ? "" : $" {{ {string.Join(", ", settings)} }}");
    }

    private static IEnumerable<Expr> Formulas(DeclaredSet set) =>
        new[] { set.Lower, set.Upper, set.Step }.OfType<Expr>();

    private StableForms Stable(Symbol? variable) =>
        new(variable ?? family.Parameter.Symbol, derived.Simplifier.Assumptions);

    private DeclaredSet Lower(DeclaredSet set) =>
        set with
        {
            Lower = Stable(null).Lower(set.Lower),
            Upper = Stable(null).Lower(set.Upper),
            Step = set.Step is null ? null : Stable(null).Lower(set.Step),
        };

    private string Set(string name, DeclaredSet set)
    {
        set = Lower(set);
        var body = new MethodBody(Formulas(set), [], fetched);
        string bounds = Bounds(set, body);
        return Method($"Bounds<T> {name}<T>({Symbols})", body.TakeLocals(), bounds);
    }

    private string? SymbolSets()
    {
        DeclaredSet[] sets = [.. family.Symbols.Select(symbol => Lower(symbol.Set))];
        var body = new MethodBody(sets.SelectMany(Formulas), [], fetched);
        string[] arms =
        [
            .. sets.Select((set, index) => $"{(index == sets.Length - 1 ? "_" : index)} => {Bounds(set, body)},"),
        ];
        return sets.Length == 0
            ? null
            : Method(
                $"Bounds<T> SymbolSet<T>(int symbol, {Symbols})",
                body.TakeLocals(),
                sets.Length == 1 ? Bounds(sets[0], body) : Braced("symbol switch", arms)
            );
    }

    private string? Formula(
        string name,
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

        formula = gathered ? Stable(variable).LowerGathered(formula) : Stable(variable).Lower(formula);
        var body = new MethodBody(
            [formula],
            variable is null ? [] : new() { [variable] = argument.Split(',')[0] },
            hasSymbols ? fetched : []
        );
        string result = body.Write(formula);
        return Method(
            $"T {name}<T>("
                + string.Join(
                    ", ",
                    new[] { variable is null ? null : "T " + argument, hasSymbols ? Symbols : null }.OfType<string>()
                )
                + ")",
            body.TakeLocals(),
            result
        );
    }

    private string Kernel(string name, string argument, RowKernel kernel, Dictionary<Expr, string> given)
    {
        given[Deviances.Observed] = "statistic";
        var body = new MethodBody(kernel.First.Concat(kernel.Second).Select(term => term.Formula), given, fetched);
        string[] first = Settings(kernel.First),
            second = Settings(kernel.Second);

        // Inlined into an iteration, a kernel would use up the JIT's budget before its own operators were.
        string apart = derived.InMean is null
            ? "[global::System.Runtime.CompilerServices.MethodImpl("
                + "global::System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]\n"
            : "";
        return apart
            + Method(
                $"void {name}<T>(T statistic, {argument}, {Symbols}, bool curved, ref RowTerms<T> terms)",
                [.. first, Braced("if (curved)", second)]
            );

        string[] Settings((string Member, Expr Formula)[] terms) => body.Assignments("terms", terms);
    }

    /// <summary>For a family whose deviance is a multiple of the squared residual.</summary>
    private string? DevianceAsSquare()
    {
        if (Deviances.AsSquare(derived) is not { } square)
        {
            return null;
        }

        Expr deviance = Stable(derived.Mu).Lower(square);
        var body = new MethodBody(
            [deviance],
            new()
            {
                [Deviances.Observed] = "statistic",
                [Deviances.Residual] = "terms.Residual",
                [derived.Mu] = "terms.Mean",
            },
            fetched
        );
        string result = body.Write(deviance);
        return Method($"T UnitDeviance<T>(T statistic, in RowTerms<T> terms, {Symbols})", body.TakeLocals(), result);
    }
}
