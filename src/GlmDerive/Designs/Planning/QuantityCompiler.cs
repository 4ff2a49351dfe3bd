using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Turns arithmetic in columns into quantities.</summary>
internal sealed class QuantityCompiler(TermContext context)
{
    /// <summary>The functions that are not of one number, for suggestions.</summary>
    private const string SpecialForms =
        "I factor relevel cut ordered C interaction lump poly ns bs s te scale offset cbind Surv ifelse is.na "
        + "pmin pmax mean median quantile sd var min max as.numeric as.Date";

    private ConstantReader Constants => context.Constants;

    public Quantity Compile(Syntax syntax) =>
        syntax switch
        {
            NameSyntax { Name: "pi" } when !context.Scope.IsColumn("pi") => new ConstantQuantity(Math.PI),
            NameSyntax { Name: "T" or "F" } name when !context.Scope.IsColumn(name.Name) => Logical(
                name.Name == "T" ? 1 : 0
            ),
            NameSyntax when context.IsMissingConstant(syntax) => Logical(double.NaN),
            NameSyntax name => context.Numbers(new DesignInput(context.Column(name), AsNumbers: true)),
            DefinedSyntax defined
                when FactorCompiler.IsFactorCall(TermContext.Bare(defined)) || context.Factors.IsTextChoice(defined) =>
                throw context.Refuse(
                    syntax,
                    $"{CellText.Quote(defined.Definition.Name)} has levels, not numbers. "
                        + "Use it as a term, or compare it with == or %in%."
                ),
            DefinedSyntax defined => context.Inside(defined, Compile),
            NumberSyntax number => new ConstantQuantity(number.Value),
            LogicalSyntax logical => Logical(logical.Value ? 1 : 0),
            BracketSyntax bracket => Compile(bracket.Inner),
            UnarySyntax { Operator: "!" } not => new ChainQuantity(Compile(not.Operand), "==", new ConstantQuantity(0))
            {
                IsLogical = true,
            },
            UnarySyntax sign => new ChainQuantity(new ConstantQuantity(0), sign.Operator, Compile(sign.Operand)),
            ChainSyntax chain => CompileChain(chain),
            CallSyntax call => CompileCall(call),
            TextSyntax => throw context.Refuse(
                syntax,
                "Text can only be compared, with ==, != or %in%, or be a date beside as.Date(). "
                    + "A column's name takes backticks, not quotes."
            ),
            _ => throw context.Refuse(
                syntax,
                "'.' stands for the other columns only among the terms. Name a column here."
            ),
        };

    /// <summary>The numbers of <c>median</c> or <c>quantile</c>.</summary>
    public Quantity[] CompileQuantiles(CallSyntax call)
    {
        var isMedian = call.Function == "median";
        var arguments = isMedian ? SummaryArguments(call) : context.Arguments(call, "x", "probs", "na.rm", "names");
        double[] probabilities =
            isMedian ? [0.5]
            : arguments.Optional("probs") is { } given ? Constants.Numbers(given)
            : [0, 0.25, 0.5, 0.75, 1];
        if (
            probabilities.Length is 0 or > DataLimits.SplineColumns
            || probabilities.Any(probability => probability is < 0 or > 1)
        )
        {
            throw context.Refuse(
                arguments["probs"],
                $"Give from 1 to {DataLimits.SplineColumns} probabilities between 0 and 1, as in c(0.25, 0.75)."
            );
        }

        context.NeedsVersion2 = true;
        var learner = context.Learn(new QuantileLearner(context.Key(call), Compile(arguments["x"]), probabilities));
        return [.. probabilities.Select((_, i) => new LearntQuantity(learner, 0, i))];
    }

    private static ConstantQuantity Logical(double value) => new(value) { IsLogical = true };

    private static bool IsDate(Syntax syntax) => TermContext.Bare(syntax) is CallSyntax { Function: "as.Date" };

    private static Quantity Function(string name, Quantity argument) =>
        name switch
        {
            "log" or "ln" => new VectorFunctionQuantity<VectorLog>(argument),
            "exp" => new VectorFunctionQuantity<VectorExp>(argument),
            "sqrt" => new VectorFunctionQuantity<VectorSqrt>(argument),
            _ => new FunctionQuantity(name, argument),
        };

    /// <summary>What to write in place of a function that people bring from R or Python.</summary>
    private static string? Substitute(string function) =>
        function switch
        {
            "as.character" => "For a categorical term write factor(x).",
            "paste" or "paste0" => "To cross factors write interaction(a, b).",
            "rcs" or "cr" => "For a spline write ns(x, df = 4), or s(x) to have its smoothness chosen.",
            "ti" or "t2" => "For a smooth of two columns write te(x, z).",
            "np.log" or "np.exp" or "np.sqrt" => $"Write {function[3..]}(x).",
            _ => null,
        };

