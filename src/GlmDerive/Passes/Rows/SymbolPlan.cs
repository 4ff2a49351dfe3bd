using System.Diagnostics.CodeAnalysis;
using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Foundation;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// Where each of a family's symbols and the prior weights come from, and which of them a fit estimates.
/// </summary>
internal sealed record SymbolPlan : RowWeighting
{
    /// <param name="family">The family, with the symbols that are set to numbers.</param>
    /// <param name="model">It under its link.</param>
    /// <param name="design">The design, whose extra columns are those of <see cref="ExtraColumns"/>.</param>
    /// <param name="weights">The column of prior weights.</param>
    /// <param name="symbolColumns">The symbols that are set to columns.</param>
    [SetsRequiredMembers]
    public SymbolPlan(
        Family family,
        RowModel model,
        Design design,
        string? weights,
        IReadOnlyDictionary<string, string>? symbolColumns
    )
        : base(model)
    {
        IReadOnlyList<FamilySymbol> symbols = family.Symbols;
        ExtraNames = ExtraColumns(family, weights, symbolColumns);
        WeightsExtra = weights is null ? None : 0;
        Constants = new double[symbols.Count];
        ExtraOf = new int[symbols.Count];
        int nextExtra = WeightsExtra + 1;
        for (int s = 0; s < symbols.Count; s++)
        {
            FamilySymbol symbol = symbols[s];
            ExtraOf[s] = symbolColumns?.ContainsKey(symbol.Name) == true ? nextExtra++ : None;
            Constants[s] = symbol.Value ?? 1;
            bool isUnset = ExtraOf[s] == None && symbol.Value is null;
            bool hasTrials = !isUnset || design.HasFailures || weights is not null;
            if (symbol.IsNuisance)
            {
                Nuisance = s;
                EstimatesShape = isUnset && symbol.Role != SymbolRole.Dispersion;
                EstimatesDispersion = isUnset && !EstimatesShape;
                DispersionSymbol = symbol.Role == SymbolRole.Dispersion ? s : None;
            }
            else if (symbol.Role == SymbolRole.PriorWeight && Trials == None && hasTrials)
            {
                Trials = s;
            }
            else if (isUnset && design.HasFailures && Total == None && model.RangesDependOn(s))
            {
                Total = s;
            }
            else if (isUnset)
            {
                throw new GlmInputException(
                    "unset-symbol",
                    $"The {family.Name} family needs a value for its known symbol '{symbol.Name}'. "
                        + $"Give it a number or a column: {HowToSet(symbol.Name)}."
                );
            }

            RangesVary |= Varies(s) && model.RangesDependOn(s);
        }

        if (EstimatesShape || EstimatesDispersion)
        {
            Constants[Nuisance] = model.SymbolSet(Nuisance, Constants).FromLine.ValueAt(0);
            RefuseWhatCannotBeEstimated(family);
        }

        EstimatesDispersion |= !family.HasDensity;
        KnownDispersion = EstimatesDispersion ? 1 : DispersionOfKnownSymbols(family);
        bool isSet = DispersionSymbol != None && !EstimatesDispersion && !Varies(DispersionSymbol);
        FixedDispersion = KnownDispersion * (isSet ? model.Dispersion(Constants[DispersionSymbol]) : 1);
    }

    /// <summary>The names of the design's extra columns: the weights, then the symbols that are columns.</summary>
    public string[] ExtraNames { get; }

    public double[] Constants { get; }

    public int Nuisance { get; } = None;

    public bool EstimatesShape { get; }

    public bool EstimatesDispersion { get; }

    public bool RangesVary { get; }

    /// <summary>φ where it is not estimated.</summary>
    public double FixedDispersion { get; }

    public static string HowToSet(string symbol) =>
        Advice.Option($"the constructor's argument '{symbol}'", $"--set {symbol}=VALUE");

    public static string[] ExtraColumns(
        Family family,
        string? weights,
        IReadOnlyDictionary<string, string>? symbolColumns
    )
    {
        List<string> columns = weights is null ? [] : [weights];
        if (symbolColumns is null)
        {
            return [.. columns];
        }

        string[] names = [.. family.Symbols.Select(symbol => symbol.Name)];
        if (symbolColumns.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            string has = names.Length == 0 ? "It has none to set" : $"It has {string.Join(", ", names)}";
            throw new GlmInputException(
                "unknown-symbol",
                $"The {family.Name} family has no nuisance or known symbol '{unknown}'. {has}."
            );
        }

        return [.. columns, .. names.Where(symbolColumns.ContainsKey).Select(name => symbolColumns[name])];
    }

    private void RefuseWhatCannotBeEstimated(Family family)
    {
        string? reason =
            EstimatesDispersion && Model.MeanDependsOn(Nuisance)
                ? "it is a free dispersion, and under a link around the parameter the mean depends on it"
            : EstimatesShape && !family.HasDensity ? "a quasi family has no likelihood to estimate a shape by"
            : EstimatesShape && Model.SymbolSet(Nuisance, Constants).Step != 0 ? "it takes only whole values"
            : null;
        if (reason is not null)
        {
            string name = family.Symbols[Nuisance].Name;
            throw new GlmInputException(
                "unset-symbol",
                $"'{name}' of the {family.Name} family cannot be estimated, because {reason}. Set it: {HowToSet(name)}."
            );
        }
    }

    /// <summary>The factor of a that known symbols give, where it is the same in every row; otherwise 1.</summary>
    private double DispersionOfKnownSymbols(Family family)
    {
        int[] known =
        [
            .. Enumerable
                .Range(0, Constants.Length)
                .Where(s => family.Symbols[s] is { IsNuisance: false, Role: SymbolRole.Dispersion }),
        ];
        if (known.Length == 0 || Array.Exists(known, s => ExtraOf[s] != None))
        {
            return 1;
        }

        using var terms = new RowBuffers(Constants.Length);
        return 1
            / ConstantPrior(
                [.. Constants.Select((value, s) => family.Symbols[s].Role == SymbolRole.PriorWeight ? 1 : value)],
                terms
            );
    }
}
