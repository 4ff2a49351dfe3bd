using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;
using GlmDerive.ModelFiles;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary>Loads a model file, compiling a declaration that is not built in.</summary>
internal static class SavedModel
{
    public const string Description = "A model file, as fit --save writes it.";

    public static FittedContents Load(string path, Terminal terminal) =>
        new ModelReader(path).Read(new CompiledDeclarations(path, Resolver.Options(terminal)));
}
