using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Compilation;

/// <summary>
/// Says which built-in families or distributions may be meant by a name that is none, by their declarations alone.
/// </summary>
internal static class FamilyAdvice
{
    /// <summary>A longer list is no suggestion.</summary>
    private const int MaxOffered = 5;

    /// <summary>One or two letters begin too many names.</summary>
    private const int MinStemLength = 3;

    /// <summary>
    /// So many letters at the start make a word resemble a link's name, as logistic-regression does logit.
    /// </summary>
    private const int SharedWithLink = 4;

    private static IEnumerable<Entry> Entries =>
        BuiltIn
            .Families.Select(family => new Entry(
                DeclaredName.Typed(family.Name),
                family.Aliases,
                family.Summary,
                family.DefaultLink.Name
            ))
            .Concat(
                BuiltIn
                    .Distributions.Select(distribution => distribution.Definition)
                    .Select(defined => new Entry(
                        DeclaredName.Typed(defined.Name),
                        defined.Aliases,
                        defined.Summary,
                        null
                    ))
            );

    /// <summary>A sentence, or null if nothing comes near.</summary>
    public static string? For(string typed) => For(typed, Resembling);

    /// <summary>The same, where a link's name would be taken too.</summary>
    public static string? ForFamilyOrLink(string typed) =>
        For(typed, link => $"For the {link.Name} link, write {link.Name}.");

    private static string? For(string typed, Func<Link, string> resembling)
    {
        string key = NameKey.Of(typed).Replace(" ", "", StringComparison.Ordinal);
        if (BuiltIn.Links.FirstOrDefault(link => NameKey.Of(link.Name) == key) is { } named)
        {
            return AboutLink($"{named.Name} is a link.", named);
        }

        bool hasStem = key.Length >= MinStemLength;
        Link? alike = BuiltIn.Links.FirstOrDefault(link =>
            NameKey.Of(link.Name).AsSpan().CommonPrefixLength(key) >= SharedWithLink
        );
        if (hasStem && Offer(entry => entry.Names.Select(NameKey.Of).Any(name => SharesStem(name, key))) is { } offer)
        {
            // Whoever types logistic-regression wants the link, and not the logistic distribution.
            return alike is null ? offer : $"{offer} {resembling(alike)}";
        }

        if (Spelling.Nearest(typed, Entries.SelectMany(entry => entry.Names)) is { } nearest)
        {
            return $"Did you mean {nearest}?";
        }

        return alike is not null
            ? resembling(alike)
            : Offer(entry =>
                hasStem
                && entry.Summary.Split(' ').Any(word => word.StartsWith(key, StringComparison.OrdinalIgnoreCase))
            );
    }

    /// <summary>An abbreviation, as binom is, or a longer form, as negbinomial is of negbin.</summary>
    private static bool SharesStem(string name, string key) =>
        name.StartsWith(key, StringComparison.Ordinal) || key.StartsWith(name, StringComparison.Ordinal);

    private static string Resembling(Link link) => AboutLink($"It resembles the {link.Name} link.", link);

    private static string AboutLink(string opening, Link link)
    {
        string option = Advice.Option("FitOptions.Link", $"--link {link.Name}");
        return Listed(entry => entry.DefaultLink == link.Name, "and") is { } families
            ? $"{opening} That is the default link of {families}; another family takes it with {option}."
            : $"{opening} A fit takes it with {option}, and the response's distribution "
                + $"{Advice.Option("as the family", "with --family")}.";
    }

    private static string? Offer(Func<Entry, bool> suits) =>
        Listed(suits, "or") is { } families ? $"Did you mean {families}?" : null;

    /// <summary>Short names come first, since the longer ones are mostly their variants.</summary>
    private static string? Listed(Func<Entry, bool> suits, string conjunction)
    {
        string[] names = [.. Entries.Where(suits).Select(entry => entry.Name).OrderBy(name => name.Length)];
        return names switch
        {
            [] => null,
            [var only] => only,
            { Length: > MaxOffered } =>
                $"{string.Join(", ", names[..MaxOffered])} {conjunction} {names.Length - MaxOffered} more",
            _ => $"{string.Join(", ", names[..^1])} {conjunction} {names[^1]}",
        };
    }

    /// <summary>A family or a distribution of the catalogue.</summary>
    private sealed record Entry(string Name, IEnumerable<string> Aliases, string Summary, string? DefaultLink)
    {
        public IEnumerable<string> Names => Aliases.Prepend(Name);
    }
}
