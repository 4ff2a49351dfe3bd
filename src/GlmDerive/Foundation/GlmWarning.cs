namespace GlmDerive;

/// <summary>Something that the reader of a result must know.</summary>
/// <param name="Code">A stable name for programs to test, such as <c>rows-dropped</c>.</param>
/// <param name="Message">What happened, in words.</param>
public sealed record GlmWarning(string Code, string Message)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Code}: {Message}";
}
