using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;

namespace GlmDerive.Cli.Models;

/// <summary>Loads a model file, compiling a declaration that is not built in.</summary>
internal static class SavedModel
{
    public const string Description = "A model file, as fit --save writes it.";

    public static GlmModel Load(string path, Terminal terminal) =>
        DeclarationLoader.LoadModel(path, Resolver.Options(terminal));
}
