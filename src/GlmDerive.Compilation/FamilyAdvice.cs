using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Compilation;

/// <summary>
/// Says which built-in families may be meant by a name that is none. It goes by the declarations alone.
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

    /// <summary>A sentence, or null if nothing comes near.</summary>
    public static string? For(string typed)
    {
        string key = NameKey.Of(typed).Replace(" ", "", StringComparison.Ordinal);
        if (BuiltIn.Links.FirstOrDefault(link => NameKey.Of(link.Name) == key) is { } named)
        {
            return AboutLink($"{named.Name} is a link.", named);
        }

        bool hasStem = key.Length >= MinStemLength;
        if (
            hasStem
            && Offer(family => NamesOf(family).Select(NameKey.Of).Any(name => SharesStem(name, key))) is { } offer
        )
        {
            return offer;
        }

        if (Spelling.Nearest(typed, BuiltIn.Families.SelectMany(NamesOf)) is { } nearest)
        {
            return $"Did you mean {nearest}?";
        }

        return
            BuiltIn.Links.FirstOrDefault(link =>
                NameKey.Of(link.Name).AsSpan().CommonPrefixLength(key) >= SharedWithLink
            )
                is { } alike
            ? AboutLink($"It resembles the {alike.Name} link.", alike)
            : Offer(family =>
                hasStem
                && family.Summary.Split(' ').Any(word => word.StartsWith(key, StringComparison.OrdinalIgnoreCase))
            );
    }

    private static IEnumerable<string> NamesOf(Family family) =>
        family.Aliases.Prepend(DeclaredName.Typed(family.Name));

    /// <summary>An abbreviation, as binom is, or a longer form, as negbinomial is of negbin.</summary>
    private static bool SharesStem(string name, string key) =>
        name.StartsWith(key, StringComparison.Ordinal) || key.StartsWith(name, StringComparison.Ordinal);

    private static string AboutLink(string opening, Link link)
    {
        string option = Advice.Option("FitOptions.Link", $"--link {link.Name}");
        return Listed(family => family.DefaultLink.Name == link.Name, "and") is { } families
            ? $"{opening} That is the default link of {families}; another family takes it with {option}."
            : $"{opening} Give it with {option}, and the response's distribution "
                + $"{Advice.Option("as the family", "with --family")}.";
    }

    private static string? Offer(Func<Family, bool> suits) =>
        Listed(suits, "or") is { } families ? $"Did you mean {families}?" : null;

    /// <summary>Short names come first, since the longer ones are mostly their variants.</summary>
    private static string? Listed(Func<Family, bool> suits, string conjunction)
    {
        string[] names =
        [
            .. BuiltIn
                .Families.Where(suits)
                .Select(family => DeclaredName.Typed(family.Name))
                .OrderBy(name => name.Length),
        ];
        return names switch
        {
            [] => null,
            [var only] => only,
            { Length: > MaxOffered } =>
                $"{string.Join(", ", names[..MaxOffered])} {conjunction} {names.Length - MaxOffered} more",
            _ => $"{string.Join(", ", names[..^1])} {conjunction} {names[^1]}",
        };
    }
}
