namespace GlmDerive.Compiler;

/// <summary>A stretch of a declaration's text.</summary>
public readonly record struct TextRange(int Start, int End)
{
    public TextRange To(TextRange last) => new(Start, last.End);

    public TextRange Spanning(TextRange other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End));
}

/// <summary>An error or a warning at its place. Lines and columns count from 1.</summary>
public sealed record Diagnostic(
    DiagnosticKind Kind,
    string Message,
    string Path,
    TextRange Range,
    (int Line, int Column) Start,
    (int Line, int Column) End
)
{
    public bool IsError => Kind.IsError;

    public static Diagnostic At(DeclarationFile file, TextRange range, DiagnosticKind kind, string message) =>
        new(
            kind,
            Printable.Line(message),
            file.Path,
            range,
            Locate(file.Text, range.Start),
            Locate(file.Text, range.End)
        );

    public override string ToString() =>
        FormattableString.Invariant(
            $"{Path}({Start.Line},{Start.Column}): {(IsError ? "error" : "warning")} {Kind.Code}: {Message}"
        );

    private static (int Line, int Column) Locate(string text, int offset)
    {
        int line = 1,
            lineStart = text.StartsWith("\uFEFF", StringComparison.Ordinal) ? Math.Min(1, offset) : 0;
        for (int index = 0; index < offset; index++)
        {
            if (text[index] == '\n' || (text[index] == '\r' && (index + 1 == text.Length || text[index + 1] != '\n')))
            {
                (line, lineStart) = (line + 1, index + 1);
            }
        }

        return (line, offset - lineStart + 1);
    }
}

/// <summary>Ends the work on a statement, or on a whole declaration, with an error.</summary>
internal sealed class RefusalException(DiagnosticKind kind, TextRange range, string message) : Exception(message)
{
    public DiagnosticKind Kind => kind;

    public TextRange Range => range;

    /// <summary>All the errors that were gathered, this among them; empty if it is alone.</summary>
    public IReadOnlyList<RefusalException> Together { get; init; } = [];
}
