using System.Diagnostics.CodeAnalysis;
using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Algebra.Notation;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// How a family's formulas are written. One of the usual letters gets a tilde where the declaration uses it for
/// something else.
/// </summary>
internal sealed class Lettering
{
    private const string Usual = "θμηβφTabcdfgtuwzxXUIJVWℓ";

    private readonly FamilyDerivation derived;
    private readonly HashSet<string> declared;

    public Lettering(FamilyDerivation derived)
    {
        this.derived = derived;
        FamilyDeclaration family = derived.Declaration;
        declared =
        [
            .. family.Symbols.Append(family.Response).Append(family.Parameter).Select(symbol => Written(symbol.Symbol)),
        ];
        declared.ExceptWith(((Symbol[])[derived.Theta, derived.Mu]).Select(Written));
        (Response, Parameter, Theta, Mu) = (
            Show(family.Response.Symbol),
            Show(family.Parameter.Symbol),
            Show(derived.Theta),
            Show(derived.Mu)
        );
    }

    public Notation Response { get; }

    public Notation Parameter { get; }

    public Notation Theta { get; }

    public Notation Mu { get; }

    public bool StatisticIsResponse => derived.Statistic == derived.Declaration.Response.Symbol;

    /// <summary>y, or T(y) where that is something else.</summary>
    public Notation Observed => StatisticIsResponse ? Response : M($"{this['T']}({Response})");

    /// <summary>a, or a quasi family's φ.</summary>
    public Notation Scale => this[derived.Declaration.IsQuasi ? 'φ' : 'a'];

    public Notation Variance => M($"{this['V']}({Mu})");

    /// <summary>Short for V(μ) and V′(μ).</summary>
    public (Symbol Value, Symbol Slope) VarianceSymbols => (SymbolFor('V'), new Symbol("V′"));

    /// <summary>Says which letters have a tilde, if any do.</summary>
    public Prose? Note =>
        Usual
            .Where(letter =>
                declared.Contains($"{letter}")
                && (letter != 'φ' || derived.Declaration.IsQuasi)
                && (letter != 't' || derived.Declaration.IsQuasi)
            )
            .ToArray()
            is { Length: > 0 } taken
            ? Prose.Of(
                $"The declaration has its own "
                    + $"{Prose.List(taken.Select(letter => Prose.Of($"{new Name($"{letter}")}")))}, so the "
                    + $"theory’s {(taken.Length == 1 ? "is" : "are")} written "
                    + $"{Prose.List(taken.Select(letter => Prose.Of($"{this[letter]}")))} here."
            )
            : null;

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

    /// <summary>A symbol that no declared one is written like.</summary>
    public Symbol SymbolFor(char letter) =>
        new(declared.Contains($"{letter}") ? $"{letter}{Letters.Tilde}" : $"{letter}");

    /// <summary>Where the declaration has its own π or e, the numbers are written as 4 arctan 1 and by exp.</summary>
    [return: NotNullIfNotNull(nameof(formula))]
    public Notation? Show(Expr? formula) =>
        formula is null
            ? null
            : Notation.Of(
                formula.Rewrite(part =>
                    part is Symbol symbol ? Renamed(symbol)
                    : part == Constant.Pi && declared.Contains("π") ? 4 * MathFunction.Arctan.Of(1)
                    : part
                ),
                [
                    .. (
                        (Symbol[])
                            [
                                derived.Declaration.Response.Symbol,
                                derived.Declaration.Parameter.Symbol,
                                derived.Theta,
                                derived.Mu,
                                .. declared.Contains("e") ? [new Symbol("e")] : (Symbol[])[],
                            ]
                    )
                        .Select(Renamed)
                        .Distinct(),
                ]
            );

    private static string Written(Symbol symbol) => UnicodePrinter.Instance.Inline(new Name(symbol.Name));

    private Symbol Renamed(Symbol symbol) =>
        symbol == derived.Theta ? SymbolFor('θ')
        : symbol == derived.Mu ? SymbolFor('μ')
        : symbol;
}
