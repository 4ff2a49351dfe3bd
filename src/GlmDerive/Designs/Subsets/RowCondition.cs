using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Subsets;

/// <summary>A subset's condition, read against the names of a source's columns.</summary>
internal sealed class RowCondition
{
    public RowCondition(string text, Header header, IReadOnlyList<string> definitions)
    {
        Scope = new ColumnScope(header, definitions);
        Expression = Scope.Parse(text, "subset");
        var used = Scope.NewMarks();
        Scope.Note(Expression.Syntax, Expression.Source, used);
        Columns = Scope.Marked(used);
        if (Columns.Length == 0)
        {
            throw Expression.Source.Refuse(
                0,
                "This is the same in every row, since it uses no column. A column's name takes backticks, not quotes."
            );
        }
    }

    public ColumnScope Scope { get; }

    public Expression Expression { get; }

    /// <summary>The columns that it reads, as the data spells them.</summary>
    public string[] Columns { get; }
}
