using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>One of the things that terms multiply: a column, or an expression in columns. Its label is R's.</summary>
internal sealed record FormulaVariable(string Label, Syntax Syntax)
{
    public TermRole Role { get; init; }

    /// <summary>For a grouping, the factors whose combinations are its levels.</summary>
    public Syntax[] Grouping { get; init; } = [];

    /// <summary>A column may be both a term and a grouping, which are two variables.</summary>
    public string Key => Grouping.Length == 0 ? Label : $"{Role} | {Label}";
}

/// <summary>What can be told of a formula without its data.</summary>
/// <param name="PartNames">The names of the parts after the first, as they are written.</param>
/// <param name="IsCensored">The response is <c>Surv</c>.</param>
internal sealed record FormulaOutline(string[] PartNames, bool IsCensored);

/// <summary>A formula, expanded against the names of a table's columns: a response, and one or more parts.</summary>
internal sealed class Formula
{
    private readonly Dictionary<string, Expression> computedColumns = [];

    public Formula(string text, Header header)
        : this(text, new ColumnScope(header, []), [], []) { }

    /// <param name="text">The formula.</param>
    /// <param name="scope">The columns and definitions.</param>
    /// <param name="partNames">
    /// Parts that follow the first in this order, as <c>~ 1</c> where they are not written.
    /// </param>
    /// <param name="otherColumns">What options ask for besides: columns, definitions or expressions.</param>
    /// <param name="symbols">Further names that a written part may be a spelling of.</param>
    public Formula(string text, ColumnScope scope, string[] partNames, string[] otherColumns, params string[] symbols)
    {
        Scope = scope;
        Source = new SourceText(text, "formula");
        InResponse = scope.NewMarks();
        var (response, written) = SyntaxParser.ParseFormula(Source, scope.DefinitionOfName);
        if (response is not null)
        {
            scope.Note(response, Source, InResponse);
            Response = new FormulaVariable(Label(response), response);
        }

        foreach (var part in written)
        {
            scope.Note(part.Terms, Source, null);
            var name = part.Name is null ? null : SymbolName.AsDeclared(part.Name, partNames.Union(symbols));
            Parts.Add(
                new FormulaPart(this, written.Exists(other => other.Name == name) ? part : part with { Name = name })
            );
        }

        for (var i = 0; i < partNames.Length; i++)
        {
            var name = partNames[i];
            var part = Parts.Find(other => other.Name == name) ?? new FormulaPart(this, PartSyntax.Constant(name));
            Parts.Remove(part);
            Parts.Insert(i + 1, part);
        }

        foreach (var definition in scope.Definitions)
        {
            scope.Note(definition.Value.Syntax, definition.Value.Source, null);
        }

        foreach (var column in otherColumns)
        {
            if (scope.ParseUnlessColumn(column) is { } expression)
            {
                scope.Note(expression.Syntax, expression.Source, null);
                computedColumns[column] = expression;
            }
            else
            {
                PlainColumns.Add(column);
            }
        }
    }

    public ColumnScope Scope { get; }

    public SourceText Source { get; }

    public FormulaVariable? Response { get; }

    public List<FormulaPart> Parts { get; } = [];

    /// <summary>
    /// Of the first part, as are <see cref="Terms"/>, <see cref="Offsets"/> and <see cref="HasIntercept"/>.
    /// </summary>
    public List<FormulaVariable> Variables => Parts[0].Variables;

    public List<int[]> Terms => Parts[0].Terms;

    public List<FormulaVariable> Offsets => Parts[0].Offsets;

    public bool HasIntercept => Parts[0].HasIntercept;

    /// <summary>The other columns that must be computed, each under the text that asked for it.</summary>
    public IReadOnlyDictionary<string, Expression> ComputedColumns => computedColumns;

    /// <summary>What was read as R reads it, but may not be what was meant.</summary>
    public List<GlmWarning> Warnings { get; } = [];

    /// <summary>A mark for each column that the response uses.</summary>
    public bool[] InResponse { get; }

    private List<string> PlainColumns { get; } = [];

    public static FormulaOutline Outline(string text)
    {
        var (response, parts) = SyntaxParser.ParseFormula(new SourceText(text, "formula"), null);
        var names = new string[parts.Count - 1];
        for (var i = 0; i < names.Length; i++)
        {
            names[i] = parts[i + 1].Name!;
        }

        return new FormulaOutline(names, response is CallSyntax { Function: "Surv" });
    }

    public static bool HasRandomEffects(string text) =>
        SyntaxParser
            .ParseFormula(new SourceText(text, "formula"), null)
            .Item2.Exists(part =>
                part.Terms.Contains(syntax =>
                    syntax is BracketSyntax { Inner: ChainSyntax { Steps: [{ Operator: "|" or "||" }, ..] } }
                )
            );

    public string Label(Syntax syntax) => Scope.Label(syntax);

    /// <summary>Every column of the data that a fit reads, as the data spells them and in its order.</summary>
    public string[] UsedColumns()
    {
        var used = (bool[])InResponse.Clone();
        foreach (var part in Parts)
        {
            foreach (var variable in part.UsedVariables())
            {
                Scope.Note(variable.Syntax, Source, used);
            }

            foreach (var offset in part.Offsets)
            {
                Scope.Note(offset.Syntax, Source, used);
            }
        }

        foreach (var definition in Scope.Definitions)
        {
            Scope.Note(definition.Value.Syntax, definition.Value.Source, used);
        }

        foreach (var expression in computedColumns.Values)
        {
            Scope.Note(expression.Syntax, expression.Source, used);
        }

        foreach (var column in PlainColumns)
        {
            Scope.Mark(column, used);
        }

        return Scope.Marked(used);
    }
}
