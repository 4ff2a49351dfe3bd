using System.CommandLine;
using System.Runtime.CompilerServices;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.IO;
using GlmDerive.IO.Sources;
using GlmDerive.Reports;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary><c>glmderive fit</c>.</summary>
internal sealed class FitCommand : ToolCommand
{
    private readonly Argument<string> path;
    private readonly ModelOptions model;
    private readonly PenaltyArguments penalty;
    private readonly AnalysisOptions analyses;
    private readonly Option<string> format;
    private readonly Option<string> save;
    private readonly Option<string> rowsFile;
    private readonly Option<string> groupsFile;
    private readonly Option<bool> noCovariance;
    private readonly Option<string> report;
    private readonly Option<string> seed;
    private readonly Option<bool> stream;
    private readonly DataOptions data;
    private readonly SparkArguments spark;

    public FitCommand()
        : base(
            "fit",
            "Fits a model to a data file.",
            "glmderive fit birthwt.csv --formula \"low ~ age + smoke\" --family binomial",
            "glmderive fit insurance.csv --formula \"Claims ~ Age + offset(log(Holders))\" --family poisson "
                + "--exponentiate --save model.json",
            "glmderive fit likelihood/articles.csv --formula \"art ~ fem + ment; zi ~ ment\" --family poisson",
            "glmderive fit likelihood/lung.csv --formula \"Surv(time, status) ~ age\" --family weibull --link \"log(scale)\""
        )
    {
        path = Positional("DATA", DataOptions.Description);
        model = new ModelOptions(this);
        penalty = new PenaltyArguments(this);
        analyses = new AnalysisOptions(this);
        format = Section("Output:")
            .Choice(
                "--format",
                "How to write the result; csv is the table of coefficients, and markdown and latex are that "
                    + "table for a paper. Default: text.",
                "text",
                "json",
                "csv",
                "markdown",
                "latex"
            );
        save = Value("--save", "MODEL.json", "Saves the model, for predict, validate, simulate and compare.");
        rowsFile = Value("--rows", "OUT.csv", "Writes every input row with its fitted value, residuals and influence.");
        groupsFile = Value("--groups", "OUT.csv", "Writes each level's random effects, with their standard errors.");
        noCovariance = Flag("--no-covariance", "Leaves the matrix of covariances out of the JSON.");
        report = Value(
            "--report",
            "REPORT.html",
            "Writes one self-contained page with the model, its plots and the family's derivation."
        );
        seed = Value(
            "--seed",
            "N",
            "The seed of the folds, and of the quantile residuals in --rows and --report. Default: 1."
        );
        data = new DataOptions(this);
        stream = Flag("--stream", "Reads the file again on each pass, and never holds all its rows in memory.");
        spark = new SparkArguments(this);
    }

    public override string? AdviceFor(string absentOption) =>
        absentOption switch
        {
            "--data" => "The file's name stands alone, after fit.",
            "--offset" or "--exposure" => "An offset is part of the formula: y ~ x + offset(log(exposure)).",
            "--output" or "--out" or "-o" => "Send the summary to a file with > FILE; --save writes "
                + "the model, --rows the residuals and --report a page.",
            "--where" or "--filter" => "To leave rows out, use --subset CONDITION.",
            "--zi" or "--ziformula" or "--zero-inflated" or "--hurdle" =>
                "Extra zeros are a further part of the formula: y ~ x; zi ~ w, or y ~ x; hurdle ~ w.",
            "--censor" or "--censored" or "--event" => "Censoring is part of the formula: Surv(time, event) ~ x.",
            "--dist" or "--distribution" => "--family takes a distribution too.",
            "--truncate" or "--deductible" =>
                "Use --truncate-below L or --truncate-above U, each with a number or a column.",
            "--robust" => "For robust standard errors use --covariance hc1, or --cluster COLUMN.",
            _ => null,
        };

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string formula = model.Formula(arguments),
            dataPath = arguments.GetRequiredValue(path);
        string? modelPath = arguments.GetValue(save),
            rowsPath = arguments.GetValue(rowsFile),
            reportPath = arguments.GetValue(report);
        OutputPaths.Check(
            [dataPath, .. model.Files(arguments)],
            (save.Name, modelPath),
            (rowsFile.Name, rowsPath),
            (groupsFile.Name, arguments.GetValue(groupsFile)),
            (report.Name, reportPath)
        );
        int residualSeed = arguments.WholeNumber(seed, least: 0) ?? 1;
        AnalysisRequest request = analyses.Read(arguments);
        (ResponseModel response, FitOptions options) = model.Read(arguments, terminal);
        options = options with
        {
            Trace = request.ShowTrace || reportPath is not null,
            Penalty = penalty.Read(arguments, residualSeed),
        };
        request.RequireAllowedBy(options);
        if (arguments.GetValue(groupsFile) is not null)
        {
            GroupsFile.RequireRandomEffects(formula);
        }

