namespace GlmDerive.Tables;

/// <summary>
/// The stated limits on data and formulas. Each lies far above real use, and is checked before the memory is taken.
/// </summary>
internal static class DataLimits
{
    public const int CellBytes = 1 << 20;
    public const int RecordBytes = 1 << 26;
    public const int Columns = 20_000;
    public const int Levels = 10_000;
    public const int Coefficients = 10_000;
    public const int InteractionOrder = 10;

    /// <summary>Combinations of levels, over all of a formula's terms.</summary>
    public const int LevelCombinations = 250_000;

    /// <summary>The degree of <c>poly</c>.</summary>
    public const int Degree = 30;

    /// <summary>The columns of <c>ns</c>.</summary>
    public const int SplineColumns = 200;

    public const int FormulaLength = 1_000_000;
    public const int FormulaDepth = 100;
}
