using System.CommandLine;
using GlmDerive.Foundation;

namespace GlmDerive.Cli.Commands;

/// <summary>The pages of <c>--help</c>.</summary>
internal static class Help
{
    /// <summary>The longest command's name fits, with a gap.</summary>
    private const int CommandWidth = 12;

    /// <summary>Most options fit; a longer one has a line to itself.</summary>
    private const int OptionWidth = 24;

    public static TextPage Overview(ToolCommand[] commands, int width)
    {
        var page = new TextPage(width);
        page.Paragraph("Derives generalised linear models from a declared density, and fits them.");
        page.Heading("Usage:");
        page.Line("  glmderive COMMAND [options]");
        page.Line("  glmderive COMMAND --help");
        page.Line("  glmderive --version");
        page.Heading("Commands:");
        foreach (ToolCommand command in commands)
        {
            page.Definition("  " + command.Name, CommandWidth + 2, command.Description!);
        }

        page.Heading("Example:");
        page.Line("  " + commands[0].Examples[0]);
        return page;
    }

    public static TextPage For(ToolCommand command, int width)
    {
        var page = new TextPage(width);
        page.Paragraph($"{command.Description} {command.Remarks}");
        page.Heading("Usage:");
        IEnumerable<string> needed = (
            command.ArgumentUsage is { } usage ? [usage] : command.Arguments.Select(Label)
        ).Concat(command.Options.Where(option => option.Required).Select(Label));
        page.Line(
            $"  {string.Join(' ', ["glmderive", command.Name, .. needed])}"
                + $"{(command.Options.Any(option => !option.Required) ? " [options]" : "")}"
        );
        page.Heading(command.Examples.Count == 1 ? "Example:" : "Examples:");
        foreach (string example in command.Examples)
        {
            page.Line("  " + example);
        }

        Section(page, "Arguments:", [.. command.Arguments.Select(argument => (argument.Name, argument.Description!))]);
        foreach (IGrouping<string, Option> options in command.Options.GroupBy(command.SectionOf))
        {
            Section(page, options.Key, [.. options.Select(option => (Label(option), option.Description!))]);
        }

        return page;
    }

    private static void Section(TextPage page, string heading, (string Label, string Description)[] entries)
    {
        if (entries.Length > 0)
        {
            page.Heading(heading);
        }

        foreach ((string label, string description) in entries)
        {
            page.Definition("  " + label, OptionWidth + 2, description);
        }
    }

    private static string Label(Argument argument) =>
        (argument.Arity.MinimumNumberOfValues == 0 ? $"[{argument.Name}]" : argument.Name)
        + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");

    private static string Label(Option option) =>
        option.HelpName is null ? option.Name : $"{option.Name} {option.HelpName}";
}
