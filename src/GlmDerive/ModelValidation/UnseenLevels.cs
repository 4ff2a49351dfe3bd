using GlmDerive.Foundation;

namespace GlmDerive.ModelValidation;

/// <summary>Adds the remedies to the refusal of a level that a model was not fitted with.</summary>
internal static class UnseenLevels
{
    public const string Code = "unknown-level";

    /// <param name="options">The C# type that has <c>SkipUnseenLevels</c>.</param>
    /// <param name="read">Reads the rows.</param>
    public static T WithRemedy<T>(string options, Func<T> read) =>
        Adding(
            "Fit it again with this level merged into another, as ifelse() can do, or leave such rows out with "
                + $"{Advice.Option($"{options}.SkipUnseenLevels", "--skip-unseen-levels")}.",
            read
        );

    public static T Adding<T>(string sentence, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (GlmInputException refusal) when (refusal.Code == Code)
        {
            throw new GlmInputException(Code, $"{refusal.Message} {sentence}", refusal.Column, refusal);
        }
    }
}
