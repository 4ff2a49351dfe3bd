using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Turns expressions into factors, and into the labels that they are made from.</summary>
internal sealed class FactorCompiler(TermContext context)
{
    /// <summary>The digits of <c>cut</c>'s labels, as in R.</summary>
    private const int DefaultDigits = 3;

    private ConstantReader Constants => context.Constants;

    public static bool IsFactorCall(Syntax syntax) =>
        syntax
            is CallSyntax
        {
            Function: "factor"
                    or "as.factor"
                    or "ordered"
                    or "as.ordered"
                    or "relevel"
                    or "cut"
                    or "C"
                    or "interaction"
                    or "lump"
        };

    /// <summary>It has levels whatever its columns hold.</summary>
    public bool IsCategorical(Syntax syntax) => IsFactorCall(TermContext.Bare(syntax)) || IsTextChoice(syntax);

    /// <summary>An <c>ifelse</c> of which a branch is text.</summary>
    public bool IsTextChoice(Syntax syntax)
    {
        if (TermContext.Bare(syntax) is not CallSyntax { Function: "ifelse" } call)
        {
            return false;
        }

        var test = call.Arguments.Find(argument => argument.Name == "test")
            ?? call.Arguments.Find(argument => argument.Name is null);
        return call
            .Arguments.Where(argument => !ReferenceEquals(argument, test))
            .Select(argument => TermContext.Bare(argument.Value))
            .Any(branch => branch is TextSyntax || context.IsWordColumn(branch) || IsCategorical(branch));
    }

    /// <summary>Any expression as a factor, with a level for each of its values.</summary>
    public Factor Compile(Syntax syntax, string label) =>
        syntax switch
        {
            DefinedSyntax defined => context.Inside(defined, value => Compile(value, label)),
            BracketSyntax bracket when IsCategorical(bracket) => Compile(bracket.Inner, label),
            CallSyntax call when IsCategorical(call) => CompileCall(call, label),
            _ => new Factor(label, Labels(syntax)),
        };

    /// <summary>A factor that is absorbed, or that groups random effects.</summary>
    public Factor CompileGrouping(FormulaVariable written)
    {
        context.NeedsVersion2 = true;
        var factor = written.Grouping is [var only]
            ? Compile(only, written.Label)
            : new Factor(written.Label, new JoinedLabels([.. written.Grouping.Select(Learn)]));
        (factor.IsRandom, factor.IsImplicit, factor.ContrastKind) = (
            written.Role == TermRole.Random,
            false,
            ContrastKind.Treatment
        );
        return factor;

        LevelLearner Learn(Syntax each, int i)
        {
            var learner = LearnLevels($"{written.Key}[{i + 1}]", each);
            learner.Factor.IsRandom = written.Role == TermRole.Random;
            return learner;
        }
    }

    /// <summary>The labels of a column as it stands, of a factor, or of a computed number.</summary>
    public LabelSource Labels(Syntax syntax)
    {
        switch (syntax)
        {
            case NameSyntax name when !context.IsMissingConstant(name):
                return context.Labels(name);
            case DefinedSyntax defined:
                return context.Inside(defined, Labels);
            case var _ when IsCategorical(syntax):
                context.NeedsVersion2 = true;
                var factor = Compile(syntax, context.Scope.Label(syntax));
                return factor.GivenLevels is null
                    ? factor.Source
                    : new RenamedLabels(factor, factor.GivenLevels.Levels);
            default:
                var quantity = context.Quantities.Compile(syntax);
                return quantity.IsLogical ? new LogicalLabels(quantity) : new NumberLabels(quantity);
        }
    }

