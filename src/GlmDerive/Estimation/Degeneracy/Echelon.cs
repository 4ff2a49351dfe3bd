using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// Brings relations among columns to reduced echelon form, so that each is named by its last column, as in R. Columns
/// that are no coordinates are eliminated first, and the relations that they end are dropped.
/// </summary>
internal sealed class Echelon(Parametrisation columns)
{
    /// <summary>A difference below this share of its terms is 0.</summary>
    private const double Cancelled = 1e-7;

    /// <summary>By the rank of its last column.</summary>
    private readonly SortedDictionary<int, SortedDictionary<int, double>> relations = [];

    public void AddRange(IEnumerable<SparseVector> more)
    {
        foreach (SparseVector relation in more.OrderBy(relation => relation.Count))
        {
            var entries = new SortedDictionary<int, double>(Comparer<int>.Create((a, b) => b.CompareTo(a)));
            for (int k = 0; k < relation.Count; k++)
            {
                if (relation.Indices[k] is var column && relation.Values[k] != 0)
                {
                    entries[column + (columns.CoordinateOf(column) < 0 ? columns.ColumnCount : 0)] = relation.Values[k];
                }
            }

            while (entries.Count > 0 && entries.First().Key is var last && !relations.TryAdd(last, entries))
            {
                Eliminate(entries, last);
            }
        }
    }

    public List<NullDirection> Directions()
    {
        List<NullDirection> directions = [];
        foreach (
            (int last, SortedDictionary<int, double> entries) in relations.Where(pair => pair.Key < columns.ColumnCount)
        )
        {
            foreach (
                int other in entries.Keys.Where(column => column != last && relations.ContainsKey(column)).ToList()
            )
            {
                Eliminate(entries, other);
            }

            var direction = new SparseVector();
            double pivot = entries[last];
            foreach ((int column, double entry) in entries)
            {
                direction.Add(column, entry / pivot);
            }

            directions.Add(new(last, direction, []));
        }

        return directions;
    }

    private void Eliminate(SortedDictionary<int, double> entries, int pivot)
    {
        double factor = entries[pivot] / relations[pivot][pivot];
        foreach ((int column, double entry) in relations[pivot])
        {
            double left = entries[column] = entries.GetValueOrDefault(column) - (factor * entry);
            if (Math.Abs(left) <= Cancelled * Math.Abs(factor * entry))
            {
                entries.Remove(column);
            }
        }
    }
}
