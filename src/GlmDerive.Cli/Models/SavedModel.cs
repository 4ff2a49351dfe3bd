using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Terminals;
using GlmDerive.IO.Models;

namespace GlmDerive.Cli.Models;

/// <summary>Loads a model file, compiling a declaration that is not built in.</summary>
internal static class SavedModel
{
    public const string Description = "A model file, as fit --save writes it.";

    public static GlmModel Load(string path, Terminal terminal) =>
        new ModelReader(path).Read(
            family => Resolver.SavedFamily(family, path, terminal),
            link => link is null ? Link.Canonical : Resolver.SavedLink(link, path, terminal)
        );
}