    private Factor CompileCall(CallSyntax call, string label)
    {
        context.NeedsVersion2 |= call.Function is not ("factor" or "as.factor" or "relevel" or "cut");
        return call.Function switch
        {
            "I" => Compile(context.Arguments(call, "x")["x"], label),
            "relevel" => CompileRelevel(context.Arguments(call, "x", "ref"), label),
            "cut" => CompileCut(call, label),
            "C" => CompileContrasts(context.Arguments(call, "object", "contr"), label),
            "interaction" => new Factor(label, CompileInteraction(call)),
            "lump" => new Factor(label, CompileLump(call)),
            "ifelse" => new Factor(label, CompileChoice(context.Arguments(call, "test", "yes", "no"))),
            _ => CompileFactor(call, label),
        };
    }

    private Factor CompileFactor(CallSyntax call, string label)
    {
        var arguments = context.Arguments(call, "x", "levels", "labels", "ordered");
        var factor = Compile(arguments["x"], label);
        var isOrdered = IsOrdered(
            arguments.Optional("ordered"),
            call.Function is "ordered" or "as.ordered" || factor.ContrastKind == ContrastKind.Polynomial
        );
        factor.IsImplicit = false;
        if (arguments.Optional("levels") is { } given)
        {
            var levels = Constants.Texts(given);
            factor.GivenLevels =
                levels.Distinct().Count() == levels.Length
                    ? new LevelIndex(levels)
                    : throw context.Refuse(given, "A level is given twice.");
            factor.References.Clear();
            context.NoteLevels(factor.Source, levels);
        }

        if (arguments.Optional("labels") is { } named)
        {
            var labels = Constants.Texts(named);
            factor =
                labels.Length == factor.GivenLevels?.Levels.Length
                    ? new Factor(label, new RenamedLabels(factor, labels))
                    : throw context.Refuse(
                        named,
                        "Give the levels too, and one label for each, as in factor(x, levels = c(1, 2), "
                            + "labels = c(\"low\", \"high\"))."
                    );
        }

        factor.ContrastKind = isOrdered ? ContrastKind.Polynomial : ContrastKind.Treatment;
        return factor;
    }

    private bool IsOrdered(Syntax? flag, bool otherwise)
    {
        context.NeedsVersion2 |= flag is not null;
        return Constants.Flag(flag, otherwise);
    }

    private Factor CompileRelevel(CallArguments arguments, string label)
    {
        var (x, reference) = (arguments["x"], arguments["ref"]);
        var factor = Compile(x, label);
        factor.IsImplicit |= context.IsTextColumn(x);
        if (reference is TextSyntax or LogicalSyntax)
        {
            var level = Constants.Texts(reference);
            factor.References.Add(new ReferenceLevel(level[0], 0));
            context.NoteLevels(factor.Source, level);
        }
        else if (x is CallSyntax || factor.IsImplicit || IsCategorical(x))
        {
            factor.References.Add(new ReferenceLevel(null, Constants.Whole(reference, 1, DataLimits.ListedValues)));
        }
        else
        {
            throw context.Refuse(
                reference,
                "A number could be a level or its position. Put the level in quotes, as in ref = \"2\"."
            );
        }

        return factor;
    }

    private Factor CompileContrasts(CallArguments arguments, string label)
    {
        var factor = Compile(arguments["object"], label);
        if (arguments.Optional("contr") is { } contrasts)
        {
            factor.ContrastKind = ((contrasts as NameSyntax)?.Name ?? (contrasts as TextSyntax)?.Value) switch
            {
                "contr.sum" or "sum" => ContrastKind.Sum,
                "contr.helmert" or "helmert" => ContrastKind.Helmert,
                "contr.poly" or "poly" => ContrastKind.Polynomial,
                "contr.treatment" or "treatment" => ContrastKind.Treatment,
                _ => throw context.Refuse(
                    contrasts,
                    "The contrasts are contr.sum, contr.helmert, contr.poly and contr.treatment, with no "
                        + "brackets after them. For another reference level write relevel(x, ref = \"b\")."
                ),
            };
        }

        return factor;
    }

