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
    private readonly SubsetOption subset;
    private readonly OutputOptions output;
    private readonly DataOptions data;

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
        subset = new SubsetOption(this);
        output = new OutputOptions(this, fileFormat: "csv", "text", "csv", "json");
        data = new DataOptions(this);
        Section("Options:");
    }

    public sealed override void Run(ParseResult arguments, Terminal terminal)
    {
        output.Check(arguments, arguments.GetValue(modelPath), arguments.GetValue(dataPath));
        FittedContents model = SavedModel.Load(arguments.GetRequiredValue(modelPath), terminal);
        FileSource source = data.Open(
            arguments.GetRequiredValue(dataPath),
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
            subset.Apply(source, model, arguments, terminal),
            kept,
            notes,
            terminal.Cancellation
        );
        output.Write(arguments, terminal, target => Write(target.Out));
        terminal.Warn([.. notes.Warnings(), .. table.Warnings]);

        void Write(TextWriter writer)
        {
            switch (output.Format(arguments))
            {
                case "json":
                    JsonOutput.Write(
                        writer,
                        json =>
                        {
                            table.WriteJson(json);
                            json.WriteWarnings(notes.Warnings());
                        }
                    );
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
    private string[] KeptColumns(ParseResult arguments, Header header) =>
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
