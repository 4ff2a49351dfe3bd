using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Terminals;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary>The arguments MODEL.json [MODEL.json] DATA, with the options that read the rows.</summary>
internal sealed class ModelsAndData
{
    public const string Usage = "MODEL.json [SEVERITY.json] DATA";

    public const string SkipUnseenDescription = "Leaves out a row with a new level, rather than stopping.";

    private readonly Argument<string> first,
        second,
        third;
    private readonly Option<bool> skipUnseen;
    private readonly SubsetOption subset;
    private readonly DataOptions data;

    /// <summary>Adds them to a command, after its own options.</summary>
    public ModelsAndData(ToolCommand command)
    {
        first = command.Positional("MODEL.json", SavedModel.Description);
        second = command.Positional(
            "SEVERITY.json",
            "A model of the mean cost of a claim, which multiplies the first.",
            required: false
        );
        third = command.Positional("DATA", DataOptions.Description, required: false);
        skipUnseen = command.Flag("--skip-unseen-levels", SkipUnseenDescription);
        (subset, data) = (new SubsetOption(command), new DataOptions(command));
    }

    public bool SkipsUnseenLevels(ParseResult arguments) => arguments.GetValue(skipUnseen);

    /// <summary>The models' and then the data's.</summary>
    public string[] Paths(ParseResult arguments) =>
        arguments.GetValue(second) is null
            ? throw new GlmInputException("usage", "DATA is needed after MODEL.json: the file of rows.")
            : [.. new[] { first, second, third }.Select(arguments.GetValue).OfType<string>()];

    public (FittedContents[] Models, IRowSource Rows) Open(ParseResult arguments, Terminal terminal)
    {
        string[] paths = Paths(arguments);
        FittedContents[] models = Array.ConvertAll(paths[..^1], path => SavedModel.Load(path, terminal));
        IRowSource rows = data.Open(
            paths[^1],
            arguments,
            terminal,
            savedMissing: [.. models.SelectMany(model => model.MissingMarkers).Distinct()]
        );
        return (
            models,
            subset.Apply(
                models.Aggregate(rows, (read, model) => model.Encoding.WithItsText(read)),
                models[0],
                arguments,
                terminal
            )
        );
    }
}
