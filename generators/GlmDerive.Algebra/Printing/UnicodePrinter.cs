using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>Prints on one line of plain text: μ(1 − μ), μ + μ²/k, ln(1 + e^θ).</summary>
public sealed class UnicodePrinter : BookPrinter
{
    private const string Raisable = "0123456789−()⊤";
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ᵀ";
    private const string Lowerable = "0123456789ij";
    private const string Subscripts = "₀₁₂₃₄₅₆₇₈₉ᵢⱼ";

    public static UnicodePrinter Instance { get; } = new();

    public override string Display(Notation notation) => Inline(notation);

    private protected override string Digits(string digits) => digits;

    private protected override string Italic(string name) => name;

    private protected override string Upright(string text) => text;

    private protected override string Function(string name, bool isBare, string argument) =>
        name + (isBare ? " " : "") + argument;

    private protected override string Sign(char mark, bool isInfix) =>
        isInfix ? $" {mark} "
        : mark is ',' or ';' ? $"{mark} "
        : mark.ToString();

    private protected override string Space(Gap gap) =>
        gap switch
        {
            Gap.Thin => " ",
            Gap.Dot => "·",
            _ => "",
        };

    private protected override string Fence(char open, string inner, char close) => open + inner + close;

    private protected override string Stack(string top, string bottom) => $"({top})/({bottom})";

    private protected override string Binomial(string top, string bottom) => $"C({top}, {bottom})";

    private protected override string Above(string root, string exponent, bool isSimple) =>
        root + (Shifted(exponent, Raisable, Superscripts) ?? (isSimple ? $"^{exponent}" : $"^({exponent})"));

    private protected override string Below(string root, string index) =>
        root
        + (
            Shifted(index, Lowerable, Subscripts)
            ?? (index.All(letter => char.IsLetterOrDigit(letter) || letter == '_') ? $"_{index}" : $"_({index})")
        );

    private protected override string Braced(IReadOnlyList<(string Value, string When)> rows) =>
        $"{{{string.Join("; ", rows.Select(row => $"{row.Value} {row.When}"))}}}";

    private protected override string Ranging(char sign, string lower, string upper) => $"{sign}[{lower}…{upper}] ";

    private protected override string Radical(string radicand, bool isSimple) =>
        isSimple ? $"√{radicand}" : $"√({radicand})";

    private protected override bool EndsOpenly(Notation notation) =>
        notation switch
        {
            Raised raised => raised.Exponent is not Numeral,
            _ => notation is Exponential or Root,
        };

    private static string? Shifted(string text, string from, string to) =>
        text.All(letter => from.IndexOf(letter) >= 0)
            ? string.Concat(text.Select(letter => to[from.IndexOf(letter)]))
            : null;
}
