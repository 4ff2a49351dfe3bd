using GlmDerive.Foundation;

namespace GlmDerive.Estimation.Input;

/// <summary>The options of a fit that name declared symbols.</summary>
internal static class SymbolOptions
{
    /// <summary>The same options, with each symbol spelt as it was declared.</summary>
    public static FitOptions AsDeclared(FitOptions options, string[] declared)
    {
        if (options is { SymbolColumns: null, Link: null or { Parameter: null } })
        {
            return options;
        }

        Dictionary<string, string> columns = [];
        foreach ((string symbol, string column) in options.SymbolColumns ?? new Dictionary<string, string>())
        {
            if (!columns.TryAdd(SymbolName.AsDeclared(symbol, declared), column))
            {
                throw new GlmInputException(
                    "invalid-option",
                    $"'{symbol}' is given a column twice, in two spellings. Leave one out."
                );
            }
        }

        return options with
        {
            Link =
                options.Link is { Parameter: { } around } link && !declared.Contains(around)
                    ? link.Around(SymbolName.AsDeclared(around, declared))
                    : options.Link,
            SymbolColumns = options.SymbolColumns is null ? null : columns,
        };
    }
}
