using System.Collections.Concurrent;
using System.ComponentModel;
using GlmDerive.Families;
using GlmDerive.Families.Densities;

namespace GlmDerive.Runtime;

/// <summary>The formulas that hold a symbol. For generated code only.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum SymbolUses
{
    /// <summary>None but a and c.</summary>
    None = 0,

    /// <summary>T(y).</summary>
    Statistic = 1,

    /// <summary>μ as a function of the declared parameter.</summary>
    Mean = 2,

    /// <summary>b(θ), and so V and the deviance.</summary>
    Cumulant = 4,

    /// <summary>The support, or the range of the parameter, of μ or of θ.</summary>
    Ranges = 8,
}

/// <summary>What the derivation found out about a family, as data. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class FamilyDefinition
{
    private readonly ConcurrentDictionary<(LinkDefinition? Link, bool AroundParameter), RowModel> models = [];

    private protected FamilyDefinition() { }

    /// <summary>The declared name.</summary>
    public required string Name { internal get; init; }

    /// <summary>The comment above the declaration.</summary>
    public string Summary { internal get; init; } = "";

    /// <summary>Other names.</summary>
    public string[] Aliases { internal get; init; } = [];

    /// <summary>The names of the response and of the parameter.</summary>
    public required (string Response, string Parameter) Variables { internal get; init; }

    /// <summary>The nuisance and known symbols, in the order declared.</summary>
    public (string Name, bool IsNuisance, SymbolRole Role, SymbolUses Uses)[] Symbols { internal get; init; } = [];

    /// <summary>The link of a fit that names none.</summary>
    public required Link DefaultLink { internal get; init; }

    /// <summary>
    /// The canonical link's formula, to compare with <see cref="LinkDefinition.Formula"/>; null if it has no closed
    /// form.
    /// </summary>
    public string? CanonicalFormula { internal get; init; }

    /// <summary>Declared by its variance alone.</summary>
    public bool IsQuasi { internal get; init; }

    /// <summary>
    /// A quasi family whose θ and deviance are integrated numerically. Its formulas leave the kernel at 0.
    /// </summary>
    public bool IntegratesNumerically { internal get; init; }

    /// <summary>T(y) is not y.</summary>
    public bool TransformsResponse { internal get; init; }

    /// <summary>μ falls as the declared parameter rises.</summary>
    public bool MeanFalls { internal get; init; }

    /// <summary>The declared parameter is μ itself.</summary>
    public bool ParameterIsMean { internal get; init; }

    /// <summary>
    /// The density in the declared parameter and the symbols. Without it, that is put together from the exponential
    /// form.
    /// </summary>
    public DensityFormulas? Density { private get; init; }

    /// <summary>The text of the <c>.family</c> file.</summary>
    public required string Declaration { internal get; init; }

    internal abstract IFamilyScalars Scalars { get; }

    /// <summary>
    /// The family as a distribution, whose symbols are the declared parameter and then the family's own.
    /// </summary>
    internal DistributionDefinition General =>
        field ??= new()
        {
            Name = Name,
            Summary = Summary,
            Response = Variables.Response,
            Symbols = [(Variables.Parameter, true), .. Symbols.Select(symbol => (symbol.Name, symbol.IsNuisance))],
            Formulas = Density ?? NewDensity(),
            Declaration = Declaration,
        };

    internal int NuisanceIndex => Array.FindIndex(Symbols, symbol => symbol.IsNuisance);

    /// <summary>The index of the nuisance symbol if it is a dispersion, and otherwise −1.</summary>
    internal int DispersionIndex =>
        Array.FindIndex(Symbols, symbol => symbol.IsNuisance && symbol.Role == SymbolRole.Dispersion);

    internal bool Uses(int symbol, SymbolUses uses) => symbol >= 0 && (Symbols[symbol].Uses & uses) != 0;

    /// <summary>The family under a link, or under its canonical link if that is null.</summary>
    internal RowModel Model(LinkDefinition? link, bool aroundParameter) =>
        models.GetOrAdd((link, aroundParameter), key => NewModel(key.Link, key.AroundParameter));

    internal abstract Reparametrisation NewReparametrisation(Coordinate from, bool isWeighted);

    private protected abstract RowModel NewModel(LinkDefinition? link, bool aroundParameter);

    private protected abstract DensityFormulas NewDensity();
}

/// <summary>A family's data with its formulas. For generated code only.</summary>
/// <typeparam name="TFormulas">The generated formulas.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FamilyDefinition<TFormulas> : FamilyDefinition
    where TFormulas : struct, IFamilyFormulas<TFormulas>
{
    internal override IFamilyScalars Scalars => field ??= new FamilyScalars<TFormulas>(this);

    internal override Reparametrisation NewReparametrisation(Coordinate from, bool isWeighted) =>
        new Reparametrisation<TFormulas>(this, from, isWeighted);

    private protected override DensityFormulas NewDensity() => new ExponentialFormDensity<TFormulas>(this);

    private protected override RowModel NewModel(LinkDefinition? link, bool aroundParameter) =>
        link is null
            ? new GeneratedModel<TFormulas, Canonically<TFormulas>>(this)
            : link.Bind<TFormulas>(this, aroundParameter);
}