        using IDisposable? session = spark.IsChosen(arguments) ? OpenOnSpark(arguments, terminal) : null;
        FileSource? file = session is null ? data.Open(dataPath, arguments, terminal) : null;
        string[] carried = rowsPath is null ? [] : [.. file!.ColumnNames];
        file?.KeepVerbatim(carried);
        IRowSource rows =
            file is null ? (IRowSource)session!
            : arguments.GetValue(stream) ? file
            : file.ReadFor(formula, options);
        FitAnalysis analysis;
        try
        {
            analysis = response.Analyse(formula, rows, options, request, file?.Name ?? dataPath);
        }
        catch (Exception failure) when (failure.GetBaseException() is OutOfMemoryException)
        {
            throw new GlmInputException(
                "out-of-memory",
                MemoryShortage.Explain(formula, rows, options, response.Categories),
                cause: failure
            );
        }

        List<GlmWarning> warnings = [.. analysis.Warnings];
        if (arguments.GetValue(groupsFile) is { } groupsPath)
        {
            warnings.AddRange(GroupsFile.Write(groupsPath, analysis));
        }

        if (rowsPath is not null)
        {
            warnings.AddRange(WriteRows(rowsPath, analysis, carried, residualSeed));
        }

        if (modelPath is not null)
        {
            SaveModel(analysis, modelPath);
        }

        if (reportPath is not null)
        {
            SaveReport(analysis, residualSeed, reportPath);
        }

        if (
            arguments.GetValue(format) is "csv" or "markdown" or "latex"
            && analyses.FurtherTable(arguments) is { } option
        )
        {
            warnings.Add(
                new GlmWarning(
                    "not-in-csv",
                    $"This format holds only the coefficients. For the result of {option}, use --format text or json."
                )
            );
        }

        if (arguments.GetValue(format) is "markdown" or "latex")
        {
            terminal.WriteDocument(PaperText(analysis, arguments.GetValue(format) == "latex"), warnings);
            return;
        }

        terminal.WriteAs(
            arguments.GetValue(format),
            warnings,
            page => FitSummary.Write(page, analysis),
            json => FitJson.Write(json, analysis, withCovariance: !arguments.GetValue(noCovariance)),
            csv => FitCsv.Write(csv, analysis)
        );
    }

    /// <summary>Not inlined, so that a local fit does not load the library.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Performance",
        "CA1859",
        Justification = "Naming the type would load it."
    )]
    private IDisposable OpenOnSpark(ParseResult arguments, Terminal terminal) =>
        arguments.GetValue(rowsFile) is not null || arguments.GetValue(stream)
            ? throw new GlmInputException(
                "not-on-spark",
                arguments.GetValue(stream)
                    ? "--stream and --spark are two ways to fit many rows. Choose one."
                    : "--rows would bring every row to this machine. Use --save, and then predict --spark --output."
            )
            : spark.Open(arguments.GetRequiredValue(path), data.Reading(arguments, terminal), arguments);

    private static List<GlmWarning> WriteRows(string path, FitAnalysis analysis, string[] carried, int seed) =>
        analysis is GlmAnalysis glm
            ? RowsFile.Write(path, glm.Fit, carried, seed)
            : RowsFile.Write(path, ((LikelihoodAnalysis)analysis).Fit, carried, seed);

    private static void SaveModel(FitAnalysis analysis, string path)
    {
        if (analysis is GlmAnalysis glm)
        {
            ModelFile.Save(glm.Fit.Model, path);
        }
        else
        {
            ModelFile.Save(((LikelihoodAnalysis)analysis).Fit.Model, path);
        }
    }

    /// <summary>Apart from <see cref="Run"/>, so that a fit without a report does not load its library.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SaveReport(FitAnalysis analysis, int seed, string path) =>
        new FitReport(analysis, seed).Save(path);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string PaperText(FitAnalysis analysis, bool asLatex) =>
        asLatex ? new PaperTable(analysis).ToLatex() : new PaperTable(analysis).ToMarkdown();
}
