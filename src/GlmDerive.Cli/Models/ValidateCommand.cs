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
    private readonly Argument<string> modelPath;
    private readonly Argument<string> dataPath;
    private readonly Option<string> format;
    private readonly SubsetOption subset;
    private readonly DataOptions data;

    public ValidateCommand()
        : base(
            "validate",
            "Measures a saved model's predictions against the responses in a data file.",
            "glmderive validate model.json insurance.csv"
        )
    {
        modelPath = Positional("MODEL.json", SavedModel.Description);
        dataPath = Positional("DATA", DataOptions.Description);
        format = Choice(
            "--format",
            "How to write the result; csv is the table of deciles. Default: text.",
            "text",
            "json",
            "csv"
        );
        subset = new SubsetOption(this);
        data = new DataOptions(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        FittedContents model = SavedModel.Load(arguments.GetRequiredValue(modelPath), terminal);
        IRowSource rows = data.Open(
            arguments.GetRequiredValue(dataPath),
            arguments,
            terminal,
            savedMissing: model.MissingMarkers
        );
        rows = subset.Apply(rows, model, arguments, terminal);
        if (model is ModelContents glm)
        {
            Validation validation = new Validator(glm, terminal.Cancellation).Run(rows);
            terminal.WriteAs(
                arguments.GetValue(format),
                validation.Warnings,
                page => ValidationText.Write(page, validation),
                json => Write(json, validation),
                csv => Write(csv, validation.Deciles)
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

        terminal.WriteAs(
            arguments.GetValue(format),
            found.Warnings,
            page => ValidationText.Write(page, found),
            json => Write(json, found),
            csv => Write(csv, found.Deciles)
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
        json.WriteObjects(
            "deciles",
            deciles,
            group =>
            {
                json.WriteNumber("decile", group.Decile);
                json.WriteNumber("observations", group.Observations);
                json.WriteFigure("exposure", group.Exposure);
                json.WriteFigure("actual", group.Actual);
                json.WriteFigure("expected", group.Expected);
                json.WriteFigure("ratio", group.Ratio);
            }
        );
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
