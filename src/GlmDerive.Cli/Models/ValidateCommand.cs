using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Models;
using GlmDerive.ModelValidation;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive validate</c>.</summary>
internal sealed class ValidateCommand : ToolCommand
{
    private readonly Option<string> format,
        by;
    private readonly ModelsAndData inputs;

    public ValidateCommand()
        : base(
            "validate",
            "Measures a saved model's predictions against the responses in a data file.",
            "glmderive validate model.json insurance.csv"
        )
    {
        by = Value("--by", "COLUMN", "Adds actual against expected for each value of a column.");
        format = Choice(
            "--format",
            "How to write the result; csv is the table of deciles, or that of --by. Default: text.",
            "text",
            "json",
            "csv"
        );
        inputs = new ModelsAndData(this);
    }

    public override string ArgumentUsage => ModelsAndData.Usage;

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        (FittedContents[] models, IRowSource rows) = inputs.Open(arguments, terminal);
        var run = new ValidationRun(
            models,
            rows,
            arguments.GetValue(by),
            inputs.SkipsUnseenLevels(arguments),
            terminal.Cancellation
        );
        if (models is not [LikelihoodContents])
        {
            Validation validation = run.Run();
            terminal.WriteAs(
                arguments.GetValue(format),
                validation.Warnings,
                page => ValidationText.Write(page, validation),
                json => Write(json, validation),
                csv => Write(csv, validation.Deciles, validation.Grouped)
            );
            return;
        }

        LikelihoodValidation found = run.RunLikelihood();
        if (arguments.GetValue(format) == "csv" && found.Deciles.Count == 0)
        {
            throw new GlmInputException(
                "usage",
                "--format csv is the table of deciles, and these responses have no expectation to be set "
                    + "against. Use --format json or text."
            );
        }

        terminal.WriteAs(
            arguments.GetValue(format),
            found.Warnings,
            page => ValidationText.Write(page, found),
            json => Write(json, found),
            csv => Write(csv, found.Deciles, found.Grouped)
        );
    }

    private static void Write(Utf8JsonWriter json, LikelihoodValidation validation)
    {
        json.WriteNumber("observations", validation.Observations);
        json.WriteFigure("logLikelihood", validation.LogLikelihood);
        json.WriteFigure("meanLogLikelihood", validation.MeanLogLikelihood);
        json.WriteFigure("residualMean", validation.ResidualMean);
        json.WriteFigure("residualStandardDeviation", validation.ResidualStandardDeviation);
        Array.ForEach(["meanDeviance", "deviance", "nullDeviance", "devianceExplained", "auc"], json.WriteNull);
        json.WriteFigure("actual", validation.Actual);
        json.WriteFigure("expected", validation.Expected);
        json.WriteFigure("gini", validation.Gini);
        json.WriteFigure("normalizedGini", validation.NormalizedGini);
        json.WriteFigure("concordance", validation.Concordance);
        json.WriteFigure("accuracy", validation.Accuracy);
        json.WriteFigure("brierScore", validation.BrierScore);
        Write(json, validation.Deciles, validation.Grouped);
    }

    private static void Write(Utf8JsonWriter json, Validation validation)
    {
        json.WriteNumber("observations", validation.Observations);
        json.WriteFigure("meanDeviance", validation.MeanDeviance);
        json.WriteFigure("deviance", validation.Deviance);
        json.WriteFigure("nullDeviance", validation.NullDeviance);
        json.WriteFigure("devianceExplained", validation.DevianceExplained);
        json.WriteFigure("actual", validation.Actual);
        json.WriteFigure("expected", validation.Expected);
        json.WriteFigure("gini", validation.Gini);
        json.WriteFigure("normalizedGini", validation.NormalizedGini);
        json.WriteFigure("auc", validation.Auc);
        json.WriteFigure("brierScore", validation.BrierScore);
        Write(json, validation.Deciles, validation.Grouped);
    }

    private static void Write(Utf8JsonWriter json, IReadOnlyList<ValidationGroup> deciles, GroupedAmounts? grouped)
    {
        json.WriteObjects("deciles", deciles, group =>
        {
            json.WriteNumber("decile", group.Decile);
            Write(json, group.Amounts);
        });
        if (grouped is not null)
        {
            json.WriteObjects("groups", grouped.Groups, group =>
            {
                json.WriteString("value", group.Value);
                Write(json, group);
            });
        }
    }

    private static void Write(Utf8JsonWriter json, GroupAmounts group)
    {
        json.WriteNumber("observations", group.Observations);
        json.WriteFigure("exposure", group.Exposure);
        json.WriteFigure("actual", group.Actual);
        json.WriteFigure("expected", group.Expected);
        json.WriteFigure("ratio", group.Ratio);
    }

    /// <summary>The groups if there are any, and otherwise the deciles.</summary>
    private static void Write(CsvWriter csv, IReadOnlyList<ValidationGroup> deciles, GroupedAmounts? grouped)
    {
        csv.WriteRow(grouped is null ? "decile" : "value", "observations", "exposure", "actual", "expected", "ratio");
        foreach (
            (string? name, GroupAmounts group) in grouped?.Groups.Select(group => (group.Value, group))
                ?? deciles.Select(group => ((string?)Figures.Count(group.Decile), group.Amounts))
        )
        {
            csv.Write(name);
            csv.WriteFigures(group.Observations, group.Exposure, group.Actual, group.Expected, group.Ratio);
            csv.EndRow();
        }
    }
}
