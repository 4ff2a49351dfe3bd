namespace GlmDerive.Families;

/// <summary>
/// Other spellings of a declared name, such as <c>InverseGaussian</c>. The compiler shares this file.
/// </summary>
internal static class DeclaredName
{
    /// <summary>As one types it: <c>inverse-gaussian</c>.</summary>
    public static string Typed(string name) => Separated(name, '-').ToLowerInvariant();

    /// <summary>As one reads it: <c>Inverse Gaussian</c>.</summary>
    public static string Spoken(string name) => Separated(name, ' ');

    private static string Separated(string name, char separator) =>
        string.Concat(
            name.Select(
                (letter, i) =>
                    i > 0 && char.IsUpper(letter) && char.IsLower(name[i - 1]) ? $"{separator}{letter}" : $"{letter}"
            )
        );
}
