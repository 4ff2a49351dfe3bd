using System.Runtime.InteropServices;
using GlmDerive.Scoring;

namespace GlmDerive.ModelValidation;

/// <summary>Actual against expected for each value of a column. Rows in which it is missing come last.</summary>
internal sealed record GroupedAmounts(string Column, IReadOnlyList<GroupAmounts> Groups)
{
    /// <param name="grouping">If it is null, so is the result.</param>
    /// <param name="names">Each row's group.</param>
    /// <param name="rows">Each row's amounts.</param>
    public static GroupedAmounts? Of(RowGrouping? grouping, IEnumerable<string?> names, IEnumerable<TieGroup> rows)
    {
        if (grouping is null)
        {
            return null;
        }

        Dictionary<string, TieGroup> groups = [];
        TieGroup missing = default;
        foreach ((string? name, TieGroup row) in names.Zip(rows))
        {
            ref TieGroup sums = ref name is null
                ? ref missing
                : ref CollectionsMarshal.GetValueRefOrAddDefault(groups, name, out _);
            sums = sums.Plus(row);
        }

        return new(
            grouping.Name,
            [
                .. grouping.InOrder(groups.Keys).Select(name => new GroupAmounts(name, groups[name])),
                .. missing.Rows == 0 ? [] : (GroupAmounts[])[new(null, missing)],
            ]
        );
    }
}
