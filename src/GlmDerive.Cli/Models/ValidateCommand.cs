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
        string? column = arguments.GetValue(by);
        GroupAmounts[] groups = column is null ? [] : AmountValidation.By(column, models, rows, terminal.Cancellation);
        if (models is not [LikelihoodContents model])
        {
            Validation validation = models is [ModelContents glm]
                ? new Validator(glm, terminal.Cancellation).Run(rows)
                : AmountValidation.Of(models, rows, terminal.Cancellation);
            WriteAll(
                validation.Warnings,
                validation.Deciles,
                page => ValidationText.Write(page, validation),
                json => Write(json, validation)
            );
            return;
        }

        LikelihoodValidation found = new LikelihoodValidator(model.Parts, terminal.Cancellation).Run(rows);
        if (arguments.GetValue(format) == "csv" && found.Deciles.Count == 0)
        {
            throw new GlmInputException(
                "usage",
                "--format csv is the table of deciles, and these responses have no expectation to be set "
                    + "against. Use --format json or text."
            );
        }

        WriteAll(found.Warnings, found.Deciles, page => ValidationText.Write(page, found), json => Write(json, found));

        void WriteAll(
            IReadOnlyList<GlmWarning> warnings,
            IReadOnlyList<ValidationGroup> deciles,
            Action<TextPage> text,
            Action<Utf8JsonWriter> members
        ) =>
            terminal.WriteAs(
                arguments.GetValue(format),
                warnings,
                column is null ? text : text + (page => ValidationText.Write(page, column, groups)),
                column is null ? members : members + (json => Write(json, groups)),
                column is null ? csv => Write(csv, deciles) : csv => Write(csv, groups)
            );
    }

    private static void Write(Utf8JsonWriter json, GroupAmounts[] groups) =>
        json.WriteObjects("groups", groups, group =>
        {
            json.WriteString("value", group.Value);
            json.WriteNumber("observations", group.Observations);
            json.WriteFigure("exposure", group.Exposure);
            json.WriteFigure("actual", group.Actual);
            json.WriteFigure("expected", group.Expected);
            json.WriteFigure("ratio", group.Ratio);
        });

    private static void Write(CsvWriter csv, GroupAmounts[] groups)
    {
        csv.WriteRow("value", "observations", "exposure", "actual", "expected", "ratio");
        foreach (GroupAmounts group in groups)
        {
            csv.Write(group.Value);
            csv.WriteFigures(group.Observations, group.Exposure, group.Actual, group.Expected, group.Ratio);
            csv.EndRow();
        }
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
        Write(json, validation.Deciles);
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
        Write(json, validation.Deciles);
    }

    private static void Write(Utf8JsonWriter json, IReadOnlyList<ValidationGroup> deciles)
    {
        json.WriteObjects("deciles", deciles, group =>
        {
            json.WriteNumber("decile", group.Decile);
            json.WriteNumber("observations", group.Observations);
            json.WriteFigure("exposure", group.Exposure);
            json.WriteFigure("actual", group.Actual);
            json.WriteFigure("expected", group.Expected);
            json.WriteFigure("ratio", group.Ratio);
        });
    }

    private static void Write(CsvWriter csv, IReadOnlyList<ValidationGroup> deciles)
    {
        csv.WriteRow("decile", "observations", "exposure", "actual", "expected", "ratio");
        foreach (ValidationGroup group in deciles)
        {
            csv.WriteFigures(
                group.Decile,
                group.Observations,
                group.Exposure,
                group.Actual,
                group.Expected,
                group.Ratio
            );
            csv.EndRow();
        }
    }
}
