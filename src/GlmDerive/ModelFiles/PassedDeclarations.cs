using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.ModelFiles;

/// <summary>Gives the class that a saved declaration states.</summary>
internal interface IDeclarationSource
{
    Family Family(SavedDeclaration saved);

    Distribution Distribution(SavedDeclaration saved);

    /// <param name="saved">Null for the canonical link.</param>
    Link Link(SavedDeclaration? saved);
}

/// <summary>
/// The classes that a program passes, and the built-in ones. Nothing is compiled, and a name alone picks nothing.
/// </summary>
/// <param name="path">The model file.</param>
/// <param name="method">The method that they are passed to.</param>
/// <param name="family">The family, if one was passed.</param>
/// <param name="distribution">The distribution, if one was passed.</param>
/// <param name="links">The links that were passed.</param>
internal sealed class PassedDeclarations(
    string path,
    string method,
    Family? family,
    Distribution? distribution,
    Link[] links
) : IDeclarationSource
{
    private readonly List<Link> unused = [.. links];
    private readonly List<SavedDeclaration> savedLinks = [];
    private bool isPassedUsed;

    public Family Family(SavedDeclaration saved)
    {
        isPassedUsed = family is not null;
        return Choose("family", saved, family, BuiltInDeclarations.FindFamily(saved), chosen => chosen.Declaration);
    }

    public Distribution Distribution(SavedDeclaration saved)
    {
        isPassedUsed = distribution is not null;
        return Choose(
            "distribution",
            saved,
            distribution,
            BuiltInDeclarations.FindDistribution(saved),
            chosen => chosen.Declaration
        );
    }

    public Link Link(SavedDeclaration? saved)
    {
        Link? builtIn = saved is null ? GlmDerive.Link.Canonical : BuiltInDeclarations.FindLink(saved);
        IEnumerable<Link> usual = family is not null ? [family.DefaultLink] : distribution?.Definition.Links ?? [];
        unused.RemoveAll(States);
        savedLinks.AddRange(saved is null ? [] : [saved]);
        return links.Concat(usual).FirstOrDefault(States)?.Plain
            ?? builtIn
            ?? throw (
                unused is [var other, ..] ? Different("link", saved!, other.Declaration) : Needed("link", saved!)
            );

        bool States(Link link) =>
            Wording.Agree(saved?.Text, link.Declaration)
            || (builtIn is not null && Wording.Agree(builtIn.Declaration, link.Declaration));
    }

    /// <summary>Refuses what was passed and is no part of the model that has been read.</summary>
    public void RequireAllUsed(FittedContents model)
    {
        if (!isPassedUsed && (family?.Name ?? distribution?.Name) is { } name)
        {
            throw new GlmInputException(
                "different-declaration",
                $"{path} is a model of {model.Name}, and not of the {name} "
                    + $"{(family is null ? "distribution" : "family")}. "
                    + "Pass what it was fitted with, or nothing if that is built in."
            );
        }

        if (unused is [var link, ..])
        {
            throw savedLinks is [var saved, ..]
                ? Different("link", saved, link.Declaration)
                : new GlmInputException(
                    "different-declaration",
                    $"{path} was fitted with the canonical link, not with {link.Name}. Leave out the link."
                );
        }
    }

    private T Choose<T>(string kind, SavedDeclaration saved, T? given, T? builtIn, Func<T, string> declarationOf)
        where T : class
    {
        if (given is null)
        {
            return builtIn ?? throw Needed(kind, saved);
        }

        string text = declarationOf(given);
        return Wording.Agree(saved.Text, text) || (builtIn is not null && Wording.Agree(declarationOf(builtIn), text))
            ? given
            : throw Different(kind, saved, text);
    }

    private GlmInputException Needed(string kind, SavedDeclaration saved) =>
        new(
            "declaration-needed",
            $"{path} declares a {kind} {CellText.Quote(saved.Name)} that is not one of the built-in ones. "
                + $"Add its .{(kind == "link" ? kind : "family")} file to your project, and pass the "
                + $"generated class to {method}."
        );

    private GlmInputException Different(string kind, SavedDeclaration saved, string? text)
    {
        string difference = Wording.FirstMissing(saved.Text, text ?? "") is { } statement
            ? $"lacks the saved statement \"{CellText.Printable(statement)}\""
            : "has a statement that the saved one lacks";
        return new(
            "different-declaration",
            $"{path} was fitted with another {kind}: the declaration of the one that was passed "
                + $"{difference}. Pass the {kind} of the fit, or fit the model again."
        );
    }
}
