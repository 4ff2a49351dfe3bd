using System.CommandLine;
using System.Globalization;

namespace GlmDerive.Cli.Commands;

/// <summary>
/// Reads options' text as numbers, alike in every locale. Each gives null for an option that is not there.
/// </summary>
internal static class OptionValues
{
    public static double? Number(this ParseResult arguments, Option<string> option) =>
        arguments.GetValue(option) is { } text ? Number(text, option, "a number, such as 0.5") : null;

    public static double[]? Numbers(this ParseResult arguments, Option<string> option) =>
        arguments.GetValue(option) is { } text
            ? Array.ConvertAll(
                text.Split(','),
                part => Number(part, option, "numbers with commas between them, such as -1,0,0.5")
            )
            : null;

    public static int? WholeNumber(
        this ParseResult arguments,
        Option<string> option,
        int least,
        int most = int.MaxValue
    ) =>
        arguments.GetValue(option) switch
        {
            null => null,
            var text
                when int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
                    && value >= least
                    && value <= most => value,
            var text => throw new GlmInputException(
                "usage",
                $"{option.Name} takes a whole number from {least} to {most}, not '{text}'."
            ),
        };

    /// <summary>A confidence level; 0.95 by default.</summary>
    public static double Level(this ParseResult arguments, Option<string> option) =>
        arguments.Number(option) switch
        {
            null => Summaries.AnalysisRequest.DefaultLevel,
            > 0 and < 1 and var level => level,
            _ => throw new GlmInputException(
                "usage",
                $"{option.Name} takes a number between 0 and 1, such as 0.95, not '{arguments.GetValue(option)}'."
            ),
        };

    /// <summary>The member of an enum that a choice names; the first by default.</summary>
    public static T Choice<T>(this ParseResult arguments, Option<string> option)
        where T : struct, Enum =>
        arguments.GetValue(option) is { } name ? Enum.Parse<T>(name, ignoreCase: true) : default;

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        && double.IsFinite(value);

    private static double Number(string text, Option option, string expected) =>
        TryNumber(text, out double value)
            ? value
            : throw new GlmInputException("usage", $"{option.Name} takes {expected}, not '{text}'.");
}
