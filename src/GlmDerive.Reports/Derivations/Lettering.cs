using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using static GlmDerive.Reports.Documents.Formula;

namespace GlmDerive.Reports.Derivations;

/// <summary>The alphabet of a family, with the letters of the theory of GLMs.</summary>
internal sealed class Lettering(FamilyDerivation derived)
    : Alphabet(
        OwnSymbols(derived),
        [derived.Declaration.Response.Symbol, derived.Declaration.Parameter.Symbol, derived.Theta, derived.Mu]
    )
{
    private const string Usual = "θμηβTabcdfFguwzUIJVWℓ";

    public Notation Response => Show(derived.Declaration.Response.Symbol);

    public Notation Parameter => Show(derived.Declaration.Parameter.Symbol);

    public Notation Theta => Show(derived.Theta);

    public Notation Mu => Show(derived.Mu);

    public bool StatisticIsResponse => derived.Statistic == derived.Declaration.Response.Symbol;

    /// <summary>y, or T(y) where that is something else.</summary>
    public Notation Observed => StatisticIsResponse ? Response : M($"{this['T']}({Response})");

    /// <summary>a, or a quasi family's φ.</summary>
    public Notation Scale => this[derived.Declaration.IsQuasi ? 'φ' : 'a'];

    public Notation Variance => M($"{this['V']}({Mu})");

    /// <summary>The design X and its row x; or D and its row i, where the declaration has an x of its own.</summary>
    public (Notation Matrix, Notation Row) Design =>
        HasOwnX ? (this['D'], M($"{this['D']}_i")) : (this['X'], this['x']);

    /// <summary>Short for V(μ) and V′(μ).</summary>
    public (Symbol Value, Symbol Slope) VarianceSymbols => (SymbolFor('V'), new Symbol("V′"));

    /// <summary>Says which letters have a tilde, if any do.</summary>
    public Prose? Note => NoteOn(Usual + (derived.Declaration.IsQuasi ? "φt" : "") + (HasOwnX ? "D" : ""));

    private bool HasOwnX => Declares('x') || Declares('X');

    protected override Symbol Renamed(Symbol symbol) =>
        symbol == derived.Theta ? SymbolFor('θ')
        : symbol == derived.Mu ? SymbolFor('μ')
        : symbol;

    private static IEnumerable<Symbol> OwnSymbols(FamilyDerivation derived) =>
        derived
            .Declaration.Symbols.Append(derived.Declaration.Response)
            .Append(derived.Declaration.Parameter)
            .Select(symbol => symbol.Symbol)
            .Where(symbol => Written(symbol) != Written(derived.Theta) && Written(symbol) != Written(derived.Mu));
}
