using GlmDerive.Designs.Bases;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Decides what kind of variable an expression is: a number, a basis or a factor.</summary>
internal sealed class VariableCompiler(Formula formula, QuantityCompiler quantities)
{
    private SourceText Source => formula.Source;

    private ConstantReader Constants => quantities.Constants;

    public Variable Compile(Syntax syntax, string label)
    {
        switch (syntax)
        {
            case BracketSyntax bracket:
                return Compile(bracket.Inner, label);
            case NameSyntax when quantities.IsTextColumn(syntax):
                return new Factor(label, quantities.Labels(syntax)) { IsImplicit = true };
            case CallSyntax { Function: "I" } call:
                return Compile(new CallArguments(call, Source, "x")["x"], label);
            case CallSyntax { Function: "factor" or "as.factor" } call:
                return CompileFactor(new CallArguments(call, Source, "x", "levels", "labels"), label);
            case CallSyntax { Function: "relevel" } call:
                return CompileRelevel(new CallArguments(call, Source, "x", "ref"), label);
            case CallSyntax { Function: "cut" } call:
                return new Factor(label, CompileCut(call));
            case CallSyntax { Function: "poly" } call:
                return CompilePolynomial(new CallArguments(call, Source, "x", "degree", "raw"), label);
            case CallSyntax { Function: "ns" } call:
                return CompileSpline(new CallArguments(call, Source, "x", "df", "knots", "Boundary.knots"), label);
            default:
                var quantity = quantities.Compile(syntax);
                return quantity.Inputs.Length == 0
                        ? throw Source.Refuse(
                            syntax.Position,
                            "This is the same in every row, since it uses no column. Check the spelling of its names."
                        )
                    : quantity.IsLogical ? new Factor(label, new LogicalLabels(quantity))
                    : new NumericVariable(label, quantity);
        }
    }

    public NumericVariable CompileNumber(Syntax syntax) => new(formula.Label(syntax), quantities.Compile(syntax));

    private Factor AsFactor(Syntax syntax, string label) =>
        syntax is CallSyntax { Function: "factor" or "as.factor" or "relevel" or "cut" }
            ? (Factor)Compile(syntax, label)
            : new Factor(label, quantities.Labels(syntax));

    private Factor CompileFactor(CallArguments arguments, string label)
    {
        var factor = AsFactor(arguments["x"], label);
        factor.IsImplicit = false;
        if (arguments.Optional("levels") is { } given)
        {
            var levels = Constants.Texts(given);
            factor.GivenLevels =
                levels.Distinct().Count() == levels.Length
                    ? new LevelIndex(levels)
                    : throw Source.Refuse(given.Position, "A level is given twice.");
            factor.References.Clear();
        }

        if (arguments.Optional("labels") is not { } named)
        {
            return factor;
        }

        var labels = Constants.Texts(named);
        return labels.Length == factor.GivenLevels?.Levels.Length
            ? new Factor(label, new RenamedLabels(factor, labels))
            : throw Source.Refuse(
                named.Position,
                "Give the levels too, and one label for each, as in factor(x, "
                    + "levels = c(1, 2), labels = c(\"low\", \"high\"))."
            );
    }

    private Factor CompileRelevel(CallArguments arguments, string label)
    {
        var (x, reference) = (arguments["x"], arguments["ref"]);
        var factor = AsFactor(x, label);
        factor.IsImplicit |= quantities.IsTextColumn(x);
        if (reference is TextSyntax or LogicalSyntax)
        {
            factor.References.Add((Constants.Texts(reference)[0], 0));
        }
        else if (x is CallSyntax || factor.IsImplicit)
        {
            factor.References.Add((null, Constants.Whole(reference, 1, DataLimits.Levels)));
        }
        else
        {
            throw Source.Refuse(
                reference.Position,
                "A number could be a level or its position. Put the level in quotes, as in ref = \"2\"."
            );
        }

        return factor;
    }

    private IntervalLabels CompileCut(CallSyntax call)
    {
        var arguments = new CallArguments(call, Source, "x", "breaks", "labels", "include.lowest", "right", "dig.lab");
        var x = quantities.Compile(arguments["x"]);
        double[] edges = [.. Constants.Numbers(arguments["breaks"]).Order()];
        if (edges.Length == 0 || edges.Distinct().Count() < edges.Length)
        {
            throw Source.Refuse(
                arguments["breaks"].Position,
                "The breaks must be distinct numbers, as in c(0, 25, 60, Inf)."
            );
        }

        var intervals =
            edges.Length > 1 ? edges.Length - 1 : Constants.Whole(arguments["breaks"], 2, DataLimits.Levels);
        var range =
            edges.Length > 1 ? null : quantities.Learn(new SummaryLearner(formula.Label(call), x, "min", "max"));
        var labels = arguments.Optional("labels") is { } given ? Constants.Texts(given) : null;
        if (labels is not null && labels.Length != intervals)
        {
            throw Source.Refuse(arguments["labels"].Position, $"Give one label for each of the {intervals} intervals.");
        }

        var breaks = new Lazy<double[]>(() =>
            range is null ? edges : IntervalLabels.EvenBreaks(range.Values[0][0], range.Values[1][0], intervals)
        );
        return new IntervalLabels(x, range?.Stage ?? x.Stage, breaks)
        {
            GivenLabels = labels,
            ClosedOnRight = Constants.Flag(arguments.Optional("right"), true),
            IncludesEnd = Constants.Flag(arguments.Optional("include.lowest"), false),
            Digits = arguments.Optional("dig.lab") is { } digits ? Constants.Whole(digits, 1, RText.Digits) : 3,
        };
    }

    private NumericVariable CompilePolynomial(CallArguments arguments, string label)
    {
        var x = quantities.Compile(arguments["x"]);
        var degree = arguments.Optional("degree") is { } given ? Constants.Whole(given, 1, DataLimits.Degree) : 1;
        return new NumericVariable(
            label,
            x,
            Constants.Flag(arguments.Optional("raw"), false)
                ? new PowerBasis(degree)
                : quantities.Learn(new OrthogonalPolynomials(label, x, degree))
        );
    }

    private NumericVariable CompileSpline(CallArguments arguments, string label)
    {
        var x = quantities.Compile(arguments["x"]);
        var (knots, boundary) = (Knots("knots", 0, DataLimits.SplineColumns - 1), Knots("Boundary.knots", 2, 2));
        var count =
            knots?.Length
            ?? (arguments.Optional("df") is { } df ? Constants.Whole(df, 1, DataLimits.SplineColumns) - 1 : 0);
        return new NumericVariable(
            label,
            x,
            new NaturalSpline(quantities.Learn(new SplineKnots(label, x, count, knots, boundary)))
        );

        double[]? Knots(string parameter, int fewest, int most) =>
            arguments.Optional(parameter) is not { } syntax ? null
            : Constants.Numbers(syntax) is var values
            && values.Length >= fewest
            && values.Length <= most
            && values.All(double.IsFinite)
                ? [.. values.Order()]
            : throw Source.Refuse(
                syntax.Position,
                $"{parameter} must be {(fewest == most ? "" : "at most ")}{most} finite numbers."
            );
    }
}
