namespace GlmDerive.Tables;

/// <summary>
/// The stated limits on data and formulas. Each lies far above real use, and is checked before the memory is taken.
/// </summary>
internal static class DataLimits
{
    public const int CellBytes = 1 << 20;
    public const int RecordBytes = 1 << 26;
    public const int Columns = 20_000;

    /// <summary>Of one factor, and of all a model's large factors together.</summary>
    public const int Levels = 10_000_000;

    /// <summary>
    /// From this many levels on, a factor's columns are eliminated rather than held in a dense matrix.
    /// </summary>
    public const int LargeFactor = 1_000;

    /// <summary>The columns that one level of a large factor may have, through its interactions.</summary>
    public const int ColumnsInLevel = 100;

    /// <summary>Those that a dense matrix must hold: all but a large factor's.</summary>
    public const int Coefficients = 10_000;

    /// <summary>The breaks or the levels that a formula may list.</summary>
    public const int ListedValues = 10_000;
    public const int InteractionOrder = 10;

    /// <summary>Combinations of levels, over all of a formula's terms that have no large factor.</summary>
    public const int LevelCombinations = 250_000;

    /// <summary>The degree of <c>poly</c>.</summary>
    public const int Degree = 30;

    /// <summary>The columns of <c>ns</c>, and the knots of a smooth.</summary>
    public const int SplineColumns = 200;

    /// <summary>The columns of <c>te</c>.</summary>
    public const int TensorColumns = 500;

    public const int FormulaLength = 1_000_000;
    public const int FormulaDepth = 100;
}
