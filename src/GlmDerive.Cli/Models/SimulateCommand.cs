using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Models;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Sampling;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive simulate</c>.</summary>
internal sealed class SimulateCommand : RowCommand
{
    /// <summary>Each draw is a column, and a spreadsheet has 16,384.</summary>
    private const int MaxDraws = 10_000;

    private readonly Option<string> seed;
    private readonly Option<string> draws;

    public SimulateCommand()
        : base(
            "simulate",
            "Draws a response for each row of a data file, from a saved model.",
            "glmderive simulate model.json insurance.csv --seed 7 --draws 3 --output simulated.csv"
        )
    {
        seed = Value("--seed", "N", "The same seed gives the same draws. Default: 1.");
        draws = Value("--draws", "N", "How many responses to draw for each row, up to 10,000. Default: 1.");
    }

    public override string Remarks =>
        "An estimated dispersion is Pearson's, as in the fit's summary. For the gamma, R's simulate takes "
        + "the maximum-likelihood shape instead, so its draws have another spread. "
        + "Responses are drawn before any censoring and truncation.";

    protected override RowTable Rows(
        ParseResult arguments,
        FittedContents model,
        IRowSource source,
        string[] kept,
        RowNotes notes,
        CancellationToken cancellation
    )
    {
        int count = arguments.WholeNumber(draws, least: 1, MaxDraws) ?? 1;
        var simulator = new Simulator(model.Parts, arguments.WholeNumber(seed, least: 0) ?? 1, count);
        return new RowTable(
            kept,
            count == 1 ? ["simulated"] : [.. Enumerable.Range(1, count).Select(draw => $"simulated_{draw}")],
            simulator
                .Draw(source, kept, notes, cancellation)
                .Select(batch => new RowBatch(batch.Table, (row, draw) => batch.Results[row]?[draw])),
            cancellation
        )
        {
            Labels = model.Parts.Density is null ? model.Encoding.ResponseLevels : null,
        };
    }
}
