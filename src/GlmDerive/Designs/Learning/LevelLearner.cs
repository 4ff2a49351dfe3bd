using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Learning;

/// <summary>Learns the levels of a factor that another is made from, and the rows that each has.</summary>
internal sealed class LevelLearner(string label, Factor factor) : Learner(label, factor.Inputs, factor.Source.Stage + 1)
{
    public Factor Factor => factor;

    public double[] Rows { get; private set; } = [];

    public override ILearnerSums EmptySums() => new LevelTally(DataLimits.Levels);

    public override void Add(Frame frame, ILearnerSums sums) => ((LevelTally)sums).Add(factor.ReadOrMissing(frame));

    public override void Learn(ILearnerSums sums)
    {
        var tally = (LevelTally)sums;
        if (tally.IsOverLimit)
        {
            throw Refuse(
                $"{CellText.Printable(factor.Label)} has more than the limit of "
                    + $"{CellText.Count(DataLimits.Levels)} levels. "
                    + "If it is a measurement, group it with cut()."
            );
        }

        factor.Learn(tally);
        Settle(factor.Levels, factor.RowsOfLevels(tally));
    }

    public override void Adopt(Learner learnt) =>
        Settle(((LevelLearner)learnt).Factor.Levels, ((LevelLearner)learnt).Rows);

    public void Settle(string[] levels, double[] rows)
    {
        factor.Settle(levels);
        (Rows, IsLearnt) = (rows, true);
    }
}
