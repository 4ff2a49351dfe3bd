using GlmDerive.Designs;
using GlmDerive.Families;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// Where each of a family's symbols and the prior weights come from, and which of them a fit estimates.
/// </summary>
internal sealed class SymbolPlan
{
    public const int None = -1;

    public SymbolPlan(Family family, RowModel model, Design design, FitOptions options)
    {
        IReadOnlyList<FamilySymbol> symbols = family.Symbols;
        ExtraNames = ExtraColumns(family, options);
        WeightsExtra = options.Weights is null ? None : 0;
        Constants = new double[symbols.Count];
        ExtraOf = new int[symbols.Count];
        int nextExtra = WeightsExtra + 1;
        for (int s = 0; s < symbols.Count; s++)
        {
            FamilySymbol symbol = symbols[s];
            ExtraOf[s] = options.SymbolColumns?.ContainsKey(symbol.Name) == true ? nextExtra++ : None;
            bool unset = ExtraOf[s] == None && symbol.Value is null;
            Constants[s] = symbol.Value ?? 1;
            if (symbol.IsNuisance)
            {
                Nuisance = s;
                EstimatesShape = unset && symbol.Role != SymbolRole.Dispersion;
                EstimatesDispersion = unset && !EstimatesShape;
                DispersionSymbol = symbol.Role == SymbolRole.Dispersion ? s : None;
            }
            else if (
                symbol.Role == SymbolRole.PriorWeight
                && Trials == None
                && (!unset || design.HasFailures || options.Weights is not null)
            )
            {
                Trials = s;
            }
            else if (unset && design.HasFailures && Total == None && model.RangesDependOn(s))
            {
                Total = s;
            }
            else if (unset)
            {
                throw new GlmInputException(
                    $"The {family.Name} family needs a value for its known symbol '{symbol.Name}'. Give it a "
                        + $"number or a column: --set {symbol.Name}=VALUE, or in C# the constructor's argument."
                );
            }

            bool varies = ExtraOf[s] != None || s == Total;
            RangesVary |= varies && model.RangesDependOn(s);
            SymbolsVary |= varies;
        }

        if (Nuisance != None && (EstimatesShape || EstimatesDispersion))
        {
            Constants[Nuisance] = new ShapeScale(model.SymbolSet(Nuisance, Constants)).ValueAt(0);
        }

        EstimatesDispersion |= !family.HasDensity;
        RefuseWhatCannotBeEstimated(family, model);
        FixedDispersion = ConstantDispersion(family, model, out double knownFactor);
        KnownDispersion = knownFactor;
    }

    /// <summary>The names of the design's extra columns: the weights, then the symbols that are columns.</summary>
    public string[] ExtraNames { get; }

    public double[] Constants { get; }

    /// <summary>For each symbol, its extra column.</summary>
    public int[] ExtraOf { get; }

    public int WeightsExtra { get; }

    public int Nuisance { get; } = None;

    /// <summary>The nuisance symbol, if it is a dispersion.</summary>
    public int DispersionSymbol { get; } = None;

    /// <summary>The symbol that takes prior weights as numbers of trials.</summary>
    public int Trials { get; } = None;

    /// <summary>
    /// The symbol that takes the sum of <c>cbind</c>'s columns, where the response is the count itself.
    /// </summary>
    public int Total { get; } = None;

    public bool EstimatesShape { get; }

    public bool EstimatesDispersion { get; }

    public bool SymbolsVary { get; }

    public bool RangesVary { get; }

    /// <summary>φ where it is not estimated.</summary>
    public double FixedDispersion { get; }

    /// <summary>
    /// The part of <see cref="FixedDispersion"/> that known symbols give, and that the prior weights therefore leave
    /// out.
    /// </summary>
    public double KnownDispersion { get; }

    public static string[] ExtraColumns(Family family, FitOptions options)
    {
        List<string> columns = options.Weights is null ? [] : [options.Weights];
        if (options.SymbolColumns is { } given)
        {
            foreach (string name in given.Keys)
            {
                if (!family.Symbols.Any(symbol => symbol.Name == name))
                {
                    string has =
                        family.Symbols.Count == 0
                            ? "It has none to set"
                            : $"It has {string.Join(", ", family.Symbols.Select(symbol => symbol.Name))}";
                    throw new GlmInputException(
                        $"The {family.Name} family has no nuisance or known symbol '{name}'. {has}."
                    );
                }
            }

            columns.AddRange(
                family.Symbols.Where(symbol => given.ContainsKey(symbol.Name)).Select(symbol => given[symbol.Name])
            );
        }

        return [.. columns];
    }

    private void RefuseWhatCannotBeEstimated(Family family, RowModel model)
    {
        if (Nuisance == None || ExtraOf[Nuisance] != None || family.Symbols[Nuisance].Value is not null)
        {
            return;
        }

        ValueSet set = model.SymbolSet(Nuisance, Constants);
        string? reason =
            !EstimatesShape
                ? (
                    model.MeanDependsOn(Nuisance)
                        ? "it is a free dispersion, and under a link around the parameter the mean depends on it"
                        : null
                )
            : !family.HasDensity ? "a quasi family has no likelihood to estimate a shape by"
            : set.Step != 0 ? "it takes only whole values"
            : null;
        if (reason is not null)
        {
            string name = family.Symbols[Nuisance].Name;
            throw new GlmInputException(
                $"'{name}' of the {family.Name} family cannot be estimated, because {reason}. "
                    + $"Set it: --set {name}=VALUE, or in C# the constructor's argument."
            );
        }
    }

    private double ConstantDispersion(Family family, RowModel model, out double knownFactor)
    {
        knownFactor = 1;
        bool anyKnown = false,
            anyColumn = false;
        for (int s = 0; s < Constants.Length; s++)
        {
            bool known = family.Symbols[s] is { IsNuisance: false, Role: SymbolRole.Dispersion };
            anyKnown |= known;
            anyColumn |= known && ExtraOf[s] != None;
        }

        if (anyKnown && !anyColumn && !EstimatesDispersion)
        {
            using var rows = new RowBuffers(Constants.Length) { Count = 1 };
            for (int s = 0; s < Constants.Length; s++)
            {
                rows.Symbol(s)[0] = family.Symbols[s].Role == SymbolRole.PriorWeight ? 1 : Constants[s];
            }

            model.Scale(rows);
            knownFactor = rows.Scale[0];
        }

        bool isSet = DispersionSymbol != None && !EstimatesDispersion && ExtraOf[DispersionSymbol] == None;
        return knownFactor * (isSet ? model.Dispersion(Constants[DispersionSymbol]) : 1);
    }
}
