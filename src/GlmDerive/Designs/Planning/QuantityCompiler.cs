using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Quantities;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Planning;

/// <summary>
/// Turns arithmetic in columns into quantities, noting the inputs that they read and what they must learn.
/// </summary>
internal sealed class QuantityCompiler(Formula formula, Func<string, bool> isText)
{
    private static readonly string[] SpecialForms =
    [
        "I",
        "factor",
        "relevel",
        "cut",
        "poly",
        "ns",
        "scale",
        "offset",
        "cbind",
        "ifelse",
        "pmin",
        "pmax",
        "mean",
        "sd",
        "var",
        "min",
        "max",
        "as.numeric",
    ];

    private readonly Dictionary<string, int> numberInputs = [];
    private Dictionary<string, int>? labelInputs;

    public List<DesignInput> Inputs { get; } = [];

    public List<Learner> Learners { get; } = [];

    /// <summary>The labels with which each text column is compared.</summary>
    public Dictionary<string, string[]> ComparedLabels { get; } = [];

    public ConstantReader Constants => field ??= new ConstantReader(Source, Compile);

    private SourceText Source => formula.Source;

    public bool IsTextColumn(Syntax syntax) =>
        syntax is NameSyntax name && formula.IsColumn(name.Name) && isText(formula.Column(name));

    public Quantity Compile(Syntax syntax) =>
        syntax switch
        {
            NameSyntax { Name: "pi" } when !formula.IsColumn("pi") => new ConstantQuantity(Math.PI),
            NameSyntax { Name: "T" or "F" } name when !formula.IsColumn(name.Name) => new ConstantQuantity(
                name.Name == "T" ? 1 : 0
            )
            {
                IsLogical = true,
            },
            NameSyntax name => new InputQuantity(Input(name, asNumbers: true)),
            NumberSyntax number => new ConstantQuantity(number.Value),
            LogicalSyntax logical => new ConstantQuantity(logical.Value ? 1 : 0) { IsLogical = true },
            BracketSyntax bracket => Compile(bracket.Inner),
            UnarySyntax { Operator: "!" } not => new ChainQuantity(Compile(not.Operand), "==", new ConstantQuantity(0))
            {
                IsLogical = true,
            },
            UnarySyntax sign => new ChainQuantity(new ConstantQuantity(0), sign.Operator, Compile(sign.Operand)),
            ChainSyntax chain => CompileChain(chain),
            CallSyntax call => CompileCall(call),
            TextSyntax => throw Source.Refuse(
                syntax.Position,
                "Text can only be compared, with ==, != or %in%. A column's name takes backticks, not quotes."
            ),
            _ => throw Source.Refuse(
                syntax.Position,
                "'.' stands for the other columns only among the terms. Name a column here."
            ),
        };

    /// <summary>The labels of a column as it stands, or else of a computed number.</summary>
    public LabelSource Labels(Syntax syntax) =>
        syntax is NameSyntax name ? new ColumnLabels(Input(name, asNumbers: false))
        : Compile(syntax) is var quantity && quantity.IsLogical ? new LogicalLabels(quantity)
        : new NumberLabels(quantity);

    /// <summary>The learner of a call. A call that is written twice learns once.</summary>
    public T Learn<T>(T learner)
        where T : Learner
    {
        if (Learners.Find(other => other.Label == learner.Label) is T earlier)
        {
            return earlier;
        }

        Learners.Add(learner);
        return learner;
    }

    private static Quantity Function(ScalarFunction function, Quantity argument) =>
        function.Name switch
        {
            "log" or "ln" => new VectorFunctionQuantity<VectorLog>(argument),
            "exp" => new VectorFunctionQuantity<VectorExp>(argument),
            "sqrt" => new VectorFunctionQuantity<VectorSqrt>(argument),
            _ => new FunctionQuantity(function.Value, argument),
        };

    /// <summary>What to write in place of a function that people bring from R or Python.</summary>
    private static string? Substitute(string function) =>
        function switch
        {
            "C" or "as.character" => "For a categorical term write factor(x).",
            "ordered" or "as.ordered" =>
                "Write factor(x, levels = c(…)) for levels in your order, or poly(x, 2) for a trend.",
            "interaction" => "Write a:b, or a*b.",
            "bs" or "s" or "rcs" or "cr" => "For a spline write ns(x, df = 4).",
            "median" or "quantile" => "Write the numbers themselves, as in cut(x, c(0, 25, 60, Inf)).",
            "is.na" => "A row with a missing value in a used column is dropped before terms are computed. "
                + "Fill in the column first.",
            "np.log" or "np.exp" or "np.sqrt" => $"Write {function[3..]}(x).",
            "Surv" => "Censored responses are not fitted.",
            _ => null,
        };

    /// <summary>The nearer of the two neighbours with these digits, and on a tie the even one, as in R 4.</summary>
    private static double Round(double x, int digits)
    {
        var unit = Math.Pow(10, Math.Abs(digits));
        var scaled = digits < 0 ? x / unit : x * unit;
        var (down, up) =
            digits < 0
                ? (Math.Floor(scaled) * unit, Math.Ceiling(scaled) * unit)
                : (Math.Floor(scaled) / unit, Math.Ceiling(scaled) / unit);
        return !(Math.Abs(scaled) < 1e15) ? x
            : x - down < up - x || (x - down == up - x && double.IsEvenInteger(Math.Floor(scaled))) ? down
            : up;
    }

