using System.Globalization;
using System.Text;

namespace GlmDerive.Algebra;

/// <summary>
/// Prints LaTeX for math mode. It is pure ASCII and needs only amsmath, so any TeX engine, KaTeX and MathJax can set
/// it.
/// </summary>
public sealed class LatexPrinter : BookPrinter
{
    private const string AccentMarks = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030C";

    private static readonly string[] Accents =
    [
        "grave",
        "acute",
        "hat",
        "tilde",
        "bar",
        "breve",
        "dot",
        "ddot",
        "check",
    ];

    private static readonly Dictionary<char, string> Commands = new()
    {
        ['−'] = "-",
        ['′'] = "'",
        ['″'] = "''",
        ['∞'] = @"\infty ",
        ['∈'] = @"\in ",
        ['≈'] = @"\approx ",
        ['∝'] = @"\propto ",
        ['≤'] = @"\le ",
        ['≥'] = @"\ge ",
        ['≠'] = @"\ne ",
        ['±'] = @"\pm ",
        ['×'] = @"\times ",
        ['·'] = @"\cdot ",
        ['→'] = @"\to ",
        ['…'] = @"\ldots ",
        ['∫'] = @"\int ",
        ['∑'] = @"\sum ",
        ['∂'] = @"\partial ",
        ['√'] = @"\surd ",
        ['⊤'] = @"\top ",
        ['ℓ'] = @"\ell ",
        ['²'] = "{}^2",
        ['³'] = "{}^3",
        ['~'] = @"\sim ",
        ['{'] = @"\lbrace ",
        ['}'] = @"\rbrace ",
        ['\\'] = @"\backslash ",
        ['<'] = "<",
        ['>'] = ">",
        ['|'] = "|",
        ['ε'] = @"\varepsilon ",
        ['φ'] = @"\varphi ",
        ['ϕ'] = @"\phi ",
        ['ϑ'] = @"\vartheta ",
    };

    private static readonly string[] KnownFunctions =
    [
        "ln",
        "exp",
        "sin",
        "cos",
        "tan",
        "arctan",
        "sinh",
        "cosh",
        "tanh",
    ];

    public static LatexPrinter Instance { get; } = new();

    /// <summary>How math mode writes a character that text mode cannot; null if it cannot either.</summary>
    public static string? CommandFor(char character) =>
        Commands.TryGetValue(character, out string? command) ? command
        : Letters.NameOf(character) is { } name ? $@"\{name} "
        : null;

    private protected override string Digits(string digits) => digits;

    private protected override string Italic(string name) =>
        name switch
        {
            [var letter] when letter != '_' => Character(letter),
            [var letter, var mark] when AccentMarks.IndexOf(mark) is >= 0 and var accent =>
                $@"\{Accents[accent]}{{{Character(letter).TrimEnd()}}}",
            _ => $@"\mathit{{{Characters(name)}}}",
        };

    private protected override string Upright(string text) =>
        text == " " ? @"\,"
        : KnownFunctions.Contains(text) ? $@"\{text} "
        : $@"\mathrm{{{Characters(text)}}}";

    private protected override string Function(string name, bool isBare, string argument) =>
        (
            KnownFunctions.Contains(name) ? $@"\{name}{(isBare ? " " : "")}"
            : name.Length == 1 && name[0] > 127 ? Character(name[0])
            : Upright(name)
        ) + argument;

    private protected override string Sign(char mark, bool isInfix) =>
        (CommandFor(mark) ?? mark.ToString()) is var text && isInfix ? $" {text.TrimEnd()} "
        : mark is ',' or ';' ? text + " "
        : text;

    private protected override string Space(Gap gap) =>
        gap switch
        {
            Gap.Thin => @"\,",
            Gap.Dot => @" \cdot ",
            _ => "",
        };

    private protected override string Fence(char open, string inner, char close)
    {
        bool isTall =
            inner.Contains(@"\frac")
            || inner.Contains(@"\binom")
            || inner.Contains(@"\sum")
            || inner.Contains(@"\int")
            || open == '|';
        return (isTall ? @"\left" : "")
            + Sign(open, false)
            + inner.TrimEnd()
            + (isTall ? @"\right" : "")
            + Sign(close, false);
    }

    private protected override string Stack(string top, string bottom) =>
        $@"\frac{{{top.TrimEnd()}}}{{{bottom.TrimEnd()}}}";

    private protected override string Binomial(string top, string bottom) =>
        $@"\binom{{{top.TrimEnd()}}}{{{bottom.TrimEnd()}}}";

    private protected override string Above(string root, string exponent, bool isSimple) =>
        $"{root.TrimEnd()}^{{{exponent.TrimEnd()}}}";

    private protected override string Below(string root, string index) =>
        $"{(root.EndsWith("}", StringComparison.Ordinal) && root.Contains("_{") ? $"{{{root}}}" : root.TrimEnd())}_{{"
        + $"{index.TrimEnd()}}}";

    private protected override string Radical(string radicand, bool isSimple) => $@"\sqrt{{{radicand.TrimEnd()}}}";

    private protected override string Braced(IReadOnlyList<(string Value, string When)> rows) =>
        @"\begin{cases} "
        + string.Join(@" \\ ", rows.Select(row => $"{{{row.Value.TrimEnd()}}} & {row.When.TrimEnd()}"))
        + @" \end{cases}";

    private protected override string Ranging(char sign, string lower, string upper) =>
        $"{Commands[sign].TrimEnd()}_{{{lower.TrimEnd()}}}^{{{upper.TrimEnd()}}} ";

    /// <summary>TeX leaves room around a function's name unasked.</summary>
    private protected override string Together(params IEnumerable<string> parts) =>
        KnownFunctions.Aggregate(
            string.Concat(parts).Replace("  ", " ").Replace(" ,", ","),
            (text, name) => text.Replace($@"\,\{name}", $@" \{name}").Replace($@"\{name} \,", $@"\{name} ")
        );

    private static string Characters(string text) => string.Concat(text.Select(Character));

    /// <summary>A letter that TeX's own fonts lack is written as its code.</summary>
    private static string Character(char letter) =>
        letter switch
        {
            (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or (>= '0' and <= '9') => letter.ToString(),
            '_' => @"\_",
            ' ' => @"\;",
            _ when CommandFor(letter) is { } command => command,
            _ when char.IsLetter(letter)
                    && letter.ToString().Normalize(NormalizationForm.FormD) is [< '\u0080' and var plain, var mark]
                    && AccentMarks.IndexOf(mark) is >= 0 and var accent => $@"\{Accents[accent]}{{{plain}}}",
            _ => $@"\mathrm{{[U{((int)letter).ToString("X4", CultureInfo.InvariantCulture)}]}}",
        };
}
