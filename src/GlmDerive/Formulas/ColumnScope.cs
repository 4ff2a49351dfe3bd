using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>
/// The names that expressions may use: a table's columns, and definitions, which hide a column of their name.
/// </summary>
internal sealed class ColumnScope
{
    /// <summary>Text with none of these is a column's name, however it is misspelt.</summary>
    private const string Operators = "()+-*/^<>=!&|%";

    private readonly Header header;
    private readonly Dictionary<string, Definition> definitionOfName = [];

    /// <summary>
    /// How each column is first spelt, which may differ in case from the data; null for one that is not named.
    /// </summary>
    private readonly string?[] spellings;

    private bool hasDot;

    public ColumnScope(Header header, IReadOnlyList<string> definitions)
    {
        this.header = header;
        spellings = new string?[header.Names.Count];
        for (var i = 0; i < definitions.Count; i++)
        {
            var source = new SourceText(definitions[i], "definition");
            var definition = SyntaxParser.ParseDefinition(source, definitionOfName);
            if (!definitionOfName.TryAdd(definition.Name, definition))
            {
                throw source.Refuse(
                    0,
                    $"{CellText.Quote(definition.Name)} is defined twice. Give this one another name."
                );
            }

            Definitions.Add(definition);
        }
    }

    public List<Definition> Definitions { get; } = [];

    public IReadOnlyDictionary<string, Definition> DefinitionOfName => definitionOfName;

    /// <summary>The columns against which the same expressions mean the same again.</summary>
    public IEnumerable<string> NamedColumns =>
        Enumerable
            .Range(0, spellings.Length)
            .Where(i => hasDot || spellings[i] is not null)
            .Select(i => spellings[i] ?? header.Names[i]);

    /// <summary>A mark for each of the table's columns, none set.</summary>
    public bool[] NewMarks() => new bool[spellings.Length];

    public void Mark(string column, bool[] marks) => marks[header.IndexOf(column)] = true;

    /// <summary>The marked columns, as the data spells them and in its order.</summary>
    public string[] Marked(bool[] marks)
    {
        var names = new List<string>();
        for (var i = 0; i < marks.Length; i++)
        {
            if (marks[i])
            {
                names.Add(header.Names[i]);
            }
        }

        return [.. names];
    }

    public bool IsColumn(string name) => Find(name) >= 0;

    /// <summary>The one spelling that the model uses for a column.</summary>
    public string Column(NameSyntax name, SourceText source) => Spell(name.Name) ?? throw Absent(name, source);

    /// <summary>A column's name as the data spells it.</summary>
    public string SourceName(string name) => header.Names[header.IndexOf(name)];

    public string Label(Syntax syntax) => RText.Of(syntax, Spell);

    public Expression Parse(string text, string kind)
    {
        var source = new SourceText(text, kind);
        return new Expression(source, SyntaxParser.ParseExpression(source, definitionOfName));
    }

    /// <summary>
    /// What to compute for an option that takes a column or an expression; null for a column as it stands.
    /// </summary>
    public Expression? ParseUnlessColumn(string text) =>
        definitionOfName.TryGetValue(text, out var definition)
            ? new Expression(definition.Value.Source, new DefinedSyntax(0, definition))
        : header.Find(text) >= 0 ? null
        : text.Any(Operators.Contains) ? Parse(text, "expression")
        : throw new GlmInputException("unknown-column", ExplainAbsence(text), text);

    /// <summary>The one or two things that an option clusters by. A column's name wins over a list.</summary>
    public string[] Clusters(string? text) =>
        text is null ? []
        : definitionOfName.ContainsKey(text) || header.Find(text) >= 0 ? [text]
        : CommaList.Split(text) is { Length: <= 2 } ways && !ways.Contains("")
            ? [.. ways.Select(CommaList.Unquoted).Distinct()]
        : throw new GlmInputException(
            "invalid-option",
            $"Clusters are by one column, or by two as in firm,year; not by {CellText.Quote(text)}."
        );

    /// <summary>
    /// What <c>.</c> stands for: the columns and then the definitions, less those that the response uses.
    /// </summary>
    public List<Syntax> OtherColumns(int position, Syntax? response, bool[] inResponse)
    {
        hasDot = true;
        var others = new List<Syntax>(spellings.Length);
        for (var i = 0; i < spellings.Length; i++)
        {
            if (!inResponse[i] && !definitionOfName.ContainsKey(header.Names[i]))
            {
                others.Add(new NameSyntax(position, spellings[i] ?? header.Names[i]));
            }
        }

        foreach (var definition in Definitions)
        {
            if (response?.Contains(part => part is DefinedSyntax used && used.Definition == definition) is not true)
            {
                others.Add(new DefinedSyntax(position, definition));
            }
        }

        return others;
    }

    /// <summary>
    /// Notes how an expression spells its columns, marks them, and refuses a name that means nothing.
    /// </summary>
    public void Note(Syntax syntax, SourceText source, bool[]? marks)
    {
        switch (syntax)
        {
            case NameSyntax name when Find(name.Name) is >= 0 and var index:
                spellings[index] ??= name.Name;
                marks?[index] = true;
                break;
            case NameSyntax { Name: not ("pi" or "T" or "F" or "NA") } name:
                throw Absent(name, source);
            case DefinedSyntax { Definition.Value: var value }:
                Note(value.Syntax, value.Source, marks);
                break;
            case CallSyntax { Function: "C" } call:
                // The other argument names contrasts, not a column.
                Note(new CallArguments(call, source, "object", "contr")["object"], source, marks);
                break;
            default:
                foreach (var child in syntax.Children)
                {
                    Note(child, source, marks);
                }

                break;
        }
    }

    /// <summary>A column named PI does not take the place of the constant.</summary>
    private int Find(string name) =>
        header.Find(name) is var index && name == "pi" && index >= 0 && header.Names[index] != name ? -1 : index;

    private string? Spell(string name) => Find(name) is >= 0 and var index ? spellings[index] ?? name : null;

    private GlmInputException Absent(NameSyntax name, SourceText source)
    {
        var rest = source.Text[name.Position..];
        var odd = header.Names.FirstOrDefault(column =>
            column.Length > name.Name.Length
            && FormulaName.Of(column) != column
            && rest.StartsWith(column, StringComparison.OrdinalIgnoreCase)
        );
        var followsComparison = source.Text.AsSpan(0, name.Position).TrimEnd() is [.., '=' or '!', '='];
        var message =
            odd is not null
                ? $"The name {CellText.Quote(odd)} needs backticks: {CellText.Printable(FormulaName.Of(odd))}."
            : definitionOfName.ContainsKey(name.Name)
                ? $"{CellText.Quote(name.Name)} is not defined yet. A definition may use only those before it."
            : followsComparison && Spelling.Nearest(name.Name, header.Names) is null
                ? $"There is no column {CellText.Quote(name.Name)}. A text goes in quotes, as in == "
                    + $"'{CellText.Printable(name.Name)}'; if it had them, the shell took them."
            : ExplainAbsence(name.Name);
        return source.Refuse(name.Position, message, "unknown-column", name.Name);
    }

    private string ExplainAbsence(string name) =>
        Definitions.Count > 0 && Spelling.Nearest(name, [.. definitionOfName.Keys]) is { } nearest
            ? $"There is no column {CellText.Quote(name)}. Did you mean the definition {CellText.Quote(nearest)}?"
            : header.ExplainAbsence(name);
}
