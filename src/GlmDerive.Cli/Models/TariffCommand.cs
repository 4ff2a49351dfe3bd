using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Models;
using GlmDerive.Reports;
using GlmDerive.Tariffs;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive tariff</c>.</summary>
internal sealed class TariffCommand : ToolCommand
{
    private readonly Option<string> baseLevel,
        level,
        report;
    private readonly OutputOptions output;
    private readonly ModelsAndData inputs;

    public TariffCommand()
        : base(
            "tariff",
            "Lays out a model with a log link, or frequency × severity, as a base rate and relativities.",
            "glmderive tariff model.json insurance.csv --base largest --output tariff.csv"
        )
    {
        baseLevel = Choice(
            "--base",
            "Each factor's base: its first level, or that of most exposure. Default: first.",
            "first",
            "largest"
        );
        level = Value("--level", "0.95", "The confidence level of the intervals.");
        output = new OutputOptions(this, fileFormat: "csv", "text", "csv", "json", "markdown");
        report = Value(
            "--report",
            "REPORT.html",
            "Writes one page with each factor's actual and expected rates, and the lift."
        );
        inputs = new ModelsAndData(this);
    }

    public override string ArgumentUsage => ModelsAndData.Usage;

    public override string Remarks => "DATA must hold the responses. The first row of csv is the base rate.";

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        OutputPaths.Check(
            inputs.Paths(arguments),
            ("--output", output.File(arguments)),
            (report.Name, arguments.GetValue(report))
        );
        var options = new TariffOptions
        {
            Base = arguments.Choice<TariffBase>(baseLevel),
            SkipUnseenLevels = inputs.SkipsUnseenLevels(arguments),
            Level = arguments.Level(level),
            CancellationToken = terminal.Cancellation,
        };
        (FittedContents[] models, IRowSource rows) = inputs.Open(arguments, terminal);
        Tariff tariff = new TariffBuilder(models, options).Run(rows);
        if (arguments.GetValue(report) is { } path)
        {
            TariffReport.Of(tariff).Save(path);
        }

        output.Write(arguments, terminal, target => Write(target, output.Format(arguments), tariff));
    }

    private static void Write(Terminal terminal, string format, Tariff tariff)
    {
        if (format == "markdown")
        {
            terminal.WriteDocument(TariffReport.Of(tariff).ToMarkdown(), tariff.Warnings);
            return;
        }

        terminal.WriteAs(
            format,
            tariff.Warnings,
            page => TariffText.Write(page, tariff),
            json => Write(json, tariff),
            csv => Write(csv, tariff)
        );
    }

    private static void Write(Utf8JsonWriter json, Tariff tariff)
    {
        json.WriteFigure("baseRate", tariff.BaseRate);
        json.WriteObjects("rows", tariff.Rows, row =>
        {
            json.WriteString("term", row.Term);
            json.WriteString("level", row.Level);
            json.WriteBoolean("perUnit", row.IsPerUnit);
            json.WriteFigure("exposure", row.Exposure);
            json.WriteFigure("relativity", row.Relativity);
            json.WriteFigure("lower", row.Lower);
            json.WriteFigure("upper", row.Upper);
            json.WriteFigure("actual", row.Actual);
            json.WriteFigure("expected", row.Expected);
        });
    }

    private static void Write(CsvWriter csv, Tariff tariff)
    {
        csv.WriteRow("term", "level", "exposure", "relativity", "lower", "upper", "actual", "expected");
        var whole = new TariffRow("(base rate)", "")
        {
            Exposure = tariff.Validation.Deciles.Sum(group => group.Exposure),
            Relativity = tariff.BaseRate,
            Actual = tariff.Validation.Actual,
            Expected = tariff.Validation.Expected ?? double.NaN,
        };
        foreach (TariffRow row in tariff.Rows.Prepend(whole))
        {
            csv.Write(row.Term);
            csv.Write(row.Level);
            csv.WriteFigures(row.Exposure, row.Relativity, row.Lower, row.Upper, row.Actual, row.Expected);
            csv.EndRow();
        }
    }
}
