using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Planning;

/// <summary>One part's variables, ready to be computed.</summary>
/// <param name="Formula">The part.</param>
/// <param name="Variables">One for each of its variables; null where no term uses it.</param>
/// <param name="Offsets">Its offsets.</param>
internal sealed record PartPlan(FormulaPart Formula, Variable?[] Variables, List<NumericVariable> Offsets)
{
    public bool HasFactors { get; } = Array.Exists(Variables, variable => variable is Factor);
}

/// <summary>
/// A formula compiled against the kinds of its columns: what to read, what to learn, and what to compute.
/// </summary>
internal sealed class DesignPlan
{
    /// <summary>A variable that stands in several parts is one.</summary>
    private readonly Dictionary<string, Variable> variableOfLabel = [];

    /// <param name="formula">The formula.</param>
    /// <param name="kinds">What its columns hold.</param>
    /// <param name="request">What is computed besides, and how the response is read.</param>
    /// <param name="learnt">Learners whose constants the definitions take, where they are the same.</param>
    public DesignPlan(Formula formula, ColumnKinds kinds, DesignRequest request, List<Learner>? learnt = null)
    {
        var context = new TermContext(formula.Scope, kinds);
        (Formula, ResponseIsFactor) = (formula, request.ResponseIsFactor);
        foreach (var part in formula.Parts)
        {
            Parts.Add(CompilePart(context, part));
        }

        if (formula.Response is { } response)
        {
            CompileResponse(context, response);
        }

        if (formula.Scope.Definitions.Count > 0 || formula.ComputedColumns.Count > 0)
        {
            CompileOtherColumns(context, request);
            context.Adopt(learnt ?? []);
        }

        (Inputs, Learners, ComparedLabels) = ([.. context.Inputs], context.Learners, context.ComparedLabels);
        TextColumns =
        [
            .. Inputs
                .Where(input => (!input.AsNumbers || input.Dates is not null) && kinds.IsText(input.Name))
                .Select(input => input.Name)
                .Distinct(),
        ];
        WordColumns = context.WordColumns;
        NeedsVersion2 = context.NeedsVersion2 || Parts.Count > 1 || ResponseIsFactor || ComputedColumns.Count > 0;
    }

    public Formula Formula { get; }

    public List<PartPlan> Parts { get; } = [];

    /// <summary>Of the first part, as are the <see cref="Offsets"/>.</summary>
    public Variable?[] Variables => Parts[0].Variables;

    public List<NumericVariable> Offsets => Parts[0].Offsets;

    /// <summary>The variables and offsets of all parts.</summary>
    public List<Variable> Predictors { get; } = [];

    /// <summary>The response, and after it the failures of <c>cbind</c>.</summary>
    public List<Variable> Responses { get; } = [];

    public Variable? Response => Responses is [var first, ..] ? first : null;

    public NumericVariable? Failures => Responses is [_, NumericVariable failures] ? failures : null;

    /// <summary>The response is a factor with any number of levels.</summary>
    public bool ResponseIsFactor { get; }

    /// <summary>
    /// The further numbers that are not columns as they stand, such as weights, under the text that asked for each.
    /// </summary>
    public Dictionary<string, NumericVariable> ComputedColumns { get; } = [];

    public Dictionary<string, Factor> ComputedClusters { get; } = [];

    /// <summary>The columns to read.</summary>
    public DesignInput[] Inputs { get; }

    public List<Learner> Learners { get; }

    public Dictionary<string, string[]> ComparedLabels { get; }

    /// <summary>The columns that are read as labels or dates, and held text.</summary>
    public string[] TextColumns { get; }

    /// <summary>The text columns that made an <c>ifelse</c> one of text.</summary>
    public List<string> WordColumns { get; }

    /// <summary>The factors among the predictors, and then the response if it is one.</summary>
    public List<Factor> Factors { get; } = [];

    public bool NeedsVersion2 { get; }

    /// <summary>The factors whose levels are a column's own values, those inside other factors too.</summary>
    public IEnumerable<Factor> FactorsOf(string? column) =>
        Factors
            .Concat(Learners.OfType<LevelLearner>().Select(learner => learner.Factor))
            .Where(factor => factor.Source is ColumnLabels source && source.Input.Name == column);

    /// <summary>Once the factors have their levels: a level that is a lone dot stays one in new rows.</summary>
    public void KeepLearntDots()
    {
        foreach (var factor in Factors)
        {
            DesignInput.KeepDots(Inputs, factor.Source is ColumnLabels ? factor.Inputs : [], factor.Levels);
        }

        foreach (var learner in Learners)
        {
            if (learner is LevelLearner { Factor: { Source: ColumnLabels } factor })
            {
                DesignInput.KeepDots(Inputs, factor.Inputs, factor.Levels);
            }
        }
    }

