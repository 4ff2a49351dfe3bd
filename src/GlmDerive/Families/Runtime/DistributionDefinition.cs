using System.ComponentModel;

namespace GlmDerive.Runtime;

/// <summary>What the derivation found out about a distribution, as data. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DistributionDefinition
{
    /// <summary>The declared name.</summary>
    public required string Name { internal get; init; }

    /// <summary>The comment above the declaration.</summary>
    public string Summary { internal get; init; } = "";

    /// <summary>Other names.</summary>
    public string[] Aliases { internal get; init; } = [];

    /// <summary>The name of the response.</summary>
    public required string Response { internal get; init; }

    /// <summary>The parameters and the known symbols, in the order that the formulas take them.</summary>
    public required (string Name, bool IsParameter)[] Symbols { internal get; init; }

    /// <summary>The links that the declaration names, each around its parameter.</summary>
    public Link[] Links { internal get; init; } = [];

    /// <summary>The derived formulas.</summary>
    public required DensityFormulas Formulas { internal get; init; }

    /// <summary>The text of the <c>.family</c> file.</summary>
    public required string Declaration { internal get; init; }
}
