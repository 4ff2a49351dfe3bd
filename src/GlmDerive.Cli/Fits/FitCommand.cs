using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.IO.Sources;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary><c>glmderive fit</c>.</summary>
internal sealed class FitCommand : ToolCommand
{
    private readonly Argument<string> path;
    private readonly ModelOptions model;
    private readonly AnalysisOptions analyses;
    private readonly Option<string> format;
    private readonly Option<bool> stream;
    private readonly DataOptions data;

    public FitCommand()
        : base(
            "fit",
            "Fits a model to a data file.",
            "glmderive fit birthwt.csv --formula \"low ~ age + smoke\" --family binomial",
            "glmderive fit insurance.csv --formula \"Claims ~ Age + offset(log(Holders))\" --family poisson --exponentiate --save model.json")
    {
        path = Positional("DATA", DataOptions.Description);
        model = new ModelOptions(this);
        analyses = new AnalysisOptions(this);
        format = Choice("--format", "How to write the result; csv is the table of coefficients. Default: text.", "text", "json", "csv");
        stream = Flag("--stream", "Reads the file again on each pass, and never holds all its rows in memory.");
        data = new DataOptions(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string formula = model.Formula(arguments);
        (Family family, FitOptions options) = model.Read(arguments, terminal);
        options = options with { Trace = analyses.Traces(arguments) };
        analyses.Level(arguments);
        FileSource source = data.Open(arguments.GetRequiredValue(path), arguments, terminal);
        IRowSource rows = arguments.GetValue(stream) ? source : source.ReadFor(formula, [options.Weights, options.Cluster, .. options.SymbolColumns?.Values ?? []]);
        GlmFit fit = Glm.Fit(formula, rows, family, options);
        FitAnalysis analysis = analyses.Run(fit, source.Name, arguments);
        List<GlmWarning> warnings = [.. fit.Warnings];
        switch (arguments.GetValue(format))
        {
            case "json":
                terminal.WriteJson(warnings, json => FitJson.Write(json, analysis));
                break;
            case "csv":
                terminal.WriteCsv(warnings, csv => FitCsv.Write(csv, analysis));
                break;
            default:
                terminal.WriteText(warnings, page => FitSummary.Write(page, analysis));
                break;
        }
    }
}
