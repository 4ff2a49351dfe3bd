using GlmDerive.Designs.Bases;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Decides what kind of variable an expression is: a number, a basis or a factor.</summary>
internal sealed class VariableCompiler(TermContext context)
{
    private const int Cubic = 3;

    private ConstantReader Constants => context.Constants;

    public Variable Compile(Syntax syntax, string label)
    {
        switch (syntax)
        {
            case NameSyntax name when context.IsTextColumn(name):
                return new Factor(label, context.Labels(name)) { IsImplicit = true };
            case BracketSyntax bracket:
                return Compile(bracket.Inner, label);
            case DefinedSyntax defined:
                return context.Inside(defined, value => Compile(value, label));
            case CallSyntax { Function: "I" } call:
                return Compile(context.Arguments(call, "x")["x"], label);
            case CallSyntax { Function: "poly" } call:
                return CompilePolynomial(call, label);
            case CallSyntax { Function: "ns" } call:
                return CompileNaturalSpline(call, label);
            case CallSyntax { Function: "bs" } call:
                return CompileBSpline(call, label);
            case CallSyntax when context.Factors.IsCategorical(syntax):
                return context.Factors.Compile(syntax, label);
            default:
                var quantity = context.Quantities.Compile(syntax);
                return quantity.IsLogical
                    ? new Factor(label, new LogicalLabels(quantity))
                    : new NumericVariable(label, quantity);
        }
    }

    private NumericVariable CompilePolynomial(CallSyntax call, string label)
    {
        var arguments = context.Arguments(call, "x", "degree", "raw");
        var x = context.Quantities.Compile(arguments["x"]);
        var degree = arguments.Optional("degree") is { } given ? Constants.Whole(given, 1, DataLimits.Degree) : 1;
        return new NumericVariable(
            label,
            x,
            Constants.Flag(arguments.Optional("raw"), false)
                ? new PowerBasis(degree)
                : context.Learn(new OrthogonalPolynomials(context.Key(call, label), x, degree))
        );
    }

    private NumericVariable CompileNaturalSpline(CallSyntax call, string label)
    {
        var arguments = context.Arguments(call, "x", "df", "knots", "Boundary.knots");
        var x = context.Quantities.Compile(arguments["x"]);
        return new NumericVariable(label, x, new NaturalSpline(LearnKnots(context.Key(call, label), x, arguments, 1)));
    }

    private NumericVariable CompileBSpline(CallSyntax call, string label)
    {
        context.NeedsVersion2 = true;
        var arguments = context.Arguments(call, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
        var x = context.Quantities.Compile(arguments["x"]);
        var degree = arguments.Optional("degree") is { } given ? Constants.Whole(given, 1, DataLimits.Degree) : Cubic;
        var spansIntercept = Constants.Flag(arguments.Optional("intercept"), false);
        var knots = LearnKnots(context.Key(call, label), x, arguments, degree + (spansIntercept ? 1 : 0));
        return new NumericVariable(label, x, new BSpline(knots, degree, spansIntercept));
    }

    /// <summary>A spline has <paramref name="leastColumns"/>, and one more for each interior knot.</summary>
    private SplineKnots LearnKnots(string key, Quantity x, CallArguments arguments, int leastColumns)
    {
        var (knots, boundary) = (
            Knots("knots", 0, DataLimits.SplineColumns - leastColumns),
            Knots("Boundary.knots", 2, 2)
        );
        var count =
            knots?.Length
            ?? (
                arguments.Optional("df") is { } df
                    ? Constants.Whole(df, leastColumns, DataLimits.SplineColumns) - leastColumns
                    : 0
            );
        return context.Learn(new SplineKnots(key, x, count, knots, boundary));

        Quantity[]? Knots(string parameter, int fewest, int most)
        {
            if (arguments.Optional(parameter) is not { } syntax)
            {
                return null;
            }

            var values = Constants.Series(syntax);
            var areFinite = values.All(knot => knot.Stage > 0 || double.IsFinite(knot.Value()));
            return values.Length >= fewest && values.Length <= most && areFinite
                ? values
                : throw context.Refuse(
                    syntax,
                    $"{parameter} must be {(fewest == most ? "" : "at most ")}{most} finite numbers."
                );
        }
    }
}
