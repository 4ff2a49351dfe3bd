using System.CommandLine;
using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli.Commands;

/// <summary>
/// A command. It declares its arguments in its constructor, and refuses by throwing a <see cref="GlmInputException"/>.
/// </summary>
internal abstract class ToolCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    private readonly Dictionary<Option, string[]> choices = [];
    private readonly Dictionary<Option, string> sections = [];
    private string section = "Options:";

    /// <summary>Whole command lines, for the help.</summary>
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Its arguments in the line of usage, where that is not simply each in turn.</summary>
    public virtual string? ArgumentUsage => null;

    /// <summary>What the command's own help adds to its description.</summary>
    public virtual string? Remarks => null;

    public abstract void Run(ParseResult arguments, Terminal terminal);

    /// <summary>
    /// What to do instead of an option that users of other tools expect; null if there is nothing to say.
    /// </summary>
    public virtual string? AdviceFor(string absentOption) => null;

    /// <summary>The values that an option allows; null if it takes any.</summary>
    public string[]? ChoicesOf(Option option) => choices.GetValueOrDefault(option);

    /// <summary>The heading that the help lists an option under.</summary>
    public string SectionOf(Option option) => sections[option];

    /// <summary>Lists the options that are added from here on under a heading.</summary>
    public ToolCommand Section(string heading)
    {
        section = heading;
        return this;
    }

    public Argument<string> Positional(string name, string description, bool required = true)
    {
        var argument = new Argument<string>(name)
        {
            Description = description,
            Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
        };
        Add(argument);
        return argument;
    }

    /// <summary>An option with one value. <see cref="OptionValues"/> reads numbers from it.</summary>
    public Option<string> Value(string name, string valueName, string description, bool required = false) =>
        Added(
            new Option<string>(name)
            {
                HelpName = valueName,
                Description = description,
                Required = required,
            }
        );

    /// <summary>An option with one of some values; null if it is not given.</summary>
    public Option<string> Choice(string name, string description, params string[] values)
    {
        Option<string> option = Value(name, string.Join('|', values), description);
        choices.Add(option, values);
        return option;
    }

    public Option<string[]> Repeated(string name, string valueName, string description) =>
        Added(
            new Option<string[]>(name)
            {
                HelpName = valueName,
                Description = description,
                Arity = ArgumentArity.OneOrMore,
            }
        );

    public Option<bool> Flag(string name, string description) =>
        Added(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    private T Added<T>(T option)
        where T : Option
    {
        Add(option);
        sections.Add(option, section);
        return option;
    }
}
