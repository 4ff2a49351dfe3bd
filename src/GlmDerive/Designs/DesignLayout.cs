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

    /// <summary>Spreads a row of a block with this layout over every column.</summary>
    public void CopyRow(DesignBlock block, int row, Span<double> dense)
    {
        dense[..ColumnCount].Clear();
        dense[..(HasIntercept ? 1 : 0)].Fill(1);
        for (var slot = 0; slot < DenseColumns.Length; slot++)
        {
            dense[DenseColumns[slot]] = block.Dense[slot].Span[row];
        }

        for (var slot = 0; slot < CodedSlots.Length; slot++)
        {
            if (CodedSlots[slot].ColumnOfCode[block.Codes[slot].Span[row]] is >= 0 and var column)
            {
                dense[column] = CodedSlots[slot].HasValues ? block.CodedValues[slot].Span[row] : 1;
            }
        }
    }
}

/// <summary>A factor, an interaction of factors, or either times a number.</summary>
/// <param name="ColumnOfCode">The column for each code, or −1 for a code that has none, as a reference level.</param>
/// <param name="HasValues">The entry is a number from the block; otherwise it is 1.</param>
internal sealed record CodedSlot(int[] ColumnOfCode, bool HasValues);

/// <summary>A term's label, its run of columns, and whether an interaction in the formula contains it.</summary>
internal sealed record DesignTerm(string Name, int FirstColumn, int ColumnCount, bool IsContained);
