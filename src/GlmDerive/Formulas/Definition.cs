namespace GlmDerive.Formulas;

/// <summary>An expression, with the text that its positions point into.</summary>
internal sealed record Expression(SourceText Source, Syntax Syntax);

/// <summary>
/// A computed column, <c>NAME = EXPRESSION</c>. Its name stands for the expression wherever it is used.
/// </summary>
internal sealed class Definition(string name, Expression value, int size, int depth)
{
    public string Name => name;

    public Expression Value => value;

    /// <summary>Its operands, with those of the definitions that it uses.</summary>
    public int Size => size;

    /// <summary>How deep it nests, with the definitions that it uses.</summary>
    public int Depth => depth;
}
