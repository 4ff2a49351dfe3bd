using System.CommandLine;
using System.CommandLine.Parsing;
using GlmDerive.Cli.Output;
using GlmDerive.Tables;

namespace GlmDerive.Cli.Commands;

/// <summary>Parses a command's arguments, and says what is wrong with them in words that tell what to type.</summary>
internal static class Usage
{
    public static ToolCommand Find(ToolCommand[] commands, string name)
    {
        if (Array.Find(commands, command => command.Name == name) is { } found)
        {
            return found;
        }

        string[] names = Array.ConvertAll(commands, command => command.Name);
        throw new GlmInputException(
            "usage",
            $"There is no command '{name}'.{Suggestion(name, names)} The commands are {string.Join(", ", names)}."
        );
    }

    public static bool AsksForHelp(string[] args) =>
        args.TakeWhile(arg => arg != "--").Any(arg => arg is "--help" or "-h" or "-?");

    public static ParseResult Parse(ToolCommand command, string[] args)
    {
        // With bundling off -1,0,0 is a value, and with no replacer @data.csv is a file's name.
        ParseResult arguments = command.Parse(
            Normalize(command, args),
            new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null }
        );
        if (arguments.UnmatchedTokens is [var stray, ..])
        {
            bool isFormula =
                stray.Length > 1
                && stray.Contains('~')
                && OptionNamed(command, "--formula") is not null
                && !args.Contains("--formula");
            throw Refusal(
                command,
                $"'{stray}' was not expected. "
                    + (
                        isFormula
                            ? "Put --formula before the formula."
                            : "Put quotes around a value that has spaces in it."
                    )
            );
        }

        if (arguments.Errors is [var error, ..])
        {
            throw Refusal(
                command,
                error.SymbolResult switch
                {
                    ArgumentResult { Parent: CommandResult } missing =>
                        $"{missing.Argument.Name} is needed: {Lowered(missing.Argument.Description!)}",
                    OptionResult { Tokens.Count: 0 } missing =>
                        $"{missing.Option.Name} is needed: {Lowered(missing.Option.Description!)}",
                    OptionResult { Tokens.Count: > 1 } repeated => $"{repeated.Option.Name} may be given only once.",
                    _ => error.Message,
                }
            );
        }

        return arguments;
    }

    /// <summary>
    /// Puts the options first and the other arguments after <c>--</c>. The parser would take a misspelt option for a
    /// file's name, a file named as the command for the command, and the next option for a forgotten value.
    /// </summary>
    private static List<string> Normalize(ToolCommand command, string[] args)
    {
        List<string> options = [],
            positionals = [];
        for (int i = 0; i < args.Length; i++)
        {
            if (args[i] == "--")
            {
                positionals.AddRange(args[(i + 1)..]);
                break;
            }

            if (args[i].Length < 2 || args[i][0] != '-')
            {
                positionals.Add(args[i]);
                continue;
            }

            string[] parts = args[i].Split('=', 2);
            Option option =
                OptionNamed(command, parts[0])
                ?? throw Refusal(
                    command,
                    $"{command.Name} has no option "
                        + $"{parts[0]}."
                        + (
                            command.AdviceFor(parts[0]) is { } advice
                                ? " " + advice
                                : Suggestion(parts[0], command.Options.Select(known => known.Name))
                        )
                );
            options.Add(option.Name);
            if (option.HelpName is null)
            {
                if (parts.Length > 1)
                {
                    throw Refusal(command, $"{option.Name} takes no value.");
                }
            }
            else
            {
                string value =
                    parts.Length > 1 ? parts[1]
                    : ++i < args.Length && OptionNamed(command, args[i]) is null ? args[i]
                    : "";
                options.Add(Checked(command, option, value));
            }
        }

        if (positionals.Contains(""))
        {
            throw Refusal(command, "An argument is empty.");
        }

        return [.. options, "--", .. positionals];
    }

    private static string Checked(ToolCommand command, Option option, string value)
    {
        if (value is "" or "--")
        {
            throw Refusal(command, $"{option.Name} needs a value: {option.Name} {option.HelpName}.");
        }

        return command.ChoicesOf(option) is not { } choices
            ? value
            : Array.Find(
                choices,
                choice =>
                    choice == (option.Name == "--format" ? FormatEndings.FormatOf(value) : value.ToLowerInvariant())
            )
                ?? throw Refusal(
                    command,
                    $"{option.Name} takes {string.Join(", ", choices[..^1])} or {choices[^1]}, not '{value}'."
                );
    }

    private static Option? OptionNamed(ToolCommand command, string name) =>
        command.Options.FirstOrDefault(option => option.Name == name);

    private static string Suggestion(string typed, IEnumerable<string> names) =>
        Spelling.Nearest(typed, names) is { } nearest ? $" Did you mean {nearest}?" : "";

    private static string Lowered(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..];

    private static GlmInputException Refusal(ToolCommand command, string message) =>
        new("usage", $"{message}\nExample: {command.Examples[0]}\nMore:    glmderive {command.Name} --help");
}
