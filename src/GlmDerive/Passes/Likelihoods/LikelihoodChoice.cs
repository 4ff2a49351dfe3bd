using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Passes.Likelihoods;

internal enum CategoryModel
{
    Multinomial,
    Ordinal,
}

/// <summary>A symbol of a family or a distribution.</summary>
/// <param name="Name">As it is declared.</param>
/// <param name="CanBeEstimated">It is a parameter or a nuisance symbol, and not a known one.</param>
/// <param name="Value">Its value, if it has one.</param>
internal sealed record DeclaredSymbol(string Name, bool CanBeEstimated, double? Value);

/// <summary>
/// What the response of a likelihood fit follows, as the user chose it: a family, a distribution or categories. With
/// the design's encoding it is all that makes the model, and so all that a model file needs of it.
/// </summary>
internal sealed record LikelihoodChoice
{
    public Family? Family { get; init; }

    public Distribution? Distribution { get; init; }

    public CategoryModel? Categories { get; init; }

    /// <summary>For the first part or, around a parameter, for that one's; null for the default.</summary>
    public Link? Link { get; init; }

    /// <summary>
    /// The links that a saved model had, by their parts. They stand whatever the formula or the declaration names.
    /// </summary>
    public IReadOnlyDictionary<string, Link>? PartLinks { get; init; }

    public string? Weights { get; init; }

    public IReadOnlyDictionary<string, string>? SymbolColumns { get; init; }

    /// <summary>A number, or what names an extra column.</summary>
    public string? TruncateBelow { get; init; }

    public string? TruncateAbove { get; init; }

    /// <summary>
    /// The response's levels that no row of any weight has. They have the probability 0, and no coefficient.
    /// </summary>
    public int[] EmptyLevels { get; init; } = [];

    public string Name => Family?.Name ?? Distribution?.Name ?? Categories.ToString()!;

    /// <summary>For messages: "the Weibull family".</summary>
    public string Title =>
        $"the {Name} {(Family is not null ? "family" : Distribution is not null ? "distribution" : "model")}";

    public DeclaredSymbol[] Symbols =>
        Family is not null
            ? [.. Family.Symbols.Select(symbol => new DeclaredSymbol(symbol.Name, symbol.IsNuisance, symbol.Value))]
        : Distribution is not null
            ?
            [
                .. Distribution.Symbols.Select(symbol => new DeclaredSymbol(
                    symbol.Name,
                    symbol.IsParameter,
                    symbol.Value
                )),
            ]
        : [];

    public string[] SymbolNames => Family?.SymbolNames ?? Distribution?.SymbolNames ?? [];

    /// <summary>The symbols that are estimated, in their declared order.</summary>
    public string[] FreeSymbols =>
        [
            .. Symbols
                .Where(symbol => symbol is { CanBeEstimated: true, Value: null } && ColumnOf(symbol.Name) is null)
                .Select(symbol => symbol.Name),
        ];

    /// <summary>
    /// The design's extra columns: the weights, the symbols that are columns, and the ends of a truncation that are.
    /// </summary>
    public string[] ExtraColumns =>
        [
            .. (
                (string?[])
                    [
                        Weights,
                        .. Symbols.Select(symbol => ColumnOf(symbol.Name)),
                        .. new[] { TruncateBelow, TruncateAbove }.Where(end => NumberOf(end) is null),
                    ]
            ).OfType<string>(),
        ];

    public static double? NumberOf(string? end) =>
        end is not null && NumberText.TryReadPlain(end, out double number) ? number : null;

    public string? ColumnOf(string symbol) => SymbolColumns?.GetValueOrDefault(symbol);

    public DesignRequest Request(string? cluster)
    {
        if (SymbolColumns?.Keys.Except(Symbols.Select(symbol => symbol.Name)).FirstOrDefault() is { } unknown)
        {
            throw new GlmInputException(
                "unknown-symbol",
                $"There is no symbol '{unknown}' in {Title}, which has "
                    + $"{(Symbols.Length == 0 ? "none" : string.Join(", ", Symbols.Select(symbol => symbol.Name)))}."
            );
        }

        if (Distribution?.Symbols.First(symbol => symbol.IsParameter).Name is { } first && !FreeSymbols.Contains(first))
        {
            throw new GlmInputException(
                "invalid-part",
                $"The formula's first part models '{first}', so that cannot be set. "
                    + "To fix it, write the first part as ~ 0 + offset(…), on its link's scale."
            );
        }

        if (Family is { HasDensity: false })
        {
            throw new GlmInputException(
                "no-density",
                $"The {Name} family is given by its variance alone, and further parts, censoring and "
                    + "truncation need a density. Choose a family that has one: see "
                    + $"{Advice.Option("the catalogue", "glmderive families")}."
            );
        }

        return new(ExtraColumns, cluster)
        {
            AllowsPartsAndCensoring = true,
            Parts = FreeSymbols[(Distribution is null ? 0 : 1)..],
            Symbols = SymbolNames,
            ResponseIsFactor = Categories is not null,
        };
    }
}
