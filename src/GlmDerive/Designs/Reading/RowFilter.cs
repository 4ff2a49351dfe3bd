using GlmDerive.Designs.Variables;

namespace GlmDerive.Designs.Reading;

/// <summary>What makes a row incomplete.</summary>
/// <param name="Suspects">
/// The inputs that drop a row where they are missing, less any that are known to be complete and finite.
/// </param>
/// <param name="ByValue">
/// The variables that are computed from missing inputs too, and drop a row by their own value.
/// </param>
internal sealed record RowFilter(int[] Suspects, Variable[] ByValue)
{
    /// <summary>Without what dropped no row in a pass that counted <paramref name="missing"/>.</summary>
    public RowFilter Narrowed(long[] missing)
    {
        var firstByValue = missing.Length - ByValue.Length;
        return new RowFilter(
            Array.FindAll(Suspects, input => missing[input] > 0),
            Array.FindAll(ByValue, variable => missing[firstByValue + Array.IndexOf(ByValue, variable)] > 0)
        );
    }
}
