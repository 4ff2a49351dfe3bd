using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>One of the things that terms multiply: a column, or an expression in columns. Its label is R's.</summary>
internal sealed record FormulaVariable(string Label, Syntax Syntax);

/// <summary>A formula, expanded against the names of a table's columns as R's <c>terms</c> does it.</summary>
internal sealed class Formula
{
    private readonly Header header;

    /// <summary>
    /// How the formula first spells each column, which may differ in case from the data; null for one it does not name.
    /// </summary>
    private readonly string?[] spellings;

    private readonly Dictionary<string, int> variableOfLabel = [];
    private readonly bool[] inResponse;
    private bool hasDot;

    public Formula(string text, Header header)
    {
        this.header = header;
        Source = new SourceText(text, "formula");
        spellings = new string?[header.Names.Count];
        inResponse = new bool[spellings.Length];
        var (response, right) = SyntaxParser.ParseFormula(Source);
        if (response is not null)
        {
            NoteSpellings(response, inResponse);
            Response = new FormulaVariable(Label(response), response);
        }

        NoteSpellings(right, null);
        var algebra = new TermAlgebra(this);
        var terms = algebra.Expand(right);
        HasIntercept = algebra.HasIntercept;
        if (terms.Count > DataLimits.Coefficients)
        {
            throw Source.Refuse(
                right.Position,
                $"It has {CellText.Count(terms.Count)} terms, more than the limit of "
                    + $"{CellText.Count(DataLimits.Coefficients)} coefficients. Use fewer columns or interactions."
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

    public SourceText Source { get; }

    public FormulaVariable? Response { get; }

    /// <summary>
    /// Everything that the right-hand side names, in order of appearance, whether or not a term is left to use it.
    /// </summary>
    public List<FormulaVariable> Variables { get; } = [];

    /// <summary>Each term's variables, in ascending order. Main effects come first, then pairs, and so on.</summary>
    public List<int[]> Terms { get; } = [];

    public List<FormulaVariable> Offsets { get; } = [];

    public bool HasIntercept { get; }

    /// <summary>What was read as R reads it, but may not be what was meant.</summary>
    public List<GlmWarning> Warnings { get; } = [];

    /// <summary>The columns against which the formula expands to the same terms again.</summary>
    public IEnumerable<string> NamedColumns =>
        Enumerable
            .Range(0, spellings.Length)
            .Where(i => hasDot || spellings[i] is not null)
            .Select(i => spellings[i] ?? header.Names[i]);

    public bool IsColumn(string name) => Find(name) >= 0;

    /// <summary>The one spelling that the model uses for a column.</summary>
    public string Column(NameSyntax name) =>
        IsColumn(name.Name) ? Spell(name.Name) : throw Source.Refuse(name.Position, ExplainAbsence(name));

    public string Label(Syntax syntax) =>
        syntax is NameSyntax name ? RText.Name(Spell(name.Name)) : RText.Of(syntax, Spell);

    /// <summary>
    /// The columns that the response, the terms and the offsets read, as the data spells them and in its order.
    /// </summary>
    public string[] UsedColumns()
    {
        var used = (bool[])inResponse.Clone();
        foreach (var term in Terms)
        {
            foreach (var variable in term)
            {
                NoteSpellings(Variables[variable].Syntax, used);
            }
        }

        foreach (var offset in Offsets)
        {
            NoteSpellings(offset.Syntax, used);
        }

        var names = new List<string>();
        for (var i = 0; i < used.Length; i++)
        {
            if (used[i])
            {
                names.Add(header.Names[i]);
            }
        }

        return [.. names];
    }

    /// <summary>The columns that stand in a term as they are, or in <c>factor()</c>, as the data spells them.</summary>
    public HashSet<string> ColumnsAsTerms()
    {
        var names = new HashSet<string>();
        foreach (var term in Terms)
        {
            foreach (var variable in term)
            {
                if (
                    (
                        Variables[variable].Syntax is CallSyntax { Function: "factor", Arguments: [var only] }
                            ? only.Value
                            : Variables[variable].Syntax
                    )
                        is NameSyntax name
                    && IsColumn(name.Name)
                )
                {
                    names.Add(header.Names[Find(name.Name)]);
                }
            }
        }

        return names;
    }

    public int VariableOf(Syntax syntax) =>
        Register(syntax is NameSyntax name ? RText.Name(Column(name)) : Label(syntax), syntax);

    public List<int[]> ExpandDot(DotSyntax dot)
    {
        hasDot = true;
        var terms = new List<int[]>(spellings.Length);
        for (var i = 0; i < spellings.Length; i++)
        {
            if (!inResponse[i])
            {
                var name = spellings[i] ?? header.Names[i];
                terms.Add([Register(RText.Name(name), new NameSyntax(dot.Position, name))]);
            }
        }

        return terms;
    }

    private int Register(string label, Syntax syntax)
    {
        if (!variableOfLabel.TryGetValue(label, out var index))
        {
            variableOfLabel[label] = index = Variables.Count;
            Variables.Add(new FormulaVariable(label, syntax));
        }

        return index;
    }

    private void Place(int[] term)
    {
        foreach (var index in term)
        {
            var variable = Variables[index];
            var isOffset = variable.Syntax is CallSyntax { Function: "offset" };
            var isResponse = variable.Label == Response?.Label;
            if (term.Length > 1 && (isOffset || isResponse))
            {
                throw Source.Refuse(
                    variable.Syntax.Position,
                    isOffset
                        ? "An offset cannot be part of an interaction. Add it with +."
                        : "The response cannot be part of a term."
                );
            }

            if (isResponse)
            {
                Warnings.Add(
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

    /// <summary>A column named PI does not take the place of the constant.</summary>
    private int Find(string name) =>
        header.Find(name) is var index && name == "pi" && index >= 0 && header.Names[index] != name ? -1 : index;

    private string Spell(string name) => Find(name) is >= 0 and var index ? spellings[index] ?? name : name;

    private void NoteSpellings(Syntax syntax, bool[]? marks)
    {
        if (syntax is not NameSyntax name)
        {
            foreach (var child in syntax.Children)
            {
                NoteSpellings(child, marks);
            }
        }
        else if (Find(name.Name) is >= 0 and var index)
        {
            spellings[index] ??= name.Name;
            marks?[index] = true;
        }
        else if (name.Name is not ("pi" or "T" or "F"))
        {
            throw Source.Refuse(name.Position, ExplainAbsence(name));
        }
    }

    private string ExplainAbsence(NameSyntax name)
    {
        var rest = Source.Text[name.Position..];
        var odd = header.Names.FirstOrDefault(column =>
            column.Length > name.Name.Length
            && RText.Name(column) != column
            && rest.StartsWith(column, StringComparison.OrdinalIgnoreCase)
        );
        return odd is null
            ? header.ExplainAbsence(name.Name)
            : $"The name {CellText.Quote(odd)} needs backticks: {CellText.Printable(RText.Name(odd))}.";
    }
}
