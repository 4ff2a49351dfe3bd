namespace GlmDerive;

/// <summary>
/// The data, the formula or an option was refused. The message names the place, the cause and what to change.
/// </summary>
public sealed class GlmInputException : Exception
{
    internal GlmInputException(string code, string message, string? column = null, Exception? cause = null)
        : base(message, cause) => (Code, Column) = (code, column);

    /// <summary>A stable name of the fault, for programs to test, such as <c>unknown-column</c>.</summary>
    public string Code { get; }

    /// <summary>The data column at fault, if there is one.</summary>
    public string? Column { get; }
}
