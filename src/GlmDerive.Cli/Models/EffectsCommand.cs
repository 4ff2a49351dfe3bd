using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Marginals;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive effects</c>.</summary>
internal sealed class EffectsCommand : ToolCommand
{
    private readonly Argument<string> modelPath,
        dataPath;
    private readonly Option<string> of,
        at,
        by,
        contrast,
        survivalAt,
        level,
        format;
    private readonly Option<bool> population,
        skipUnseen;
    private readonly SubsetOption subset;
    private readonly DataOptions data;

    public EffectsCommand()
        : base(
            "effects",
            "Averages a saved model's predictions with one column set: risk differences, risk ratios and slopes.",
            "glmderive effects model.json insurance.csv --of Age --by Group --contrast ratio"
        )
    {
        modelPath = Positional("MODEL.json", SavedModel.Description);
        dataPath = Positional("DATA", DataOptions.Description);
        of = Value("--of", "COLUMN", "The column to set, in every row.", required: true);
        at = Value("--at", "A,B,...", "Its values. Default: each level; for a number, its average slope.");
        by = Value("--by", "COLUMN", "Averages within each group of this column.");
        contrast = Choice(
            "--contrast",
            "How each value is compared with the first. Default: difference.",
            "difference",
            "ratio"
        );
        survivalAt = Value("--survival-at", "T", "Averages P(Y > T) in place of E[Y].");
        population = Flag("--population", "Takes every random effect as 0.");
        level = Value("--level", "0.95", "The confidence level of the intervals.");
        format = Choice("--format", "How to write the result. Default: text.", "text", "json", "csv");
        skipUnseen = Flag("--skip-unseen-levels", ModelsAndData.SkipUnseenDescription);
        (subset, data) = (new SubsetOption(this), new DataOptions(this));
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var options = new EffectOptions(arguments.GetRequiredValue(of))
        {
            At = arguments.GetValue(at) is { } values ? [.. CommaList.Split(values).Select(CommaList.Unquoted)] : null,
            By = arguments.GetValue(by),
            Contrast = arguments.Choice<EffectContrast>(contrast),
            SurvivalAt = arguments.Number(survivalAt),
            Population = arguments.GetValue(population),
            SkipUnseenLevels = arguments.GetValue(skipUnseen),
            Level = arguments.Level(level),
            CancellationToken = terminal.Cancellation,
        };
        FittedContents model = SavedModel.Load(arguments.GetRequiredValue(modelPath), terminal);
        IRowSource rows = data.Open(
            arguments.GetRequiredValue(dataPath),
            arguments,
            terminal,
            savedMissing: model.MissingMarkers
        );
        MarginalEffects effects = new MarginalMeans(model, options).Run(subset.Apply(rows, model, arguments, terminal));
        (string Key, string Kind, IReadOnlyList<EffectEstimate> Rows)[] tables =
        [
            ("means", "mean", effects.Means),
            ("contrasts", arguments.GetValue(contrast) ?? "difference", effects.Contrasts),
            ("slopes", "slope", effects.Slopes),
        ];
        terminal.WriteAs(
            arguments.GetValue(format),
            effects.Warnings,
            page => EffectText.Write(page, effects),
            json =>
            {
                json.WriteFigure("survivalAt", options.SurvivalAt);
                Array.ForEach(tables, table =>
                    json.WriteObjects(table.Key, table.Rows, row =>
                        Write(json, row, hasTest: table.Rows != effects.Means)
                    )
                );
            },
            csv =>
            {
                csv.WriteRow(
                    "kind",
                    "by",
                    "outcome",
                    "value",
                    "estimate",
                    "standard_error",
                    "lower",
                    "upper",
                    "p_value"
                );
                foreach (
                    (string kind, EffectEstimate row) in tables.SelectMany(
                        table => table.Rows,
                        (table, row) => (table.Kind, row)
                    )
                )
                {
                    Array.ForEach([kind, row.By, row.Outcome, row.Value], cell => csv.Write(cell));
                    csv.WriteFigures(row.Estimate, row.StandardError, row.Lower, row.Upper, row.PValue);
                    csv.EndRow();
                }
            }
        );
    }

    private static void Write(Utf8JsonWriter json, EffectEstimate row, bool hasTest)
    {
        json.WriteString("by", row.By);
        json.WriteString("value", row.Value);
        json.WriteString("outcome", row.Outcome);
        json.WriteFigure("estimate", row.Estimate);
        json.WriteFigure("standardError", row.StandardError);
        json.WriteFigure("lower", row.Lower);
        json.WriteFigure("upper", row.Upper);
        if (hasTest)
        {
            json.WriteFigure("pValue", row.PValue);
        }
    }
}
