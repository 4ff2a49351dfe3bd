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
        var algebra = new TermAlgebra(formula, this);
        var terms = algebra.Expand(syntax.Terms);
        HasIntercept = algebra.HasIntercept;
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

        for (var order = 2; order <= DataLimits.InteractionOrder && terms.Count > Terms.Count + Offsets.Count; order++)
        {
            Terms.AddRange(terms.Where(term => term.Length == order));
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

    /// <summary>Each term's variables, in ascending order. Main effects come first, then pairs, and so on.</summary>
    public List<int[]> Terms { get; } = [];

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
        if (!variableOfLabel.TryGetValue(label, out var index))
        {
            variableOfLabel[label] = index = Variables.Count;
            Variables.Add(new FormulaVariable(label, variable));
        }

        return index;
    }

    public List<int[]> ExpandDot(DotSyntax dot) =>
        formula
            .Scope.OtherColumns(dot.Position, formula.Response?.Syntax, formula.InResponse)
            .ConvertAll(column => new[] { VariableOf(column) });

    private void Place(int[] term)
    {
        foreach (var index in term)
        {
            var variable = Variables[index];
            var isOffset = variable.Syntax is CallSyntax { Function: "offset" };
            var isResponse = variable.Label == formula.Response?.Label;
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
            else if (term.Length == 1)
            {
                Terms.Add(term);
            }
        }
    }
}
