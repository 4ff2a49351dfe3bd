using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;

namespace GlmDerive.Cli.Output;

/// <summary>
/// <c>--output</c> and <c>--format</c>, for a result that may go to a file. Making one adds them to a command.
/// </summary>
/// <param name="command">Takes the options.</param>
/// <param name="fileFormat">The format of a file whose ending names none.</param>
/// <param name="formats">The formats, with the default for standard output first.</param>
internal sealed class OutputOptions(ToolCommand command, string fileFormat, params string[] formats)
{
    private readonly Option<string> output = command.Value(
        "--output",
        "FILE",
        "Writes the result to a file, whole or not at all."
    );

    private readonly Option<string> format = command.Choice(
        "--format",
        $"Default: {formats[0]}; with --output, what the file's ending says, or else {fileFormat}.",
        formats
    );

    public void Check(ParseResult arguments, params string?[] inputs) =>
        OutputPaths.Check(inputs, (output.Name, arguments.GetValue(output)));

    public string? File(ParseResult arguments) => arguments.GetValue(output);

    public bool HasFormat(ParseResult arguments) => arguments.GetValue(format) is not null;

    public string Format(ParseResult arguments) =>
        arguments.GetValue(format)
        ?? (
            arguments.GetValue(output) is not { } file
                ? formats[0]
                : Array.Find(formats, name => name == FormatEndings.FormatOf(Path.GetExtension(file))) ?? fileFormat
        );

    /// <summary>Gives <paramref name="write"/> a terminal whose output is the file, if there is one.</summary>
    public void Write(ParseResult arguments, Terminal terminal, Action<Terminal> write)
    {
        if (arguments.GetValue(output) is { } file)
        {
            AtomicFile.WriteText(file, writer => write(terminal.RedirectedTo(writer)), terminal.Cancellation);
        }
        else
        {
            write(terminal);
        }

        terminal.Flush();
    }
}
