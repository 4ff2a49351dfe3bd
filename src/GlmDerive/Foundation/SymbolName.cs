namespace GlmDerive.Foundation;

/// <summary>
/// How the names of symbols are compared: a Greek letter and its Latin name are one. The algebra shares this file.
/// </summary>
internal static class SymbolName
{
    private const string Greek = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";

    /// <summary>Other forms of Greek letters, and the letters that they are.</summary>
    private const string Variants = "µϕϵϑϱ",
        Usual = "μφεθρ";

    private static readonly string[] GreekNames = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
        + "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
    ).Split(' ');

    /// <summary>The name of a Greek letter, which is also its command in TeX; null for any other character.</summary>
    public static string? NameOf(char letter) =>
        Greek.IndexOf(Variants.IndexOf(letter) is >= 0 and var variant ? Usual[variant] : letter) is >= 0 and var index
            ? GreekNames[index]
            : null;

    /// <summary>The Greek letter that has a name; null for any other name.</summary>
    public static char? LetterOf(string name) =>
        Array.IndexOf(GreekNames, name) is >= 0 and var index ? Greek[index] : null;

    /// <summary>A name with its Greek letters written out, which all its spellings share.</summary>
    public static string SpeltOut(string name) =>
        string.Concat(name.Select(letter => NameOf(letter) ?? letter.ToString()));

    /// <summary>A name as it was declared. It stays as it is unless just one declared name is a spelling of it.</summary>
    public static string AsDeclared(string name, IEnumerable<string> declared) =>
        declared.Where(other => SpeltOut(other) == SpeltOut(name.TrimStart('\\'))).ToArray() is { Length: 1 } alike
            ? alike[0]
            : name;
}
