using System.Diagnostics.CodeAnalysis;
using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// How a declaration's formulas are written. One of the theory's letters gets a tilde where the declaration uses it for
/// something else.
/// </summary>
/// <param name="symbols">The declared symbols that are not the theory's own.</param>
/// <param name="variables">They lead a sum and end a product.</param>
internal class Alphabet(IEnumerable<Symbol> symbols, IReadOnlyList<Symbol> variables)
{
    private readonly HashSet<string> declared = [.. symbols.Select(Written)];

    public Notation this[char letter] => new Name(SymbolFor(letter).Name);

    /// <summary>A set as a book writes it: (0, ∞), {0, 1} or {0, 1/n, …, 1}.</summary>
    public static Notation Show(DeclaredSet set)
    {
        static Notation At(Expr value) => Notation.Of(value);

        if (set.Step is not { } step)
        {
            return new Bracketed(
                set.IncludesLower ? '[' : '(',
                M($"{At(set.Lower)}, {At(set.Upper)}"),
                set.IncludesUpper ? ']' : ')'
            );
        }

        Expr? first =
            Constant.InfiniteSign(set.Lower) != 0 ? null
            : set.IncludesLower ? set.Lower
            : set.Lower + step;
        Expr? last =
            Constant.InfiniteSign(set.Upper) != 0 ? null
            : set.IncludesUpper ? set.Upper
            : set.Upper - step;
        return new Bracketed(
            '{',
            (first, last) switch
            {
                (null, null) => M($"…, {At(-step)}, 0, {At(step)}, …"),
                (null, { } end) => M($"…, {At(end - step)}, {At(end)}"),
                ({ } start, null) => M($"{At(start)}, {At(start + step)}, {At(start + (2 * step))}, …"),
                ({ } start, { } end) when start + step == end => M($"{At(start)}, {At(end)}"),
                ({ } start, { } end) => M($"{At(start)}, {At(start + step)}, …, {At(end)}"),
            },
            '}'
        );
    }

    public bool Declares(char letter) => declared.Contains($"{letter}");

    /// <summary>A symbol that no declared one is written like.</summary>
    public Symbol SymbolFor(char letter) => new(Declares(letter) ? $"{letter}{Letters.Tilde}" : $"{letter}");

    /// <summary>Where the declaration has its own π or e, the numbers are written as 4 arctan 1 and by exp.</summary>
    [return: NotNullIfNotNull(nameof(formula))]
    public Notation? Show(Expr? formula) =>
        formula is null
            ? null
            : Notation.Of(
                formula.Rewrite(part =>
                    part is Symbol symbol ? Renamed(symbol)
                    : part == Constant.Pi && Declares('π') ? 4 * MathFunction.Arctan.Of(1)
                    : part
                ),
                [.. variables.Concat(Declares('e') ? [new Symbol("e")] : []).Select(Renamed).Distinct()]
            );

    /// <summary>Says which of some letters have a tilde, if any do.</summary>
    public Prose? NoteOn(IEnumerable<char> used) =>
        used.Where(Declares).ToArray() is { Length: > 0 } taken
            ? Prose.Of(
                $"The declaration has its own "
                    + $"{Prose.List(taken.Select(letter => Prose.Of($"{new Name($"{letter}")}")))}, so the "
                    + $"theory’s {(taken.Length == 1 ? "is" : "are")} written "
                    + $"{Prose.List(taken.Select(letter => Prose.Of($"{this[letter]}")))} here."
            )
            : null;

    public Prose Membership(DeclaredSymbol symbol) => $"{M($"{Show(symbol.Symbol)} ∈ {Show(symbol.Set)}")}";

    public Prose Supplied(DeclaredSymbol known) =>
        $"The user supplies "
        + $"{Membership(known)}"
        + $"{(known.Default is null ? null : Prose.Of($", which is {Show(known.Default)} by default"))}.";

    protected static string Written(Symbol symbol) => UnicodePrinter.Instance.Inline(new Name(symbol.Name));

    protected virtual Symbol Renamed(Symbol symbol) => symbol;
}
