using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Contingency;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Results;

namespace GlmDerive.Cli.Fits;

/// <summary><c>glmderive loglinear</c>.</summary>
internal sealed class LoglinearCommand : ToolCommand
{
    private readonly Argument<string> path;
    private readonly Option<string> formula;
    private readonly Option<string> format;
    private readonly DataOptions data;

    public LoglinearCommand()
        : base(
            "loglinear",
            "Fits a log-linear model to a contingency table, or tests it for independence.",
            "glmderive loglinear hair_eye.csv --formula \"Freq ~ Hair*Eye + Sex\"",
            "glmderive loglinear quine.csv --formula \"~ Age + Lrn\""
        )
    {
        path = Positional("DATA", DataOptions.Description);
        formula = Value(
            "--formula",
            "FORMULA",
            "\"n ~ a + b\" reads one row for each cell; \"~ a + b\" counts raw rows into the full table.",
            required: true
        );
        format = Choice(
            "--format",
            "How to write the result; csv is the table of cells. Default: text.",
            "text",
            "json",
            "csv"
        );
        data = new DataOptions(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string terms = arguments.GetRequiredValue(formula);
        Table rows = data.Open(arguments.GetRequiredValue(path), arguments, terminal).ReadFor(terms);
        LoglinearFit fit = Glm.Loglinear(terms, rows, terminal.Cancellation);
        terminal.WriteAs(
            arguments.GetValue(format),
            fit.Warnings,
            page => LoglinearText.Write(page, fit),
            json => Write(json, fit),
            csv => Write(csv, fit)
        );
    }

    private static void Write(Utf8JsonWriter json, LoglinearFit fit)
    {
        json.WriteString("formula", fit.Formula);
        json.WriteFigure("total", fit.Total);
        json.WriteObjects("coefficients", fit.Coefficients, json.WriteCoefficient);
        json.WriteFigure("logLikelihood", fit.LogLikelihood);
        json.WriteFigure("deviance", fit.Deviance);
        json.WriteFigure("pearson", fit.Pearson);
        json.WriteNumber("residualDegreesOfFreedom", fit.ResidualDegreesOfFreedom);
        json.WriteFigure("pValue", fit.PValue);
        json.WriteFigure("pearsonPValue", fit.PearsonPValue);
        json.WriteObjects(
            "cells",
            fit.Cells,
            cell =>
            {
                json.WriteStartObject("levels");
                for (int v = 0; v < fit.Variables.Count; v++)
                {
                    json.WriteString(fit.Variables[v], cell.Levels[v]);
                }

                json.WriteEndObject();
                json.WriteFigure("observed", cell.Observed);
                json.WriteFigure("expected", cell.Expected);
                json.WriteFigure("probability", cell.Probability);
            }
        );
    }

    private static void Write(CsvWriter csv, LoglinearFit fit)
    {
        csv.WriteRow([.. fit.Variables, "observed", "expected", "probability"]);
        foreach (LoglinearCell cell in fit.Cells)
        {
            foreach (string level in cell.Levels)
            {
                csv.Write(level);
            }

            csv.WriteFigures(cell.Observed, cell.Expected, cell.Probability);
            csv.EndRow();
        }
    }
}
