using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using GlmDerive.IO.Sources;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Cli.Models;

/// <summary>A command that streams a data file through a saved model, and writes a row for each row.</summary>
internal abstract class RowCommand : ToolCommand
{
    private readonly Argument<string> modelPath;
    private readonly Argument<string> dataPath;
    private readonly Option<string[]> keep;

    protected RowCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        modelPath = Positional("MODEL.json", SavedModel.Description);
        dataPath = Positional("DATA", DataOptions.Description);
        keep = Repeated(
            "--keep",
            "COLUMNS",
            "Columns of the data to carry into the result as they are written, with commas between them."
        );
        Subset = new SubsetOption(this);
        Output = new OutputOptions(this, fileFormat: "csv", "text", "csv", "json");
        Data = new DataOptions(this);
        Section("Options:");
    }

    protected SubsetOption Subset { get; }

    protected OutputOptions Output { get; }

    protected DataOptions Data { get; }

    public sealed override void Run(ParseResult arguments, Terminal terminal)
    {
        if (RunElsewhere(arguments, terminal))
        {
            return;
        }

        Output.Check(arguments, arguments.GetValue(modelPath), arguments.GetValue(dataPath));
        FittedContents model = LoadModel(arguments, terminal);
        FileSource source = Data.Open(
            DataPath(arguments),
            arguments,
            terminal,
            keepEmptyRows: true,
            model.MissingMarkers
        );
        string[] kept = KeptColumns(arguments, source.Header);
        source.KeepVerbatim(kept);
        var notes = new RowNotes();
        RowTable table = Rows(
            arguments,
            model,
            Subset.Apply(source, model, arguments, terminal),
            kept,
            notes,
            terminal.Cancellation
        );
        Output.Write(arguments, terminal, target => Write(target.Out));
        terminal.Warn([.. notes.Warnings(), .. table.Warnings]);

        void Write(TextWriter writer)
        {
            switch (Output.Format(arguments))
            {
                case "json":
                    JsonOutput.Write(writer, json =>
                    {
                        table.WriteJson(json);
                        json.WriteWarnings(notes.Warnings());
                    });
                    break;
                case "csv":
                    table.WriteCsv(writer);
                    break;
                default:
                    table.WriteText(writer);
                    break;
            }
        }
    }

    protected abstract RowTable Rows(
        ParseResult arguments,
        FittedContents model,
        IRowSource source,
        string[] kept,
        RowNotes notes,
        CancellationToken cancellation
    );

    /// <summary>As the data spells them. A name that has a comma in it is taken whole.</summary>
    /// <summary>True if the options sent the work to other machines, and it is done.</summary>
    protected virtual bool RunElsewhere(ParseResult arguments, Terminal terminal) => false;

    protected FittedContents LoadModel(ParseResult arguments, Terminal terminal) =>
        SavedModel.Load(arguments.GetRequiredValue(modelPath), terminal);

    protected string DataPath(ParseResult arguments) => arguments.GetRequiredValue(dataPath);

    protected string[] KeptColumns(ParseResult arguments, Header header) =>
        [
            .. (arguments.GetValue(keep) ?? [])
                .SelectMany(list =>
                    header.Find(list) >= 0
                        ? [list]
                        : list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                )
                .Select(name => header.Names[header.IndexOf(name)])
                .Distinct(),
        ];
}