    private Quantity CompileChain(ChainSyntax chain)
    {
        switch (chain.Steps)
        {
            case [{ Operator: "%in%" } step]:
                // As in R, a missing value is in no set. Where it drops its row first, this never shows.
                return Match(chain.First, step.Operand, 1, context.SeesMissing ? 0 : double.NaN);
            case [{ Operator: "==" or "!=" } step] when IsLabel(step.Operand, chain.First):
                return Match(chain.First, step.Operand, step.Operator == "==" ? 1 : 0, double.NaN);
            case [{ Operator: "==" or "!=" } step] when IsLabel(chain.First, step.Operand):
                return Match(step.Operand, chain.First, step.Operator == "==" ? 1 : 0, double.NaN);
        }

        if (chain.Steps.Find(step => step.Operator == "||") is { } doubled)
        {
            throw context.Source.Refuse(doubled.Position + 1, "Write a single |.");
        }

        if (chain.Steps.Find(step => step.Operator is ":" or "%in%") is { } misplaced)
        {
            throw context.Source.Refuse(
                misplaced.Position,
                $"'{misplaced.Operator}' is not arithmetic. Write * for a product, and put a test in brackets."
            );
        }

        var hasDate = chain.Children.Any(IsDate);
        return new ChainQuantity(
            Operand(chain.First),
            [.. chain.Steps.Select(step => new ChainQuantity.Step(step.Operator, Operand(step.Operand)))]
        )
        {
            IsLogical = chain.Steps[0].Operator is "<" or "<=" or ">" or ">=" or "==" or "!=" or "&" or "|",
        };

        bool IsLabel(Syntax constant, Syntax other) =>
            constant is TextSyntax
            || (constant is LogicalSyntax && context.IsTextColumn(other))
            || (constant is NumberSyntax && context.Factors.IsCategorical(other));

        Quantity Operand(Syntax operand) =>
            hasDate && operand is TextSyntax date
                ? new ConstantQuantity(Days(date.Value, date, new DateFormat(Text: null)))
                : Compile(operand);
    }

    private MatchQuantity Match(Syntax value, Syntax wanted, double ifFound, double ifMissing)
    {
        string[] labels = [.. Constants.Texts(wanted).Distinct()];
        if (IsDate(value))
        {
            labels =
            [
                .. labels
                    .Select(label =>
                        NumberText.IsNumber(label)
                            ? label
                            : RText.Whole(Days(label, wanted, new DateFormat(Text: null)))
                    )
                    .Distinct(),
            ];
        }

        if (context.IsTextColumn(value))
        {
            var column = context.Column((NameSyntax)value);
            context.ComparedLabels[column] = [.. context.ComparedLabels.GetValueOrDefault(column, []).Union(labels)];
        }

        var source = context.Factors.Labels(value);
        context.NoteLevels(source, labels);
        return new MatchQuantity(source, new LevelIndex(labels), ifFound, ifMissing) { IsLogical = true };
    }

    private Quantity CompileCall(CallSyntax call)
    {
        switch (call.Function)
        {
            case "I":
                return Compile(Arguments("x")["x"]);
            case "as.numeric" or "as.double":
                return new ChainQuantity(Compile(Arguments("x")["x"]), "*", new ConstantQuantity(1));
            case "as.integer":
                return new FunctionQuantity("trunc", Compile(Arguments("x")["x"]));
            case "as.Date":
                return CompileDate(Arguments("x", "format", "origin"));
            case "is.na":
                return new MissingQuantity(context.Factors.Labels(Arguments("x")["x"])) { IsLogical = true };
            case "round" when call.Arguments.Count == 2:
                var rounding = Arguments("x", "digits");
                var digits = Constants.Whole(rounding["digits"], -RText.Digits, RText.Digits);
                return new ChainQuantity(Compile(rounding["x"]), "round", new ConstantQuantity(digits));
            case "log" when call.Arguments.Count == 2:
                var logarithm = Arguments("x", "base");
                var radix = Constants.Number(logarithm["base"]);
                return radix is 2 or 10
                    ? new FunctionQuantity(radix == 2 ? "log2" : "log10", Compile(logarithm["x"]))
                    : new ChainQuantity(Compile(logarithm["x"]), "log", new ConstantQuantity(radix));
            case "ifelse":
                var choice = Arguments("test", "yes", "no");
                var (test, yes, no) = (Compile(choice["test"]), Compile(choice["yes"]), Compile(choice["no"]));
                return new ChoiceQuantity(test, yes, no) { IsLogical = yes.IsLogical && no.IsLogical };
            case "pmin" or "pmax":
                var pair = Arguments("x", "y");
                return new ChainQuantity(Compile(pair["x"]), call.Function, Compile(pair["y"]));
            case "mean" or "sd" or "var" or "min" or "max":
                return new LearntQuantity(
                    context.Learn(
                        new SummaryLearner(context.Key(call), Compile(SummaryArguments(call)["x"]), call.Function)
                    ),
                    0
                );
            case "median" or "quantile":
                return CompileQuantiles(call) is [var only]
                    ? only
                    : throw context.Refuse(
                        call,
                        "Give one probability here, as in quantile(x, 0.9). Several can be breaks or knots."
                    );
            case "scale":
                return CompileScale(call, Arguments("x", "center", "scale"));
            case "poly" or "ns" or "bs" or "s" or "te" or "offset":
            case var _ when FactorCompiler.IsFactorCall(call):
                throw context.Refuse(call, $"{call.Function}() must be a term of its own, not a part of arithmetic.");
            case "cbind" or "Surv":
                var example = call.Function == "cbind" ? "successes, failures" : "time, event";
                throw context.Refuse(
                    call,
                    $"{call.Function}() can only be the response, as in {call.Function}({example}) ~ x."
                );
            case var name when Substitute(name) is { } advice:
                throw context.Refuse(call, $"{name}() is not supported. {advice}");
            default:
                return Function(
                    ScalarFunction.Of(call, context.Source, SpecialForms.Split(' ')).Name,
                    Compile(Arguments("x")["x"])
                );
        }

        CallArguments Arguments(params string[] parameters) => context.Arguments(call, parameters);
    }

