using System.Runtime.CompilerServices;
using GlmDerive.Algebra;
using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Reports.Documents;

/// <summary>
/// Mathematics written as an interpolated string, such as <c>$"Var[{y}_i] = b″({theta})"</c>. A lone letter is a
/// symbol, a run of letters is a word, <c>_</c> and <c>^</c> shift the next thing, and a space is a thin one unless it
/// is beside a sign that has its own.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Formula(int literalLength, int formattedCount)
{
    private const string Opening = "([{";
    private const string Closing = ")]}";
    private const string Spaced = "=+−∈≈~∝,;";

    private readonly Stack<(char Open, List<Notation> Items)> outer = new();
    private List<Notation> items = new(literalLength + formattedCount);
    private char shift;
    private bool spaceIsDue;

    public static Notation M(Formula formula) => Together(formula.items);

    public static Notation Over(Notation top, Notation bottom) => new Fraction(top, bottom);

    public static Notation Times(params Notation[] factors) =>
        new Factors([.. factors.SelectMany(factor => factor is Factors product ? product.Items : [factor])]);

    public static Notation Negative(Notation term) => new Terms([(true, term)]);

    public static Notation Plus(Notation left, Notation right) => new Terms([(false, left), (false, right)]);

    public static Notation Minus(Notation left, Notation right) => new Terms([(false, left), (true, right)]);

    public void AppendLiteral(string text)
    {
        for (int start = 0, end; start < text.Length; start = end)
        {
            char first = text[start];
            end = start + 1;
            while (shift == 0 && end < text.Length && char.IsAsciiLetter(first) && char.IsAsciiLetter(text[end]))
            {
                end++;
            }

            Take(first, text[start..end]);
        }
    }

    public void AppendFormatted(Notation notation)
    {
        bool isSpaced = notation is Mark next && Spaced.Contains(next.Character);
        if (
            spaceIsDue
            && !isSpaced
            && items is [.., var last]
            && !(last is Mark mark && Spaced.Contains(mark.Character))
        )
        {
            items.Add(new Words(" "));
        }

        if (shift == 0)
        {
            items.Add(notation);
        }
        else
        {
            items[^1] = shift == '_' ? new Lowered(items[^1], notation) : new Raised(items[^1], notation);
        }

        (shift, spaceIsDue) = ('\0', false);
    }

    private static Notation Together(List<Notation> items) => items is [var only] ? only : new Row(items);

    private void Take(char first, string token)
    {
        if (first is '_' or '^')
        {
            shift = first;
        }
        else if (first == ' ')
        {
            spaceIsDue = true;
        }
        else if (Opening.Contains(first))
        {
            if (spaceIsDue && items is [.., not Mark])
            {
                items.Add(new Words(" "));
            }

            outer.Push((first, items));
            (items, spaceIsDue) = ([], false);
        }
        else if (Closing.Contains(first))
        {
            Notation inner = Together(items);
            (char open, items) = outer.Pop();
            items.Add(new Bracketed(open, inner, first));
        }
        else
        {
            AppendFormatted(
                token.Length > 1 ? new Words(token)
                : char.IsLetter(first) ? new Name(token)
                : char.IsAsciiDigit(first) ? new Numeral(token)
                : new Mark(first)
            );
        }
    }
}
