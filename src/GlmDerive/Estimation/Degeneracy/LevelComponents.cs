using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The relations between pairs of absorbed factors. Rows join their levels into components, and in each a constant can
/// move from one factor to the other. Three factors may have further relations, which are not found.
/// </summary>
internal static class LevelComponents
{
    public static IEnumerable<SparseVector> Relations(
        Observations rows,
        PredictorColumns own,
        int predictor,
        Summands marks
    )
    {
        // Absorbed factors come first, with a slot each.
        CodedSlot[] slots = own.Layout.Design.CodedSlots[
            ..own.Layout.Design.Terms.Count(term => term.Role == TermRole.Absorbed)
        ];
        for (int a = 1; a < slots.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                int[] columns = [.. slots[a].ColumnOfCode, .. slots[b].ColumnOfCode];
                int split = slots[a].ColumnOfCode.Length;
                Components joined = rows.Run(new ComponentPass(marks, predictor, a, b, split, columns.Length));

                // The components' relations sum to 0, so one is left out: that of a reference level, which is long.
                foreach (var component in Enumerable.Range(0, columns.Length).GroupBy(joined.RootOf).Skip(1))
                {
                    var relation = new SparseVector();
                    foreach (int level in component)
                    {
                        int sign = level < split ? 1 : -1;
                        relation.Add(own.Layout.FirstColumn + Math.Max(columns[level], 0), sign);

                        // A reference level's indicator is the intercept less the other levels'.
                        for (int other = split + 1; level == split && other < columns.Length; other++)
                        {
                            relation.Add(own.Layout.FirstColumn + columns[other], -sign);
                        }
                    }

                    relation.Combine();
                    yield return relation;
                }
            }
        }
    }

    private sealed record ComponentPass(Summands Marks, int Predictor, int First, int Second, int Split, int Levels)
        : RowPass<Components>
    {
        public override Components NewSums(Observations observations) => new(Levels);

        public override void Add(RowBlock block, Components sums)
        {
            Marks.Fill(block, new PointTotals());
            DesignBlock part = block.PartOf(block.Observations.Layout.Predictors[Predictor]);
            ReadOnlySpan<int> first = part.Codes[First].Span,
                second = part.Codes[Second].Span;
            Span<double> weights = block.Terms.WeightOf(Predictor, Predictor);
            for (int row = 0; row < block.Count; row++)
            {
                sums.Join(first[row], weights[row] > 0 ? Split + second[row] : first[row]);
            }
        }
    }

    /// <summary>Disjoint sets, each named by its least member.</summary>
    private sealed class Components(int count) : ISums<Components>
    {
        private readonly int[] parents = [.. Enumerable.Range(0, count)];

        public int RootOf(int member)
        {
            while (parents[member] != member)
            {
                member = parents[member] = parents[parents[member]];
            }

            return member;
        }

        public void Join(int a, int b)
        {
            (a, b) = (RootOf(a), RootOf(b));
            parents[Math.Max(a, b)] = Math.Min(a, b);
        }

        public void Merge(Components later)
        {
            for (int member = 0; member < parents.Length; member++)
            {
                Join(member, later.parents[member]);
            }
        }

        public void Transfer(Archive archive) => archive.Fill(parents.AsSpan());
    }
}
