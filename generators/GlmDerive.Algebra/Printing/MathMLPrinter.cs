namespace GlmDerive.Algebra;

/// <summary>Prints what goes inside a <c>math</c> element, in the MathML Core that browsers draw.</summary>
public sealed class MathMLPrinter : BookPrinter
{
    private const string ThinSpace = """<mspace width="0.17em"/>""";

    public static MathMLPrinter Instance { get; } = new();

    private protected override string Digits(string digits) => $"<mn>{Escape(digits)}</mn>";

    private protected override string Italic(string name) =>
        name switch
        {
            [var letter, Letters.Tilde or Letters.Hat] =>
                $"""<mover accent="true">{Italic(letter.ToString())}<mo stretchy="false">{(name[1] == Letters.Hat ? 'ˆ' : '˜')}</mo></mover>""",
            [_] => $"<mi>{Escape(name)}</mi>",
            _ => $"""<mi class="word">{Escape(name)}</mi>""",
        };

    private protected override string Upright(string text) =>
        text == " " ? ThinSpace : $"<mtext>{Escape(text).Replace(' ', '\u00A0')}</mtext>";

    private protected override string Function(string name, bool isBare, string argument) =>
        Together($"""<mi mathvariant="normal">{Escape(name)}</mi>""", isBare ? ThinSpace : "", argument);

    private protected override string Sign(char mark, bool isInfix) =>
        mark switch
        {
            '∞' or '∂' or '⊤' or '…' => $"""<mi mathvariant="normal">{mark}</mi>""",
            '′' or '″' => $"<msup><mrow/><mo lspace=\"0\" rspace=\"0\">{mark}</mo></msup>",
            '/' or '!' or '[' or ']' => $"""<mo lspace="0" rspace="0" stretchy="false">{mark}</mo>""",
            _ => $"""<mo{(isInfix ? " form=\"infix\"" : "")}>{Escape(mark.ToString())}</mo>""",
        };

    private protected override string Space(Gap gap) =>
        gap switch
        {
            Gap.Thin => ThinSpace,
            Gap.Dot => """<mo lspace="0.11em" rspace="0.11em">⋅</mo>""",
            _ => "",
        };

    private protected override string Fence(char open, string inner, char close)
    {
        string stretch = inner.Contains("<mfrac") ? "" : " stretchy=\"false\"";
        return Together($"<mo{stretch}>{open}</mo>", inner, $"<mo{stretch}>{close}</mo>");
    }

    private protected override string Stack(string top, string bottom) => $"<mfrac>{top}{bottom}</mfrac>";

    private protected override string Binomial(string top, string bottom) =>
        Fence('(', $"""<mfrac linethickness="0">{top}{bottom}</mfrac>""", ')');

    private protected override string Above(string root, string exponent, bool isSimple) =>
        root.StartsWith("<msub>", StringComparison.Ordinal)
            ? $"<msubsup>{root.Substring(6, root.Length - 13)}{exponent}</msubsup>"
            : $"<msup>{root}{exponent}</msup>";

    private protected override string Below(string root, string index) => $"<msub>{root}{index}</msub>";

    private protected override string Radical(string radicand, bool isSimple) => $"<msqrt>{radicand}</msqrt>";

    private protected override string Braced(IReadOnlyList<(string Value, string When)> rows) =>
        Together(
            "<mo>{</mo><mtable>",
            string.Concat(rows.Select(row => $"<mtr><mtd>{row.Value}</mtd><mtd>{row.When}</mtd></mtr>")),
            "</mtable>"
        );

    private protected override string Ranging(char sign, string lower, string upper) =>
        sign == '∑'
            ? $"<munderover><mo>∑</mo>{lower}{upper}</munderover>"
            : $"<msubsup><mo>{sign}</mo>{lower}{upper}</msubsup>";

    private protected override string Together(params IEnumerable<string> parts) =>
        $"<mrow>{string.Concat(parts)}</mrow>";

    private static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
}
