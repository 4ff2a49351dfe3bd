using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler;

/// <summary>A link that a family is fitted with: one that it lists or, if it lists none, its default.</summary>
/// <param name="Name">The declared name; null for the canonical link where no declared link is the same.</param>
/// <param name="IsAroundParameter">It applies to the declared parameter.</param>
/// <param name="IsBuiltIn">It is not one of the user's.</param>
public sealed record ListedLink(string? Name, bool IsAroundParameter, bool IsBuiltIn)
{
    /// <summary>Null for the canonical link, and until the links are derived for a reader.</summary>
    public LinkDerivation? Derivation { get; internal init; }

    /// <summary>It is the canonical link, or a constant times it.</summary>
    public bool IsCanonical { get; internal init; }
}

/// <summary>Finds the links that a family names, among the user's and then the built-in ones.</summary>
internal static class LinkResolution
{
    private static readonly Lazy<(LinkDeclaration Declaration, string? Key, DeclarationFile File)[]> BuiltIn = new(
        () =>
            [
                .. typeof(LinkResolution)
                    .Assembly.GetManifestResourceNames()
                    .OrderBy(name => name, StringComparer.Ordinal)
                    .Select(Load),
            ],
        LazyThreadSafetyMode.PublicationOnly
    );

    public static string? CanonicalKey(FamilyDerivation derived) =>
        LinkDerivation.KeyOf(derived.InMean?.Theta is { } link ? link / derived.CanonicalFactor : null, derived.Mu);

    public static DeclarationFile BuiltInFile(string name) =>
        Array.Find(BuiltIn.Value, link => link.Declaration.Name == name).File;

    /// <summary>The first is the default.</summary>
    /// <param name="derived">The family.</param>
    /// <param name="userLinks">The names of the user's links; null to pass over names that are not built in.</param>
    public static List<ListedLink> Of(FamilyDerivation derived, IReadOnlyList<string>? userLinks)
    {
        List<ListedLink> listed =
        [
            .. derived.Declaration.Links.Select(reference => Find(reference, derived, userLinks)).OfType<ListedLink>(),
        ];
        return listed.Count > 0 ? listed : [Default(derived)];
    }

    /// <summary>The links that a distribution names, each with its parameter.</summary>
    public static (ListedLink Link, string Parameter)[] Of(
        DistributionDeclaration declared,
        IReadOnlyList<string>? userLinks
    ) =>
        [
            .. declared
                .Links.Select(reference => (Link: Find(reference, declared, userLinks), reference.Parameter.Name))
                .Where(pair => pair.Link is not null)
                .Select(pair => (pair.Link!, pair.Name)),
        ];

    public static string Code(ListedLink link, string parameter, string rootNamespace) =>
        link.Name is null
            ? "Link.Canonical"
            : $"new {CSharpText.Qualified(link.IsBuiltIn ? "GlmDerive" : rootNamespace, link.Name + "Link")}()"
                + (link.IsAroundParameter ? $".Around({CSharpText.Literal(parameter)})" : "");

    private static ListedLink? Find(
        ParameterLink reference,
        DistributionDeclaration declared,
        IReadOnlyList<string>? userLinks
    )
    {
        string key = NameKey.Of(reference.Name);
        if (userLinks?.FirstOrDefault(name => NameKey.Of(name) == key) is { } own)
        {
            return new ListedLink(own, IsAroundParameter: true, IsBuiltIn: false);
        }

        DeclaredSet set = declared.Parameters.First(parameter => parameter.Symbol == reference.Parameter).Set;
        return Array.Find(BuiltIn.Value, link => NameKey.Of(link.Declaration.Name) == key).Declaration is not { } found
                ? Unknown(reference.Name, reference.Range, userLinks)
            : Overlaps(found, set) ? new ListedLink(found.Name, IsAroundParameter: true, IsBuiltIn: true)
            : throw new RefusalException(
                DiagnosticKind.BadLink,
                reference.Range,
                $"The link '{reference.Name}' takes values in {found.Mean.Set}, but "
                    + $"'{reference.Parameter.Name}' lies in {set}. "
                    + "Choose another link, or leave it out for the default."
            );
    }

