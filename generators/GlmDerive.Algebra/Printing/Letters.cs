namespace GlmDerive.Algebra;

/// <summary>How a book spells a symbol's name.</summary>
public static class Letters
{
    /// <summary>Sets a letter apart from a declared symbol that is written alike.</summary>
    public const char Tilde = '\u0303';

    public const char Hat = '\u0302';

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

    /// <summary>
    /// <c>lambda</c> is λ; <c>mu0</c> and <c>y_min</c> have a subscript; a word such as <c>log_odds</c> stays as it is.
    /// </summary>
    public static (string Stem, string Index) Split(string name)
    {
        int underscore = name.IndexOf('_');
        string stem =
            underscore > 0 && underscore < name.Length - 1
                ? name.Substring(0, underscore)
                : name.TrimEnd("0123456789".ToCharArray());
        string letter = Array.IndexOf(GreekNames, stem) is >= 0 and var index ? Greek[index].ToString() : stem;
        return IsLetter(letter)
            ? (letter, name.Substring(stem.Length + (stem.Length == underscore ? 1 : 0)))
            : (name, "");
    }

    /// <summary>One letter, perhaps with an accent.</summary>
    public static bool IsLetter(string stem) => stem is [not '_'] or [_, Tilde or Hat];
}
