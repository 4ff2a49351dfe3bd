using GlmDerive.Designs.Smooths;

namespace GlmDerive.Tests.Formulas;

public sealed class DistinctValuesTests
{
    [Theory]
    [InlineData(100)]
    [InlineData(5000)]
    public void The_set_does_not_depend_on_how_the_rows_are_ordered_or_cut(int most)
    {
        var random = new Random(most);
        double[] values = [.. Enumerable.Range(0, 6000).Select(_ => random.Next(3000) / 7.0)];
        double[] Kept(int length)
        {
            random.Shuffle(values);
            var total = new DistinctValues(most);
            foreach (double[] run in values.Chunk(length))
            {
                var part = new DistinctValues(most);
                part.Add(run);
                total.Merge(part);
            }

            return total.Sorted();
        }

        double[] all = [.. values.Distinct().Order()],
            kept = Kept(6000);

        Assert.Equal(kept, Kept(7));
        Assert.Equal(kept, Kept(1500));
        Assert.Equal((all[0], all[^1]), (kept[0], kept[^1]));
        Assert.InRange(kept.Length, most < all.Length ? most / 3 : all.Length, Math.Min(most + 2, all.Length));
    }
}
