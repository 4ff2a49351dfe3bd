namespace GlmDerive;

/// <summary>The data, the formula or an option was refused. The message names the place, the cause and what to change.</summary>
public sealed class GlmInputException : Exception
{
    internal GlmInputException(string message, Exception? cause = null)
        : base(message, cause) { }
}
