using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>The terms of one predictor, expanded as R's <c>terms</c> does it.</summary>
internal sealed class FormulaPart
{
    private readonly Formula formula;
    private readonly PartSyntax syntax;
    private readonly Dictionary<string, int> variableOfLabel = [];

    public FormulaPart(Formula formula, PartSyntax syntax)
    {
        (this.formula, this.syntax) = (formula, syntax);
        var bar = GroupSyntax.BarOf(syntax.Terms, formula.Source);
        var absorbed = bar is null ? [] : GroupSyntax.Expand(bar.Operand, formula.Source);
        if (bar is { Operator: "||" })
        {
            throw formula.Source.Refuse(bar.Position, "Put a random effect in brackets, as in y ~ x + (1 + x || g).");
        }

        // They come first, so that it is a term that is aliased with them, and not they with it.
        foreach (var group in absorbed.Select(factors => GroupOf(factors, TermRole.Absorbed)).Distinct())
        {
            Add([group], new TermKind(TermRole.Absorbed));
        }

        var algebra = new TermAlgebra(formula, this);
        var terms = algebra.Expand(bar is null ? syntax.Terms : ((ChainSyntax)syntax.Terms).First);
        HasIntercept = algebra.HasIntercept || bar is not null;
        if (terms.Count > DataLimits.Coefficients)
        {
            throw formula.Source.Refuse(
                syntax.Terms.Position,
                $"It has {CellText.Count(terms.Count)} terms, more than the limit of "
                    + $"{CellText.Count(DataLimits.Coefficients)} coefficients. Use fewer columns or interactions.",
                "too-large"
            );
        }

        foreach (var term in terms)
        {
            Place(term);
        }

        foreach (var term in terms.Where(term => term.Length > 1).OrderBy(term => term.Length))
        {
            Add(term, default);
        }

        foreach (var term in terms.FindAll(term => IsSmooth(Variables[term[0]].Syntax)))
        {
            AddSmooth(term[0]);
        }

        foreach (var term in terms.FindAll(term => Variables[term[0]].Syntax is BracketSyntax))
        {
            AddRandom(((BracketSyntax)Variables[term[0]].Syntax).Inner);
        }
    }

    /// <summary>What the part models; null for the first.</summary>
    public string? Name => syntax.Name;

    /// <summary>The link that is written around the name, if any.</summary>
    public string? Link => syntax.Link;

    /// <summary>Where it starts in the formula; null for a part that is not written.</summary>
    public int? Position => syntax.Position;

    /// <summary>
    /// Everything that the right-hand side names, in order of appearance, whether or not a term is left to use it.
    /// </summary>
    public List<FormulaVariable> Variables { get; } = [];

    /// <summary>
    /// Each term's variables. Absorbed factors come first; then main effects, pairs and so on, each in ascending order;
    /// then smooths and random effects, each ending in its <c>by</c> or its grouping.
    /// </summary>
    public List<int[]> Terms { get; } = [];

    /// <summary>One for each term.</summary>
    public List<TermKind> Kinds { get; } = [];

    public List<FormulaVariable> Offsets { get; } = [];

    public bool HasIntercept { get; }

    /// <summary>The variables of each term in turn.</summary>
    public List<FormulaVariable> UsedVariables()
    {
        var used = new List<FormulaVariable>(Terms.Count);
        foreach (var term in Terms)
        {
            foreach (var variable in term)
            {
                used.Add(Variables[variable]);
            }
        }

        return used;
    }

    public int VariableOf(Syntax variable)
    {
        var label = variable is NameSyntax name
            ? FormulaName.Of(formula.Scope.Column(name, formula.Source))
            : formula.Label(variable);
        return IndexOf(new FormulaVariable(label, variable) { Role = IsSmooth(variable) ? TermRole.Smooth : default });
    }

    /// <summary>Without the absorbed factors.</summary>
    public List<int[]> ExpandDot(DotSyntax dot) =>
        formula
            .Scope.OtherColumns(dot.Position, formula.Response?.Syntax, formula.InResponse)
            .FindAll(column =>
                Terms.Count == 0 || !variableOfLabel.ContainsKey($"{TermRole.Absorbed} | {formula.Label(column)}")
            )
            .ConvertAll(column => new[] { VariableOf(column) });

