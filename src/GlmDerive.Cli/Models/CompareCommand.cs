using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Comparing;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive compare</c>.</summary>
internal sealed class CompareCommand : ToolCommand
{
    private readonly Argument<string[]> paths = new("MODEL.json")
    {
        Description = "Two or more model files of the same rows. Each is tested against the one before it.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> dataPath;
    private readonly Option<string> format;
    private readonly DataOptions data;

    public CompareCommand()
        : base(
            "compare",
            "Compares saved models by AIC and BIC, and tests those that are nested.",
            "glmderive compare small.json large.json --data insurance.csv"
        )
    {
        Add(paths);
        dataPath = Value(
            "--data",
            "DATA",
            "The file that they were fitted to. It adds the score test, and finds nesting that the terms do not show."
        );
        format = Choice("--format", "How to write the result. Default: text.", "text", "json", "csv");
        data = new DataOptions(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string[] names = arguments.GetRequiredValue(paths);
        FittedContents[] saved = Array.ConvertAll(names, path => SavedModel.Load(path, terminal));
        string[] markers = [.. saved.SelectMany(model => model.MissingMarkers).Distinct()];
        IRowSource? rows = arguments.GetValue(dataPath) is { } file
            ? data.Open(file, arguments, terminal, savedMissing: markers)
            : null;
        Candidate[] models = [.. names.Zip(saved, (name, model) => new Candidate(name, model, FittedRows(model)))];
        ComparisonTable comparison = new Comparison(models, terminal.Cancellation).Run();
        terminal.WriteAs(
            arguments.GetValue(format),
            comparison.Warnings,
            WriteText,
            json => Write(json, comparison),
            csv => Write(csv, comparison)
        );

        IRowSource? FittedRows(FittedContents model) =>
            rows is not null && model.Encoding.Subset is { } subset
                ? model.Encoding.Select(rows, subset, terminal.Cancellation).Rows
                : rows;

        void WriteText(TextPage page)
        {
            ComparisonText.Write(page, comparison);
            if (
                rows is null
                && Array.TrueForAll(saved, model => model is ModelContents)
                && comparison.Rows.Any(model => model.Tests?.Wald is not null)
            )
            {
                page.Gap();
                page.Paragraph("For the score test, give the rows of the fits with --data.");
            }
        }
    }

    private static void Write(Utf8JsonWriter json, ComparisonTable comparison) =>
        json.WriteObjects("models", comparison.Rows, model =>
        {
            json.WriteString("name", model.Name);
            json.WriteString("formula", model.Contents.Encoding.Formula);
            json.WriteString("family", model.Contents.Name);
            json.WriteString("link", model.Contents.LinkName);
            json.WriteNumber("parameters", model.ParameterCount);
            json.WriteNumber("residualDegreesOfFreedom", ResidualDegreesOfFreedom(model));
            json.WriteFigure("deviance", (model.Contents as ModelContents)?.Deviance);
            json.WriteFigure("logLikelihood", model.LogLikelihood);
            json.WriteFigure("aic", model.Aic);
            json.WriteFigure("bic", model.Bic);
            json.WriteString("distribution", Distribution(model));
            json.WriteFigure("degreesOfFreedom", model.Tests?.DegreesOfFreedom);
            json.WriteBoolean("onBoundary", model.Tests?.IsOnBoundary ?? false);
            Write(json, "likelihoodRatio", model.Tests?.LikelihoodRatio);
            Write(json, "score", model.Tests?.Score);
            Write(json, "wald", model.Tests?.Wald);
        });

    /// <summary>A GLM's leave out its dispersion or shape.</summary>
    private static double ResidualDegreesOfFreedom(ComparedLikelihood model) =>
        model.Contents.Observations - model.Contents.Rank;

    private static string? Distribution(ComparedLikelihood model) =>
        model.Tests is null ? null
        : model.Tests.AreF ? "F"
        : "chi-square";

    private static void Write(Utf8JsonWriter json, string key, TestStatistic? test)
    {
        if (test is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        json.WriteFigure("statistic", test.Statistic);
        json.WriteFigure("pValue", test.PValue);
        json.WriteEndObject();
    }

    private static void Write(CsvWriter csv, ComparisonTable comparison)
    {
        csv.WriteRow(
            "name",
            "distribution",
            "residual_df",
            "deviance",
            "log_likelihood",
            "aic",
            "bic",
            "df",
            "likelihood_ratio",
            "likelihood_ratio_p",
            "score",
            "score_p",
            "wald",
            "wald_p"
        );
        foreach (ComparedLikelihood model in comparison.Rows)
        {
            NestedTests? tests = model.Tests;
            csv.Write(model.Name);
            csv.Write(Distribution(model));
            csv.WriteFigures(
                ResidualDegreesOfFreedom(model),
                (model.Contents as ModelContents)?.Deviance,
                model.LogLikelihood,
                model.Aic,
                model.Bic,
                tests?.DegreesOfFreedom
            );
            csv.WriteFigures(
                tests?.LikelihoodRatio?.Statistic,
                tests?.LikelihoodRatio?.PValue,
                tests?.Score?.Statistic,
                tests?.Score?.PValue,
                tests?.Wald?.Statistic,
                tests?.Wald?.PValue
            );
            csv.EndRow();
        }
    }
}
