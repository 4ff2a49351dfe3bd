using GlmDerive.Foundation;
using GlmDerive.ModelFiles;
using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.IO;

/// <summary>Saves and loads models, as versioned JSON that holds the declarations of its family and its link.</summary>
public static class ModelFile
{
    /// <summary>Writes the file whole or not at all.</summary>
    /// <param name="model">Usually <see cref="GlmFit.Model"/>.</param>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="GlmInputException">The file cannot be written.</exception>
    public static void Save(GlmModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, stream => ModelWriter.Write(model, stream));
    }

    /// <summary>Reads a model without compiling anything. Its symbols take their saved values.</summary>
    /// <param name="path">The file.</param>
    /// <param name="family">
    /// The model's family, unless it is built in. Its declaration must say what the saved one says.
    /// </param>
    /// <param name="link">The model's link, unless it is built in or the family's default.</param>
    /// <exception cref="GlmInputException">
    /// The file is absent, damaged or newer, or it declares another family or link.
    /// </exception>
    public static GlmModel Load(string path, Family? family = null, Link? link = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new ModelReader(path).Read(
            saved =>
                Choose(
                    path,
                    "family",
                    saved,
                    family,
                    BuiltInDeclarations.FindFamily(saved),
                    chosen => chosen.Declaration
                ),
            saved =>
                saved is null && (link is null || link == Link.Canonical) ? Link.Canonical
                : saved is null
                    ? throw new GlmInputException(
                        "different-declaration",
                        $"{path} was fitted with the canonical link, not with {link!.Name}. Leave out the link."
                    )
                : link is null && family?.DefaultLink.Plain is { } usual && Wording.Agree(saved.Text, usual.Declaration)
                    ? usual
                : Choose(
                    path,
                    "link",
                    saved,
                    link?.Plain,
                    BuiltInDeclarations.FindLink(saved),
                    chosen => chosen.Declaration
                )
        );
    }

    private static T Choose<T>(
        string path,
        string kind,
        SavedDeclaration saved,
        T? given,
        T? builtIn,
        Func<T, string?> declarationOf
    )
        where T : class
    {
        if (given is null)
        {
            return builtIn
                ?? throw new GlmInputException(
                    "declaration-needed",
                    $"{path} declares a {kind} {CellText.Quote(saved.Name)} that is not one of the built-in "
                        + $"ones. Add its .{kind} file to your project, and pass the generated class to ModelFile.Load."
                );
        }

        string? text = declarationOf(given);
        if (Wording.Agree(saved.Text, text) || (builtIn is not null && Wording.Agree(declarationOf(builtIn), text)))
        {
            return given;
        }

        string difference = Wording.FirstMissing(saved.Text, text ?? "") is { } statement
            ? $"lacks the saved statement \"{CellText.Printable(statement)}\""
            : "has a statement that the saved one lacks";
        throw new GlmInputException(
            "different-declaration",
            $"{path} was fitted with another {kind}: the declaration of the one that was passed "
                + $"{difference}. Pass the {kind} of the fit, or fit the model again."
        );
    }
}
