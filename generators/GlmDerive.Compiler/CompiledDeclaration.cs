namespace GlmDerive.Compiler;

/// <summary>All that came of one declaration. After an error it has only its diagnostics.</summary>
public sealed record CompiledDeclaration(DeclarationFile File, IReadOnlyList<Diagnostic> Diagnostics)
{
    public FamilyDerivation? Family { get; internal init; }

    /// <summary>
    /// A <c>distribution</c>. A family's general form is its own <see cref="FamilyDerivation.General"/>.
    /// </summary>
    public DistributionDerivation? Distribution { get; internal init; }

    public LinkDerivation? Link { get; internal init; }

    /// <summary>A family's links, the default first; or those that a distribution names.</summary>
    public IReadOnlyList<ListedLink> Links { get; internal init; } = [];

    public CatalogueEntry? Entry
    {
        get => field ?? (Distribution is null ? null : CatalogueEntry.Of(Distribution.Declaration));
        internal init;
    }

    public string? ClassName => Entry?.ClassName;

    /// <summary>Where the name is declared.</summary>
    public TextRange NameRange { get; internal init; }

    public string? Source => Units.Count == 0 ? null : CSharpText.File(Units);

    internal IReadOnlyList<string> Units { get; init; } = [];
}