    private CallArguments SummaryArguments(CallSyntax call)
    {
        var arguments = context.Arguments(call, "x", "na.rm");
        return call.Arguments is [_, { Name: null } second]
            ? throw context.Source.Refuse(
                second.Position,
                $"{call.Function} takes one column. "
                    + "For the smaller or larger of two values in each row, use pmin or pmax."
            )
            : arguments;
    }

    private Quantity CompileDate(CallArguments arguments)
    {
        context.NeedsVersion2 = true;
        var iso = new DateFormat(Text: null);
        if (arguments.Optional("origin") is { } origin)
        {
            return arguments.Optional("format") is { } both
                ? throw context.Refuse(both, "Give a format for dates, or an origin for numbers of days, but not both.")
                : new ChainQuantity(
                    new FunctionQuantity("floor", Compile(arguments["x"])),
                    "+",
                    new ConstantQuantity(Days(Constants.Text(origin), origin, iso))
                );
        }

        var format = arguments.Optional("format") is { } given ? new DateFormat(Constants.Text(given)) : iso;
        return format.Fault is { } fault
            ? throw context.Refuse(arguments["format"], fault)
            : Dates(arguments["x"], format);
    }

    private Quantity Dates(Syntax syntax, DateFormat format) =>
        syntax switch
        {
            NameSyntax name => context.Numbers(
                new DesignInput(context.Column(name), AsNumbers: true) { Dates = format }
            ),
            TextSyntax text => new ConstantQuantity(Days(text.Value, text, format)),
            DefinedSyntax defined => context.Inside(defined, value => Dates(value, format)),
            _ when IsDate(syntax) => Compile(syntax),
            _ => throw context.Refuse(syntax, "as.Date takes a column, or one date in quotes."),
        };

    private double Days(string text, Syntax place, DateFormat format) =>
        format.Read(text) ?? throw context.Refuse(place, $"{CellText.Quote(text)} is no date {format.Description}.");

    /// <summary>
    /// Each of <c>center</c> and <c>scale</c> is TRUE to learn it, FALSE to leave it out, or a number.
    /// </summary>
    private ChainQuantity CompileScale(CallSyntax call, CallArguments arguments)
    {
        var x = Compile(arguments["x"]);
        var (centre, divisor) = (Given("center", 0), Given("scale", 1));
        string[] statistics =
        [
            .. centre is null ? ["mean"] : Array.Empty<string>(),
            .. divisor is null ? [centre is null ? "sd" : "rms"] : Array.Empty<string>(),
        ];
        var learner =
            statistics.Length == 0
                ? null
                : context.Learn(
                    new SummaryLearner(context.Key(call), x, statistics)
                    {
                        IsDivisor = divisor is null,
                        Centre = centre ?? 0,
                    }
                );
        return new ChainQuantity(
            x,
            [
                new ChainQuantity.Step("-", Operand(centre, 0)),
                new ChainQuantity.Step("/", Operand(divisor, statistics.Length - 1)),
            ]
        );

        double? Given(string parameter, double neutral) =>
            arguments.Optional(parameter) is not { } syntax ? null
            : !Compile(syntax).IsLogical ? Constants.Number(syntax)
            : Constants.Flag(syntax, true) ? null
            : neutral;

        Quantity Operand(double? given, int index) =>
            given is { } value ? new ConstantQuantity(value) : new LearntQuantity(learner!, index);
    }
}
