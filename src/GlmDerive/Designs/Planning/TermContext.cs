using System.Runtime.InteropServices;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>What a plan must know of its columns before it reads them.</summary>
/// <param name="IsText">The column holds text.</param>
/// <param name="HoldsWords">It holds text of which none is a number, and not only TRUE and FALSE.</param>
internal sealed record ColumnKinds(Func<string, bool> IsText, Func<string, bool> HoldsWords)
{
    public static ColumnKinds Of(Table sample) =>
        new(name => sample[name].IsText, name => AreWords(sample[name].Levels));

    private static bool AreWords(IReadOnlyList<string> labels) =>
        labels.Any(label => DesignInput.NumberOf(label) is null) && !labels.Any(label => NumberText.IsNumber(label));
}

/// <summary>
/// What the compilers of a plan share: where they are in the user's text, and the inputs and learners that they have
/// asked for.
/// </summary>
internal sealed class TermContext(ColumnScope scope, ColumnKinds kinds)
{
    /// <summary>Nearly every column is read in one way, so the others are searched for.</summary>
    private readonly Dictionary<string, int> firstInputOfColumn = [];

    private Definition? definition;

    public ColumnScope Scope => scope;

    public SourceText Source { get; private set; } = null!;

    /// <summary>The variable that is being compiled is computed from missing cells too.</summary>
    public bool SeesMissing { get; private set; }

    public List<DesignInput> Inputs { get; } = [];

    /// <summary>Each after those that it depends on.</summary>
    public List<Learner> Learners { get; } = [];

    /// <summary>Those that belong to definitions, and so learn the same in every plan.</summary>
    public List<Learner> LearnersOfDefinitions { get; } = [];

    /// <summary>The labels with which each text column is compared.</summary>
    public Dictionary<string, string[]> ComparedLabels { get; } = [];

    /// <summary>The columns that made an <c>ifelse</c> one of text.</summary>
    public List<string> WordColumns { get; } = [];

    /// <summary>Something was compiled that a reader of version 1 model files does not know.</summary>
    public bool NeedsVersion2 { get; set; }

    public QuantityCompiler Quantities => field ??= new QuantityCompiler(this);

    public ConstantReader Constants => field ??= new ConstantReader(this);

    public FactorCompiler Factors => field ??= new FactorCompiler(this);

    public VariableCompiler Variables => field ??= new VariableCompiler(this);

    /// <summary>An expression without the brackets, <c>I()</c> and names of definitions around it.</summary>
    public static Syntax Bare(Syntax syntax) =>
        syntax switch
        {
            BracketSyntax bracket => Bare(bracket.Inner),
            DefinedSyntax defined => Bare(defined.Definition.Value.Syntax),
            CallSyntax { Function: "I", Arguments: [var only] } => Bare(only.Value),
            _ => syntax,
        };

    /// <summary>
    /// Starts on a variable, and gives its rule for missing values. A definition is a column of its own, so its value
    /// decides, as does that of anything that asks <c>is.na</c>.
    /// </summary>
    public MissingRule Begin(SourceText source, Syntax syntax, bool seesMissing = false)
    {
        var rule =
            syntax is NameSyntax ? MissingRule.ByInputs
            : syntax.Contains(IsMissingConstant) ? MissingRule.ByAnyValue
            : seesMissing || syntax.Contains(part => part is DefinedSyntax or CallSyntax { Function: "is.na" })
                ? MissingRule.ByValue
            : MissingRule.ByInputs;
        (Source, SeesMissing) = (source, seesMissing || rule != MissingRule.ByInputs);
        NeedsVersion2 |= SeesMissing;
        return rule;
    }

    /// <summary>Compiles a definition's expression, whose mistakes are shown in its own text.</summary>
    public T Inside<T>(DefinedSyntax defined, Func<Syntax, T> compile)
    {
        var (outerSource, outerDefinition) = (Source, definition);
        (Source, definition) = (defined.Definition.Value.Source, defined.Definition);
        var result = compile(defined.Definition.Value.Syntax);
        (Source, definition) = (outerSource, outerDefinition);
        return result;
    }

    public CallArguments Arguments(CallSyntax call, params string[] parameters) => new(call, Source, parameters);

    public GlmInputException Refuse(Syntax syntax, string message) => Source.Refuse(syntax.Position, message);

    public bool IsMissingConstant(Syntax syntax) => syntax is NameSyntax { Name: "NA" } && !scope.IsColumn("NA");

    public bool IsTextColumn(Syntax syntax) =>
        syntax is NameSyntax name && scope.IsColumn(name.Name) && kinds.IsText(Column(name));

    public bool IsWordColumn(Syntax syntax)
    {
        if (syntax is not NameSyntax name || !IsTextColumn(name) || !kinds.HoldsWords(Column(name)))
        {
            return false;
        }

        WordColumns.Add(Column(name));
        return true;
    }

    public string Column(NameSyntax name) => scope.Column(name, Source);

    public InputQuantity Numbers(DesignInput input)
    {
        var index = IndexOf(input);
        return new InputQuantity(index, Inputs[index]);
    }

    public ColumnLabels Labels(NameSyntax name)
    {
        var index = IndexOf(new DesignInput(Column(name), AsNumbers: false));
        return new ColumnLabels(index, Inputs[index]);
    }

    /// <summary>
    /// Where one of the levels that a formula names is a lone dot, the cells that hold one are not missing.
    /// </summary>
    public void NoteLevels(LabelSource source, string[] levels) =>
        DesignInput.KeepDots(CollectionsMarshal.AsSpan(Inputs), source.Inputs, levels);

    /// <summary>
    /// The name under which a call's constants are saved. Outside a definition it is <paramref name="label"/>, or else
    /// the call's own.
    /// </summary>
    public string Key(CallSyntax call, string? label = null) =>
        definition is null
            ? label ?? scope.Label(call)
            : $"{FormulaName.Of(definition.Name)} = {RText.Of(call, name => name)}";

    /// <summary>The learner of a call. A call that is written twice learns once.</summary>
    public T Learn<T>(T learner)
        where T : Learner
    {
        if (Learners.Find(other => other.Label == learner.Label) is T earlier)
        {
            return earlier;
        }

        Learners.Add(learner);
        if (definition is not null)
        {
            LearnersOfDefinitions.Add(learner);
        }

        return learner;
    }

    /// <summary>Gives the definitions the constants that they have learnt in another plan.</summary>
    public void Adopt(List<Learner> learnt)
    {
        foreach (var learner in LearnersOfDefinitions)
        {
            if (learnt.Find(other => other.Label == learner.Label) is { } same)
            {
                learner.Adopt(same);
            }
        }
    }

    private int IndexOf(DesignInput input)
    {
        input = SeesMissing ? input with { MayBeMissing = true } : input;
        var index = firstInputOfColumn.TryAdd(input.Name, Inputs.Count)
            ? -1
            : Inputs.FindIndex(firstInputOfColumn[input.Name], input.IsReadAlike);
        if (index >= 0)
        {
            return index;
        }

        Inputs.Add(input);
        return Inputs.Count - 1;
    }
}