    private int Input(NameSyntax name, bool asNumbers)
    {
        var column = formula.Column(name);
        var indices = asNumbers ? numberInputs : labelInputs ??= [];
        if (!indices.TryGetValue(column, out var index))
        {
            indices[column] = index = Inputs.Count;
            Inputs.Add(new DesignInput(column, asNumbers));
        }

        return index;
    }

    private Quantity CompileChain(ChainSyntax chain)
    {
        switch (chain.Steps)
        {
            case [{ Operator: "%in%" } step]:
                return Match(chain.First, step.Operand, negated: false);
            case [{ Operator: "==" or "!=" } step] when IsLabel(step.Operand, chain.First):
                return Match(chain.First, step.Operand, step.Operator == "!=");
            case [{ Operator: "==" or "!=" } step] when IsLabel(chain.First, step.Operand):
                return Match(step.Operand, chain.First, step.Operator == "!=");
        }

        return chain.Steps.Find(step => step.Operator is ":" or "%in%") is { } misplaced
            ? throw Source.Refuse(
                misplaced.Position,
                $"'{misplaced.Operator}' is not arithmetic. Write * for a product, and put a test in brackets."
            )
            : new ChainQuantity(
                Compile(chain.First),
                [.. chain.Steps.Select(step => new ChainQuantity.Step(step.Operator, Compile(step.Operand)))]
            )
            {
                IsLogical = chain.Steps[0].Operator is "<" or "<=" or ">" or ">=" or "==" or "!=" or "&" or "|",
            };

        bool IsLabel(Syntax constant, Syntax other) =>
            constant is TextSyntax || (constant is LogicalSyntax && IsTextColumn(other));
    }

    private MatchQuantity Match(Syntax value, Syntax wanted, bool negated)
    {
        string[] labels = [.. Constants.Texts(wanted).Distinct()];
        if (IsTextColumn(value))
        {
            var column = formula.Column((NameSyntax)value);
            ComparedLabels[column] = [.. ComparedLabels.GetValueOrDefault(column, []).Union(labels)];
        }

        return new MatchQuantity(Labels(value), new LevelIndex(labels), negated) { IsLogical = true };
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
                return new FunctionQuantity(Math.Truncate, Compile(Arguments("x")["x"]));
            case "round" when call.Arguments.Count == 2:
                var rounding = Arguments("x", "digits");
                var digits = Constants.Whole(rounding["digits"], -RText.Digits, RText.Digits);
                return new FunctionQuantity(x => Round(x, digits), Compile(rounding["x"]));
            case "log" when call.Arguments.Count == 2:
                var logarithm = Arguments("x", "base");
                var radix = Constants.Number(logarithm["base"]);
                return new FunctionQuantity(
                    radix == 10 ? Math.Log10
                        : radix == 2 ? Math.Log2
                        : x => Math.Log(x) / Math.Log(radix),
                    Compile(logarithm["x"])
                );
            case "ifelse":
                var choice = Arguments("test", "yes", "no");
                var (test, yes, no) = (Compile(choice["test"]), Compile(choice["yes"]), Compile(choice["no"]));
                return new ChoiceQuantity(test, yes, no) { IsLogical = yes.IsLogical && no.IsLogical };
            case "pmin" or "pmax":
                var pair = Arguments("x", "y");
                return new ChainQuantity(Compile(pair["x"]), call.Function, Compile(pair["y"]));
            case "mean" or "sd" or "var" or "min" or "max":
                var summary = Arguments("x", "na.rm");
                if (call.Arguments is [_, { Name: null } second])
                {
                    throw Source.Refuse(
                        second.Position,
                        $"{call.Function} takes one column. "
                            + "For the smaller or larger of two values in each row, use pmin or pmax."
                    );
                }

                return new LearntQuantity(
                    Learn(new SummaryLearner(formula.Label(call), Compile(summary["x"]), call.Function)),
                    0
                );
            case "scale":
                return CompileScale(call, Arguments("x", "center", "scale"));
            case "factor" or "as.factor" or "relevel" or "cut" or "poly" or "ns" or "offset":
                throw Source.Refuse(
                    call.Position,
                    $"{call.Function}() must be a term of its own, not a part of arithmetic."
                );
            case "cbind":
                throw Source.Refuse(
                    call.Position,
                    "cbind() can only be the response, as in cbind(successes, failures) ~ x."
                );
            case var name when Substitute(name) is { } advice:
                throw Source.Refuse(call.Position, $"{name}() is not supported. {advice}");
            default:
                var function = ScalarFunction.Of(call, Source, SpecialForms);
                return Function(function, Compile(Arguments("x")["x"]));
        }

        CallArguments Arguments(params string[] parameters) => new(call, Source, parameters);
    }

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
                : Learn(
                    new SummaryLearner(formula.Label(call), x, statistics)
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