    private static NumericVariable CompileNumber(TermContext context, SourceText source, Syntax syntax, string label)
    {
        var rule = context.Begin(source, syntax);
        return new NumericVariable(label, context.Quantities.Compile(syntax)) { MissingRule = rule };
    }

    private static Variable CompileVariable(
        TermContext context,
        SourceText source,
        FormulaVariable written,
        bool asFactor = false
    )
    {
        var rule = context.Begin(source, written.Syntax);
        var variable =
            written.Grouping.Length > 0 ? context.Factors.CompileGrouping(written)
            : written.Role == TermRole.Smooth
                ? new SmoothCompiler(context, (CallSyntax)written.Syntax).Compile(written.Label)
            : asFactor && !context.IsTextColumn(written.Syntax) ? context.Factors.Compile(written.Syntax, written.Label)
            : context.Variables.Compile(written.Syntax, written.Label);
        variable.MissingRule = rule;
        return variable.Inputs.Length > 0
            ? variable
            : throw context.Refuse(
                written.Syntax is CallSyntax { Function: "I", Arguments: [var only] } ? only.Value : written.Syntax,
                "This is the same in every row, since it uses no column. Check the spelling of its names."
            );
    }

    private PartPlan CompilePart(TermContext context, FormulaPart part)
    {
        var variables = new Variable?[part.Variables.Count];
        foreach (var term in part.Terms)
        {
            foreach (var index in term)
            {
                var written = part.Variables[index];
                if (!variableOfLabel.TryGetValue(written.Key, out variables[index]))
                {
                    variables[index] = variableOfLabel[written.Key] = Add(
                        Predictors,
                        CompileVariable(context, Formula.Source, written)
                    );
                }
            }
        }

        var offsets = new List<NumericVariable>();
        foreach (var offset in part.Offsets)
        {
            var argument = new CallArguments((CallSyntax)offset.Syntax, Formula.Source, "x")["x"];
            offsets.Add(CompileNumber(context, Formula.Source, argument, offset.Label));
            Predictors.Add(offsets[^1]);
        }

        return new PartPlan(part, variables, offsets);
    }

    private void CompileResponse(TermContext context, FormulaVariable response)
    {
        var source = Formula.Source;
        switch (response.Syntax)
        {
            case CallSyntax { Function: "cbind" or "Surv" } call when ResponseIsFactor:
                throw source.Refuse(
                    call.Position,
                    "This family takes one category in each row as its response. "
                        + "Give counts as weights, with a row for each category."
                );
            case CallSyntax { Function: "cbind", Arguments.Count: not 2 } pair:
                throw source.Refuse(pair.Position, "cbind takes two columns: the successes and the failures.");
            case CallSyntax { Function: "cbind" } pair:
                pair.Arguments.ForEach(count =>
                    Responses.Add(CompileNumber(context, source, count.Value, Formula.Label(count.Value)))
                );
                break;
            case CallSyntax { Function: "Surv" } call:
                Responses.Add(new CensoringCompiler(context, source, call, response.Label).Compile());
                break;
            default:
                if (
                    Add(Responses, CompileVariable(context, source, response, ResponseIsFactor)) is NumericVariable
                    {
                        Basis: not null
                    }
                )
                {
                    throw source.Refuse(response.Syntax.Position, "The response must be one number in each row.");
                }

                break;
        }
    }

    /// <summary>Every definition is compiled, used or not, so that it is checked and its constants are saved.</summary>
    private void CompileOtherColumns(TermContext context, DesignRequest request)
    {
        foreach (var definition in Formula.Scope.Definitions)
        {
            var defined = new DefinedSyntax(0, definition);
            context.Begin(definition.Value.Source, defined);
            context.Variables.Compile(defined, definition.Name);
        }

        foreach (var (text, (source, syntax)) in Formula.ComputedColumns)
        {
            if (request.ExtraColumns.Contains(text))
            {
                ComputedColumns[text] = CompileNumber(context, source, syntax, text);
            }

            if (Formula.Scope.Clusters(request.ClusterColumn).Contains(text))
            {
                ComputedClusters[text] = (Factor)CompileVariable(
                    context,
                    source,
                    new FormulaVariable(text, syntax),
                    asFactor: true
                );
            }
        }
    }

    private Variable Add(List<Variable> variables, Variable variable)
    {
        variables.Add(variable);
        if (variable is Factor factor)
        {
            Factors.Add(factor);
        }

        return variable;
    }
}