    private Factor CompileCut(CallSyntax call, string label)
    {
        var arguments = context.Arguments(
            call,
            "x",
            "breaks",
            "labels",
            "include.lowest",
            "right",
            "dig.lab",
            "ordered_result"
        );
        var x = context.Quantities.Compile(arguments["x"]);
        var breaks = Constants.Series(arguments["breaks"]);
        double[] known = [.. breaks.Where(edge => edge.Stage == 0).Select(edge => edge.Value())];
        if (breaks.Length == 0 || known.Distinct().Count() < known.Length)
        {
            throw context.Refuse(arguments["breaks"], "The breaks must be distinct numbers, as in c(0, 25, 60, Inf).");
        }

        int? evenIntervals =
            breaks.Length == 1 ? Constants.Whole(arguments["breaks"], 2, DataLimits.ListedValues) : null;
        var intervals = evenIntervals ?? breaks.Length - 1;
        if (evenIntervals is not null)
        {
            var range = context.Learn(new SummaryLearner(context.Key(call), x, "min", "max"));
            breaks = [new LearntQuantity(range, 0), new LearntQuantity(range, 1)];
        }

        var labels = arguments.Optional("labels") is { } given ? Constants.Texts(given) : null;
        if (labels is not null && labels.Length != intervals)
        {
            throw context.Refuse(arguments["labels"], $"Give one label for each of the {intervals} intervals.");
        }

        var source = new IntervalLabels(label, x, breaks)
        {
            EvenIntervals = evenIntervals,
            GivenLabels = labels,
            ClosedOnRight = Constants.Flag(arguments.Optional("right"), true),
            IncludesEnd = Constants.Flag(arguments.Optional("include.lowest"), false),
            Digits = arguments.Optional("dig.lab") is { } digits
                ? Constants.Whole(digits, 1, RText.Digits)
                : DefaultDigits,
        };
        return new Factor(label, source)
        {
            ContrastKind = IsOrdered(arguments.Optional("ordered_result"), false)
                ? ContrastKind.Polynomial
                : ContrastKind.Treatment,
        };
    }

    /// <summary>Combinations that no row has are always left out, so <c>drop</c> changes nothing.</summary>
    private CrossedLabels CompileInteraction(CallSyntax call)
    {
        var options = context.Arguments(
            call with
            {
                Arguments = call.Arguments.FindAll(argument => argument.Name is not null),
            },
            "sep",
            "drop"
        );
        LevelLearner[] crossed =
        [
            .. call
                .Arguments.Where(argument => argument.Name is null)
                .Select((argument, i) => LearnLevels($"{context.Key(call)}[{i + 1}]", argument.Value)),
        ];
        return crossed.Length is > 0 and <= DataLimits.InteractionOrder
            ? new CrossedLabels(
                context.Scope.Label(call),
                crossed,
                options.Optional("sep") is { } separator ? Constants.Text(separator) : "."
            )
            : throw context.Refuse(
                call,
                $"interaction takes from 1 to {DataLimits.InteractionOrder} factors, as in interaction(a, b)."
            );
    }

    private LumpedLabels CompileLump(CallSyntax call)
    {
        var arguments = context.Arguments(call, "x", "min");
        return new LumpedLabels(
            LearnLevels(context.Key(call), arguments["x"]),
            Constants.Whole(arguments["min"], 1, int.MaxValue)
        );
    }

    private LevelLearner LearnLevels(string key, Syntax syntax) =>
        context.Learn(new LevelLearner(key, Compile(syntax, context.Scope.Label(syntax))));

    private ChoiceLabels CompileChoice(CallArguments arguments)
    {
        return new ChoiceLabels(
            context.Quantities.Compile(arguments["test"]),
            Branch(arguments["yes"]),
            Branch(arguments["no"])
        );

        // A text that a file would take as missing is a level like any other here, but an empty one could not be shown.
        LabelSource Branch(Syntax branch) =>
            branch is not (TextSyntax or NumberSyntax) ? Labels(branch)
            : Constants.Texts(branch) is [{ Length: > 0 } text] ? new ConstantLabels(text)
            : throw context.Refuse(branch, "A level cannot be empty. Name it, or write NA to drop its rows.");
    }
}
