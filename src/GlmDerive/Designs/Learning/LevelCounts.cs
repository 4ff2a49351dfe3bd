using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Designs.Learning;

/// <summary>A reader's warning about a column or, where there is none, about the file.</summary>
internal sealed record ReaderWarning(string? Column, GlmWarning Warning);

/// <summary>The sums of a <see cref="LevelCountPass"/>.</summary>
internal sealed class LevelCounts(int causesOfDropping, LevelTally[] tallies) : ISums<LevelCounts>
{
    public long TotalRows { get; set; }

    public long CompleteRows { get; set; }

    /// <summary>
    /// For each input, the cells that are missing, or infinite in a row that is dropped anyway. Then the rows that each
    /// variable of the filter dropped.
    /// </summary>
    public long[] Missing { get; } = new long[causesOfDropping];

    public LevelTally[] Tallies => tallies;

    public List<ReaderWarning> Warnings { get; } = [];

    public string? FirstIncompletePlace { get; set; }

    public void Note(string? column, IReadOnlyList<GlmWarning> warnings)
    {
        for (var i = 0; i < warnings.Count; i++)
        {
            Note(new ReaderWarning(column, warnings[i]));
        }
    }

    public void Merge(LevelCounts later)
    {
        TotalRows += later.TotalRows;
        CompleteRows += later.CompleteRows;
        FirstIncompletePlace ??= later.FirstIncompletePlace;
        later.Warnings.ForEach(Note);
        for (var i = 0; i < Missing.Length; i++)
        {
            Missing[i] += later.Missing[i];
        }

        for (var f = 0; f < tallies.Length; f++)
        {
            tallies[f].Merge(later.Tallies[f]);
        }
    }

    public void Transfer(Archive archive)
    {
        (TotalRows, CompleteRows) = (archive.Value(TotalRows), archive.Value(CompleteRows));
        FirstIncompletePlace = archive.Text(FirstIncompletePlace);
        archive.Fill(Missing.AsSpan());
        Array.ForEach(tallies, tally => tally.Transfer(archive));
        archive.List(
            Warnings,
            found => new ReaderWarning(
                archive.Text(found?.Column),
                new GlmWarning(archive.Text(found?.Warning.Code)!, archive.Text(found?.Warning.Message)!)
            )
        );
    }

    private void Note(ReaderWarning warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }
}
