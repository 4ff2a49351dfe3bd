using GlmDerive.Designs.Reading;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>One pass for some learners, none of which needs another's result.</summary>
internal sealed class LearningPass(InputBinding binding, Learner[] learners, RowFilter? filter) : IPass<LearningSums>
{
    private const int BlockRows = 1024;

    /// <summary>Histograms are costly to clear and merge, and a smooth's sets of distinct values more so.</summary>
    private const int MostChunks = 16,
        MostChunksOfSets = 4;

    public PassExtent Extent { get; } =
        new(binding.SourceColumns, BlockRows)
        {
            MostChunks = Array.Exists(learners, learner => learner.SeesCompleteRows) ? MostChunksOfSets : MostChunks,
        };

    /// <summary>
    /// Runs the learners that have yet to learn: together, but in rounds where one feeds another, as in
    /// <c>poly(scale(x), 2)</c>. With a filter they are those that see complete rows, and without one the others.
    /// </summary>
    public static void Run(
        List<Learner> learners,
        InputBinding binding,
        IExecutor executor,
        string dataName,
        CancellationToken cancellation,
        RowFilter? filter = null
    )
    {
        learners = learners.FindAll(learner => learner.SeesCompleteRows == filter is not null);
        while (learners.FindAll(learner => !learner.IsLearnt) is { Count: > 0 } waiting)
        {
            var stage = waiting.Min(learner => learner.Stage);
            Learner[] ready = [.. waiting.FindAll(learner => learner.Stage == stage)];
            var sums = executor.Run(new LearningPass(binding, ready, filter), cancellation).OfLearner;
            for (var i = 0; i < ready.Length; i++)
            {
                if (sums[i].Count == 0)
                {
                    throw new GlmInputException(
                        "no-rows",
                        $"{dataName} has no rows in which {CellText.Printable(ready[i].Label)} has a value. "
                            + "Fill in the column, or remove the term."
                    );
                }

                ready[i].Learn(sums[i]);
            }
        }
    }

    public LearningSums NewSums() => new(Array.ConvertAll(learners, learner => learner.EmptySums()));

    public IBlockSummer<LearningSums> Open(Partition partition) =>
        new Summer(binding.OpenFrame(partition, BlockRows), learners, filter);

    private sealed class Summer(Frame frame, Learner[] learners, RowFilter? filter) : IBlockSummer<LearningSums>
    {
        public void Add(int start, int count, LearningSums sums)
        {
            for (var i = 0; i < learners.Length; i++)
            {
                if (filter is null)
                {
                    frame.Load(start, count);
                }
                else
                {
                    frame.LoadComplete(start, count, filter);
                }

                learners[i].Add(frame, sums.OfLearner[i]);
            }
        }

        public void Dispose() => frame.Dispose();
    }
}

internal sealed class LearningSums(ILearnerSums[] ofLearner) : ISums<LearningSums>
{
    public ILearnerSums[] OfLearner => ofLearner;

    public void Merge(LearningSums later)
    {
        for (var i = 0; i < ofLearner.Length; i++)
        {
            ofLearner[i].Merge(later.OfLearner[i]);
        }
    }

    public void Transfer(Archive archive) => Array.ForEach(ofLearner, sums => sums.Transfer(archive));
}
