using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Designs;

/// <summary>
/// How the columns of a design matrix are stored. Each column belongs to the intercept, to one dense slot or to one
/// coded slot, so that factors and their interactions never become dummy columns.
/// </summary>
/// <param name="ColumnNames">R's names, in R's order.</param>
/// <param name="HasIntercept">Column 0 is all ones, and is stored nowhere.</param>
/// <param name="DenseColumns">The column that each dense slot holds.</param>
/// <param name="CodedSlots">Groups of columns of which at most one is not zero in any row.</param>
/// <param name="Terms">The formula's terms in order, without the intercept.</param>
internal sealed record DesignLayout(
    string[] ColumnNames,
    bool HasIntercept,
    int[] DenseColumns,
    CodedSlot[] CodedSlots,
    DesignTerm[] Terms
)
{
    public int ColumnCount => ColumnNames.Length;

    /// <summary>The columns whose coefficients are shown. Absorbed factors take the intercept with them.</summary>
    public IEnumerable<int> Reported =>
        Terms
            .Where(term => term.Role == TermRole.Fixed)
            .SelectMany(term => term.Columns)
            .Prepend(0)
            .Skip(HasIntercept && !Has(TermRole.Absorbed) ? 0 : 1);

    public IEnumerable<string> ReportedNames => Reported.Select(column => ColumnNames[column]);

    public bool Has(TermRole role) => Array.Exists(Terms, term => term.Role == role);

    /// <summary>Lists the entries of a block's row, with the columns numbered from <paramref name="first"/>.</summary>
    public void AddRow(DesignBlock block, int row, SparseVector entries, int first = 0)
    {
        if (HasIntercept)
        {
            entries.Add(first, 1);
        }

        for (var slot = 0; slot < DenseColumns.Length; slot++)
        {
            entries.Add(first + DenseColumns[slot], block.Dense[slot].Span[row]);
        }

        for (var slot = 0; slot < CodedSlots.Length; slot++)
        {
            if (CodedSlots[slot].ColumnOfCode[block.Codes[slot].Span[row]] is >= 0 and var column)
            {
                entries.Add(first + column, CodedSlots[slot].HasValues ? block.CodedValues[slot].Span[row] : 1);
            }
        }
    }
}

/// <summary>A factor, an interaction of factors, or either times a number.</summary>
/// <param name="ColumnOfCode">The column for each code, or −1 for a code that has none, as a reference level.</param>
/// <param name="HasValues">The entry is a number from the block; otherwise it is 1.</param>
internal sealed record CodedSlot(int[] ColumnOfCode, bool HasValues)
{
    /// <summary>Codes from this one on stand for a level of a random effect that was not seen.</summary>
    public int FirstNewCode { get; init; } = int.MaxValue;
}

/// <summary>A term's label, its run of columns, and whether an interaction in the formula contains it.</summary>
internal sealed record DesignTerm(string Name, int FirstColumn, int ColumnCount, bool IsContained)
{
    public TermKind Kind { get; init; }

    public TermRole Role => Kind.Role;

    /// <summary>Those that are coded by indicators, in order. A random effect's last is its grouping.</summary>
    public TermFactor[] Factors { get; init; } = [];

    /// <summary>
    /// The name of each of a smooth's copies, or of each column that a random effect has in one level.
    /// </summary>
    public string[] Members { get; init; } = [];

    /// <summary>For a smooth, the diagonal of each margin's penalty over the columns of one copy.</summary>
    public double[][] Roughness { get; init; } = [];

    public IEnumerable<int> Columns => Enumerable.Range(FirstColumn, ColumnCount);
}

/// <summary>A factor's share in a term.</summary>
/// <param name="Label">The factor.</param>
/// <param name="Levels">All its levels.</param>
/// <param name="Skipped">The leading levels that have no column.</param>
/// <param name="Stride">The columns from one level's to the next's.</param>
internal sealed record TermFactor(string Label, string[] Levels, int Skipped, int Stride)
{
    /// <summary>The level of one of the term's columns, counted from its first.</summary>
    public int LevelOf(int column) => Skipped + (column / Stride % (Levels.Length - Skipped));
}
