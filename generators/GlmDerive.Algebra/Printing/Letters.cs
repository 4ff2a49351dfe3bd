using GlmDerive.Foundation;

namespace GlmDerive.Algebra;

/// <summary>How a book spells a symbol's name.</summary>
public static class Letters
{
    /// <summary>Sets a letter apart from a declared symbol that is written alike.</summary>
    public const char Tilde = '\u0303';

    public const char Hat = '\u0302';

    /// <inheritdoc cref="SymbolName.NameOf"/>
    public static string? NameOf(char letter) => SymbolName.NameOf(letter);

    /// <inheritdoc cref="SymbolName.LetterOf"/>
    public static char? LetterOf(string name) => SymbolName.LetterOf(name);

    /// <inheritdoc cref="SymbolName.SpeltOut"/>
    public static string SpeltOut(string name) => SymbolName.SpeltOut(name);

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
        string letter = LetterOf(stem)?.ToString() ?? stem;
        return IsLetter(letter)
            ? (letter, name.Substring(stem.Length + (stem.Length == underscore ? 1 : 0)))
            : (name, "");
    }

    /// <summary>One letter, perhaps with an accent.</summary>
    public static bool IsLetter(string stem) => stem is [not '_'] or [_, Tilde or Hat];
}