    private static bool Overlaps(LinkDeclaration link, DeclaredSet set) =>
        set is not { Lower.IsConstant: true, Upper.IsConstant: true }
        || (set.Lower.Value() < link.Mean.Set.Upper.Value() && link.Mean.Set.Lower.Value() < set.Upper.Value());

    /// <summary>Refuses a name, unless names that are not built in are to be passed over.</summary>
    private static ListedLink? Unknown(string name, TextRange range, IReadOnlyList<string>? userLinks)
    {
        string[] names =
        [
            .. BuiltIn.Value.Select(other => other.Declaration.Name).Concat(userLinks ?? []).Select(DeclaredName.Typed),
        ];
        return userLinks is null
            ? null
            : throw new RefusalException(
                DiagnosticKind.BadLink,
                range,
                $"There is no link {Printable.Quote(name)}.{Printable.Suggestion(name, names)} "
                    + $"The links are {string.Join(", ", names)}; declare another in a .link file beside this one."
            );
    }

    private static (LinkDeclaration, string?, DeclarationFile) Load(string resource)
    {
        using var reader = new StreamReader(typeof(LinkResolution).Assembly.GetManifestResourceStream(resource)!);
        var file = new DeclarationFile(resource, reader.ReadToEnd());
        LinkDeclaration link = DeclarationReader.Link(DeclarationReader.StatementsOf(file));
        var simplifier = new Simplifier(
            new Assumptions().With(link.Mean.Symbol, link.Mean.Set.Lower, link.Mean.Set.Upper)
        );
        return (
            link,
            LinkDerivation.KeyOf(link.Function is null ? null : simplifier.Simplify(link.Function), link.Mean.Symbol),
            file
        );
    }

    /// <summary>
    /// The canonical link, by the name of the built-in one that it equals. With none, the narrowest built-in link that
    /// takes every mean.
    /// </summary>
    private static ListedLink Default(FamilyDerivation derived)
    {
        if (derived.InParameter.Theta is not null)
        {
            string? key = CanonicalKey(derived);
            return new ListedLink(
                Array.Find(BuiltIn.Value, link => key is not null && link.Key == key).Declaration?.Name,
                IsAroundParameter: false,
                IsBuiltIn: true
            )
            {
                IsCanonical = true,
            };
        }

        bool positive = derived.Simplifier.Assumptions.SignOf(derived.Mu) > 0;
        return new ListedLink(
            !positive ? "Identity"
                : derived.Simplifier.Assumptions.SignOf(1 - derived.Mu) > 0 ? "Logit"
                : "Log",
            IsAroundParameter: false,
            IsBuiltIn: true
        );
    }

    private static ListedLink? Find(LinkReference reference, FamilyDerivation derived, IReadOnlyList<string>? userLinks)
    {
        string key = NameKey.Of(reference.Name);
        if (userLinks?.FirstOrDefault(name => NameKey.Of(name) == key) is { } own)
        {
            return new ListedLink(own, reference.IsAroundParameter, IsBuiltIn: false);
        }

        if (key == "canonical" && !reference.IsAroundParameter && derived.InParameter.Theta is not null)
        {
            return Default(derived);
        }

        (LinkDeclaration? link, string? formula, _) = Array.Find(
            BuiltIn.Value,
            link => NameKey.Of(link.Declaration.Name) == key
        );
        if (link is null)
        {
            return Unknown(reference.Name, reference.Range, userLinks);
        }

        bool isCanonical = !reference.IsAroundParameter && formula is not null && formula == CanonicalKey(derived);
        (string what, DeclaredSet set) = reference.IsAroundParameter
            ? ($"'{derived.Declaration.Parameter.Name}'", derived.Declaration.Parameter.Set)
            : ("the mean", derived.MeanRange);
        return isCanonical || Overlaps(link, set)
            ? new ListedLink(link.Name, reference.IsAroundParameter, IsBuiltIn: true) { IsCanonical = isCanonical }
            : throw new RefusalException(
                DiagnosticKind.BadLink,
                reference.Range,
                $"The link '{reference.Name}' takes values in {link.Mean.Set}, but {what} lies in {set}. "
                    + "Choose another link, or write it around the parameter, as in "
                    + $"'{reference.Name}({derived.Declaration.Parameter.Name})'."
            );
    }
}