    private static bool IsSmooth(Syntax syntax) => syntax is CallSyntax { Function: "s" or "te" };

    private int IndexOf(FormulaVariable variable)
    {
        if (!variableOfLabel.TryGetValue(variable.Key, out var index))
        {
            variableOfLabel[variable.Key] = index = Variables.Count;
            Variables.Add(variable);
        }

        return index;
    }

    private int GroupOf(Syntax[] factors, TermRole role)
    {
        var written = new ChainSyntax(factors[0], [.. factors[1..].Select(f => new ChainStep(f.Position, ":", f))]);
        var label = string.Join(':', factors.Select(formula.Label));
        return IndexOf(new FormulaVariable(label, written) { Role = role, Grouping = factors });
    }

    private void Add(int[] term, TermKind kind)
    {
        Terms.Add(term);
        Kinds.Add(kind);
    }

    private void AddSmooth(int smooth)
    {
        var by = ((CallSyntax)Variables[smooth].Syntax).Arguments.Find(argument => argument.Name == "by");
        Add(by is null ? [smooth] : [smooth, VariableOf(by.Value)], new TermKind(TermRole.Smooth));
    }

    private void AddRandom(Syntax written)
    {
        var bar = GroupSyntax.BarOf(written, formula.Source)!;
        var algebra = new TermAlgebra(formula, this);
        List<int[]> effects = [.. algebra.Expand(((ChainSyntax)written).First).OrderBy(term => term.Length)];
        var misplaced = effects
            .SelectMany(term => term.Select(index => Variables[index].Syntax))
            .FirstOrDefault(each => IsSmooth(each) || each is BracketSyntax or CallSyntax { Function: "offset" });
        effects.InsertRange(
            0,
            algebra.HasIntercept
                ?
                [
                    [],
                ]
                : []
        );
        if (misplaced is not null || effects.Count == 0)
        {
            throw formula.Source.Refuse(
                (misplaced ?? written).Position,
                "Before the | of a random effect come an intercept or plain terms, as in (1 | g) or (1 + x | g)."
            );
        }

        foreach (var factors in GroupSyntax.Expand(bar.Operand, formula.Source))
        {
            var kind = new TermKind(TermRole.Random, Kinds.LastOrDefault().Bracket + 1, bar.Operator == "|");
            var group = GroupOf(factors, TermRole.Random);
            foreach (int[] term in effects.Select(effect => (int[])[.. effect, group]))
            {
                if (Terms.Contains(term, TermComparer.Instance))
                {
                    throw formula.Source.Refuse(
                        bar.Position,
                        $"{CellText.Printable(Variables[group].Label)} has this random effect already, and two could "
                            + "not be told apart. For a slope without an intercept write (0 + x | g)."
                    );
                }

                Add(term, kind);
            }
        }
    }

    private void Place(int[] term)
    {
        foreach (var index in term)
        {
            var variable = Variables[index];
            var isOffset = variable.Syntax is CallSyntax { Function: "offset" };
            var isResponse = variable.Label == formula.Response?.Label;
            var isPenalised = IsSmooth(variable.Syntax) || variable.Syntax is BracketSyntax;
            if (term.Length > 1 && isPenalised)
            {
                throw formula.Source.Refuse(
                    variable.Syntax.Position,
                    "A smooth or a random effect cannot be part of an interaction. Write s(x, by = g), te(x, z) or "
                        + "(1 + x | g), and add it with +."
                );
            }

            if (term.Length > 1 && (isOffset || isResponse))
            {
                throw formula.Source.Refuse(
                    variable.Syntax.Position,
                    isOffset
                        ? "An offset cannot be part of an interaction. Add it with +."
                        : "The response cannot be part of a term."
                );
            }

            if (isResponse)
            {
                formula.Warnings.Add(
                    new GlmWarning(
                        "response-as-term",
                        "The response also stands among the terms, and was left out of them."
                    )
                );
            }
            else if (isOffset)
            {
                Offsets.Add(variable);
            }
            else if (term.Length == 1 && !isPenalised)
            {
                Add(term, default);
            }
        }
    }
}
