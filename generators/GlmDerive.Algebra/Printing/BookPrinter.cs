using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>
/// Prints as a book does. This class decides on brackets, gaps and the forms of functions; a medium supplies the marks.
/// Fractions are stacked only in a display, and there not inside another fraction or an exponent.
/// </summary>
public abstract class BookPrinter
{
    /// <summary>An exponent of e that has more symbols and numbers than this goes inside exp( ).</summary>
    private const int LongestExponent = 4;

    private static readonly string[] TakeBareArguments = ["ln", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh"];

    private protected enum Gap
    {
        None,
        Thin,
        Dot,
    }

    /// <summary>For running text.</summary>
    public string Inline(Notation notation) => Print(notation, stacks: false);

    /// <summary>For a line of its own.</summary>
    public virtual string Display(Notation notation) => Print(notation, stacks: true);

    /// <summary>The marks that stand between two things, with space around them.</summary>
    private protected static bool IsInfix(char mark) => "=+−∈≈~∝<>≤≥≠".IndexOf(mark) >= 0;

    private protected abstract string Digits(string digits);

    /// <summary>A letter, perhaps with an accent, or a word.</summary>
    private protected abstract string Italic(string name);

    private protected abstract string Upright(string text);

    private protected abstract string Function(string name, bool isBare, string argument);

    private protected abstract string Sign(char mark, bool isInfix);

    private protected abstract string Space(Gap gap);

    private protected abstract string Fence(char open, string inner, char close);

    private protected abstract string Stack(string top, string bottom);

    private protected abstract string Binomial(string top, string bottom);

    private protected abstract string Above(string root, string exponent, bool isSimple);

    private protected abstract string Below(string root, string index);

    private protected abstract string Radical(string radicand, bool isSimple);

    /// <summary>Values with their conditions, one under another where the medium can.</summary>
    private protected abstract string Braced(IReadOnlyList<(string Value, string When)> rows);

    /// <summary>The sign of a sum or an integral, with its limits.</summary>
    private protected abstract string Ranging(char sign, string lower, string upper);

    private protected virtual string Together(params IEnumerable<string> parts) => string.Concat(parts);

    /// <summary>True where nothing shows at which letter an exponent or a root ends.</summary>
    private protected virtual bool EndsOpenly(Notation notation) => false;

    private static bool IsWord(Notation notation) =>
        notation switch
        {
            Name name => Letters.Split(name.Text) is var (stem, index)
                && (!Letters.IsLetter(stem) || (index.Length > 1 && !char.IsDigit(index[0]))),
            Words => true,
            Raised raised => IsWord(raised.Base),
            _ => false,
        };

    private static bool IsSimple(Notation notation) => notation is Numeral or Name or NamedConstant or Lowered or Words;

    private static bool StartsWithDigit(Notation notation) =>
        notation is Numeral or Raised { Base: Numeral } or Applied { Function: "factorial", Arguments: [Numeral] };

    private static bool IsNamedFunction(Notation notation) =>
        notation is Exponential or Accumulated or Applied { Function: not ("factorial" or "abs") };

    /// <summary>Only sums, products and plain powers count as short.</summary>
    private static int Length(Notation notation) =>
        notation switch
        {
            Terms terms => terms.Items.Sum(item => Length(item.Term)),
            Factors factors => factors.Items.Sum(Length),
            Fraction fraction => Length(fraction.Top) + Length(fraction.Bottom),
            Raised { Exponent: Numeral } raised => Length(raised.Base) + 1,
            _ => !IsSimple(notation) ? LongestExponent + 1
            : IsWord(notation) ? 3
            : 1,
        };

    private string Print(Notation notation, bool stacks) =>
        notation switch
        {
            Numeral numeral => Digits(numeral.Digits),
            Name name => Spell(name.Text),
            NamedConstant { Value: var constant } => constant == Constant.Infinity
                ? Sign('∞', isInfix: false)
                : Spell(constant.Name),
            Terms terms => Together(
                terms.Items.Select(
                    (item, index) =>
                        (index > 0 || item.IsNegative ? Sign(item.IsNegative ? '−' : '+', isInfix: index > 0) : "")
                        + Grouped(item.Term, item.Term is Terms, stacks)
                )
            ),
            Factors factors => Product(factors.Items, stacks, isClosed: false),
            Fraction fraction => stacks
                ? Stack(Print(fraction.Top, false), Print(fraction.Bottom, false))
                : Slashed(fraction),
            Raised raised => Above(
                Grouped(
                    raised.Base,
                    !IsSimple(raised.Base)
                        && raised.Base is not (Bracketed or Mark or Applied { Function: "abs" or "gamma" }),
                    stacks
                ),
                Print(raised.Exponent, false),
                IsSimple(raised.Exponent)
            ),
            Exponential { Exponent: var exponent } => Length(exponent) <= LongestExponent
                ? Above(Italic("e"), Print(exponent, false), IsSimple(exponent))
                : Call("exp", [exponent], stacks),
            Root root => Radical(Print(root.Radicand, stacks), IsSimple(root.Radicand) && !IsWord(root.Radicand)),
            Applied applied => Apply(applied, stacks, isClosed: false),
            Row row => Together(row.Items.Select(item => Print(item, stacks))),
            Mark mark => Sign(mark.Character, IsInfix(mark.Character)),
            Bracketed bracketed => Fence(bracketed.Open, Print(bracketed.Inner, stacks), bracketed.Close),
            Lowered lowered => Below(Print(lowered.Base, stacks), Print(lowered.Index, false)),
            Words words => Upright(words.Text),
            Related related => Together(
                Side(related.Left),
                related.Relation is Relation.And or Relation.Or
                    ? Upright(related.Relation == Relation.And ? " and " : " or ")
                    : Sign("=≠<≤"[(int)related.Relation], isInfix: true),
                Side(related.Right)
            ),
            Cases cases => Braced([.. Rows(cases, stacks)]),
            Accumulated { IsSum: true } sum => Together(
                Ranging(
                    '∑',
                    Together(Print(sum.Index, false), Sign('=', isInfix: false), Print(sum.Lower, false)),
                    Print(sum.Upper, false)
                ),
                Grouped(sum.Body, sum.Body is Terms, stacks)
            ),
            Accumulated integral => Together(
                Ranging('∫', Print(integral.Lower, false), Print(integral.Upper, false)),
                Grouped(integral.Body, integral.Body is Terms, stacks),
                Space(Gap.Thin),
                Upright("d"),
                Print(integral.Index, false)
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(notation)),
        };

    private string Side(Notation notation) => Grouped(notation, notation is Related { Relation: Relation.Or }, false);

    private IEnumerable<(string Value, string When)> Rows(Notation notation, bool stacks) =>
        notation is Cases cases
            ? Rows(cases.Otherwise, stacks)
                .Prepend((Print(cases.Then, stacks), Together(Upright("if "), Print(cases.Test, false))))
            : [(Print(notation, stacks), Upright("otherwise"))];

    private string Spell(string name) =>
        Letters.Split(name) switch
        {
            (var stem, "") => Italic(stem),
            (var stem, var index) => Below(
                Italic(stem),
                index.All(letter => letter is >= '0' and <= '9') ? Digits(index) : Spell(index)
            ),
        };

    /// <summary>Round brackets, square ones around those, and braces around both.</summary>
    private string Grouped(Notation notation, bool needsBrackets, bool stacks)
    {
        string inner = Print(notation, stacks);
        return !needsBrackets ? inner
            : inner.IndexOf('[') >= 0 ? Fence('{', inner, '}')
            : inner.IndexOf('(') >= 0 ? Fence('[', inner, ']')
            : Fence('(', inner, ')');
    }

    /// <summary>
    /// With <paramref name="isClosed"/>, something follows that a bare argument, as in ln y, would seem to take in.
    /// </summary>
    private string Product(IReadOnlyList<Notation> factors, bool stacks, bool isClosed) =>
        Together(
            factors.Select(
                (factor, index) =>
                    (index == 0 ? "" : Space(Between(factors[index - 1], factor)))
                    + (
                        factor is Applied applied
                            ? Apply(applied, stacks, isClosed || index < factors.Count - 1)
                            : Grouped(
                                factor,
                                factor is Terms
                                    || (factor is Fraction && !stacks)
                                    || (factor is Accumulated && (isClosed || index < factors.Count - 1)),
                                stacks
                            )
                    )
            )
        );

    private Gap Between(Notation left, Notation right) =>
        StartsWithDigit(right) || EndsOpenly(left) ? Gap.Dot
        : IsNamedFunction(right) ? (left is Numeral && right is Exponential ? Gap.None : Gap.Thin)
        : IsWord(left) || IsWord(right) ? Gap.Dot
        : left is Applied ? Gap.Thin
        : Gap.None;

    private string Slashed(Fraction fraction)
    {
        string top = fraction.Top is Terms or Fraction
            ? Grouped(fraction.Top, true, false)
            : Product(fraction.Top is Factors factors ? factors.Items : [fraction.Top], false, isClosed: true);
        string bottom = fraction.Bottom is Applied applied
            ? Apply(applied, false, isClosed: true)
            : Grouped(fraction.Bottom, fraction.Bottom is Terms or Factors or Fraction or Accumulated, false);
        return Together(top, Sign('/', isInfix: false), bottom);
    }

    private string Apply(Applied applied, bool stacks, bool isClosed) =>
        (applied.Function, applied.Arguments) switch
        {
            ("abs", [var x]) => Fence('|', Print(x, stacks), '|'),
            ("factorial", [var x]) => Together(Grouped(x, !IsSimple(x), stacks), Sign('!', isInfix: false)),
            ("choose", [var n, var k]) => Binomial(Print(n, false), Print(k, false)),
            ("gamma", var x) => Call("Γ", x, stacks),
            ("beta", var x) => Call("B", x, stacks),
            ("lgamma", var x) => Function("ln", isBare: true, Call("Γ", x, stacks)),
            ("pnorm", var x) => Call("Φ", x, stacks),
            ("dnorm", var x) => Together(Italic("ϕ"), Arguments(x, stacks)),
            ("zeta", var x) => Together(Italic("ζ"), Arguments(x, stacks)),
            ("zetaDerivative", [Numeral { Digits: "1" or "2" } order, var x]) => Together(
                Italic("ζ"),
                Sign(order.Digits == "1" ? '′' : '″', isInfix: false),
                Arguments([x], stacks)
            ),
            ("gammainc" or "upperGamma", var x) => Together(
                Italic(applied.Function == "gammainc" ? "P" : "Q"),
                Arguments(x, stacks)
            ),
            ("betainc", [var a, var b, var x]) => Together(
                Italic("I"),
                Arguments([new Row([x, new Mark(';'), a]), b], stacks)
            ),
            ("besseli" or "besselk", [var order, var x]) => Together(
                Below(Italic(applied.Function == "besseli" ? "I" : "K"), Print(order, false)),
                Arguments([x], stacks)
            ),
            ("digamma", var x) => Together(Italic("ψ"), Arguments(x, stacks)),
            ("trigamma", var x) => Together(Italic("ψ"), Sign('′', isInfix: false), Arguments(x, stacks)),
            ("polygamma", [var order, var x]) => Together(
                Above(Italic("ψ"), Arguments([order], false), isSimple: true),
                Arguments([x], stacks)
            ),
            (var name, [var x])
                when !isClosed
                    && TakeBareArguments.Contains(name)
                    && (
                        (IsSimple(x) && !IsWord(x)) || x is Applied { Function: "choose" or "beta" or "gamma" or "abs" }
                    ) => Function(name, isBare: true, Print(x, stacks)),
            var (name, x) => Call(name, x, stacks),
        };

    private string Call(string name, IReadOnlyList<Notation> arguments, bool stacks) =>
        Function(name, isBare: false, Arguments(arguments, stacks));

    private string Arguments(IReadOnlyList<Notation> arguments, bool stacks) =>
        Fence(
            '(',
            Together(
                arguments.Select(
                    (argument, index) => (index == 0 ? "" : Sign(',', isInfix: false)) + Print(argument, stacks)
                )
            ),
            ')'
        );
}
