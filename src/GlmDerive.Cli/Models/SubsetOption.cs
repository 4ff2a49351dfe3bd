using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Terminals;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary>
/// <c>--subset</c> for a command that reads rows through a saved model. Making one adds it to the command.
/// </summary>
internal sealed class SubsetOption(ToolCommand command)
{
    private readonly Option<string> subset = command.Value(
        "--subset",
        "CONDITION",
        "Only the rows where this is true, such as \"year == 2024\". It may use the model's definitions."
    );

    public string? Condition(ParseResult arguments) => arguments.GetValue(subset);

    public IRowSource Apply(IRowSource data, FittedContents model, ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(subset) is not { } condition)
        {
            return data;
        }

        var chosen = model.Encoding.Select(data, condition, terminal.Cancellation);
        terminal.Warn(chosen.Warnings);
        return chosen.Rows;
    }
}
