using GlmDerive.Designs;
using GlmDerive.Foundation;

namespace GlmDerive.Scoring;

/// <summary>Gathers the warnings of a pass over new rows: those of the file, and which rows have no result.</summary>
internal sealed class RowNotes
{
    private readonly List<GlmWarning> ofData = [];
    private readonly (long Count, string? First)[] byStatus = new (long, string?)[
        (int)PredictionStatus.UndefinedTerm + 1
    ];
    private long rows;
    private (long Count, string? First) inNewLevels;

    public RowNotes() { }

    /// <summary>Of rows that were scored elsewhere, by their status.</summary>
    public RowNotes(long[] counts) =>
        (byStatus, rows) = (Array.ConvertAll(counts, count => (count, (string?)null)), counts.Sum());

    /// <summary>A row has a result for each level, and may lack only some of them.</summary>
    public bool HasResultsByLevel { get; set; }

    public void Add(TableBatch batch, Func<int, PredictionStatus> statusOf)
    {
        ofData.AddRange([.. batch.Table.Warnings.Except(ofData)]);
        rows += batch.RowCount;
        if (batch.RowsInNewLevels() is [var firstNew, ..] unseen)
        {
            inNewLevels = (inNewLevels.Count + unseen.Count, inNewLevels.First ?? batch.Place(firstNew));
        }

        for (int row = 0; row < batch.RowCount; row++)
        {
            if (statusOf(row) is not PredictionStatus.Predicted and var status)
            {
                (long count, string? first) = byStatus[(int)status];
                byStatus[(int)status] = (count + 1, first ?? batch.Place(row));
            }
        }
    }

    /// <param name="outcome">What became of the rows, to follow "2 of 9 rows".</param>
    public List<GlmWarning> Warnings(string? outcome = null)
    {
        outcome ??= HasResultsByLevel ? "got no result for some level" : "got no result";
        List<GlmWarning> warnings = [.. ofData];
        Note(PredictionStatus.MissingValue, "missing-values", "a value that the model needs is missing");
        Note(
            PredictionStatus.Undetermined,
            "undetermined",
            "the prediction depends on a coefficient that is aliased, or infinite under separation"
        );
        Note(
            PredictionStatus.OutOfRange,
            "out-of-range",
            "a linear predictor gives a mean or a parameter outside "
                + "its range, which a link such as log or logit never does"
        );
        Note(
            PredictionStatus.Infinite,
            "infinite",
            "the expectation, or what else was asked for, is infinite or does not exist, "
                + "or its sum or integral did not converge"
        );
        Note(PredictionStatus.UnseenLevel, "unseen-level", "a factor has a level that the model was not fitted with");
        Note(
            PredictionStatus.UndefinedTerm,
            "undefined-term",
            "a term is undefined or infinite, or a number lies beyond the breaks of cut()"
        );
        if (inNewLevels.Count > 0)
        {
            warnings.Add(
                new GlmWarning(
                    "new-level",
                    $"In {Figures.Count(inNewLevels.Count)} of {Figures.Count(rows, "row")} a group has a "
                        + $"level that the model was not "
                        + $"fitted with, whose random effect is taken as 0. The first is {inNewLevels.First}."
                )
            );
        }

        if (rows == 0)
        {
            warnings.Add(new GlmWarning("no-rows", "The data have no rows."));
        }

        return warnings;

        void Note(PredictionStatus status, string code, string cause)
        {
            if (byStatus[(int)status] is ( > 0 and var count, var first))
            {
                warnings.Add(
                    new GlmWarning(
                        code,
                        $"{Figures.Count(count)} of {Figures.Count(rows, "row")} {outcome}, because {cause}."
                            + (first is null ? "" : $" The first is {first}.")
                    )
                );
            }
        }
    }
}
