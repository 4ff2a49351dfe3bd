using GlmDerive.Designs.Reading;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>What a learner has gathered from some rows. Sums merge only with those of the same learner.</summary>
internal interface ILearnerSums : ISums<ILearnerSums>
{
    /// <summary>The rows that had a value.</summary>
    long Count { get; }
}

/// <summary>Learns a term's constants. As in R it sees every value that is there, in incomplete rows too.</summary>
/// <param name="label">The call, which names the constants in a saved model.</param>
/// <param name="inputs">The inputs that it learns from.</param>
/// <param name="stage">The round, from 1, in which it learns.</param>
internal abstract class Learner(string label, int[] inputs, int stage)
{
    public string Label => label;

    public int[] Inputs => inputs;

    public int Stage => stage;

    public bool IsLearnt { get; protected set; }

    /// <summary>It sees only the rows that are fitted, as mgcv's smooths do, and so learns after the others.</summary>
    public virtual bool SeesCompleteRows => false;

    public abstract ILearnerSums EmptySums();

    public abstract void Add(Frame frame, ILearnerSums sums);

    /// <summary>Takes a whole pass's sums. Unless it then <see cref="IsLearnt"/>, it needs another pass.</summary>
    public abstract void Learn(ILearnerSums sums);

    /// <summary>Takes the constants of another plan's learner for the same call.</summary>
    public abstract void Adopt(Learner learnt);

    protected GlmInputException Refuse(string reason) =>
        new("undefined-term", $"{CellText.Printable(label)} cannot be computed: {reason}");
}
