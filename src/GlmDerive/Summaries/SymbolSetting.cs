using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>A symbol that the user set, to a column or else to a number.</summary>
internal sealed record SymbolSetting(string Name, string? Column, double? Value)
{
    /// <summary>Trials that stand at 1 say nothing, and are left out.</summary>
    public static List<SymbolSetting> Of(Family family, IReadOnlyDictionary<string, string>? columns)
    {
        List<SymbolSetting> settings = [];
        foreach (FamilySymbol symbol in family.Symbols)
        {
            Add(
                settings,
                symbol.Name,
                symbol is { Role: SymbolRole.PriorWeight, Value: 1 } ? null : symbol.Value,
                columns
            );
        }

        return settings;
    }

    public static List<SymbolSetting> Of(LikelihoodChoice choice)
    {
        if (choice.Family is { } family)
        {
            return Of(family, choice.SymbolColumns);
        }

        List<SymbolSetting> settings = [];
        foreach (DeclaredSymbol symbol in choice.Symbols)
        {
            Add(settings, symbol.Name, symbol.Value, choice.SymbolColumns);
        }

        return settings;
    }

    private static void Add(
        List<SymbolSetting> settings,
        string name,
        double? value,
        IReadOnlyDictionary<string, string>? columns
    )
    {
        string? column = columns?.GetValueOrDefault(name);
        if (column is not null || value is not null)
        {
            settings.Add(new(name, column, value));
        }
    }
}
