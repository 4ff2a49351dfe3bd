using GlmDerive.ModelFiles;

namespace GlmDerive.Compilation;

/// <summary>
/// Compiles the declarations of a model file that are not built in. It is for the command alone: in a program, a file
/// never chooses the code that runs.
/// </summary>
internal sealed class CompiledDeclarations(string path, LoadOptions options) : IDeclarationSource
{
    public Family Family(SavedDeclaration saved) =>
        BuiltInDeclarations.FindFamily(saved) ?? Compile<Family>(saved, DeclarationText.FamilyEnding, null);

    public Distribution Distribution(SavedDeclaration saved) =>
        BuiltInDeclarations.FindDistribution(saved) ?? Compile<Distribution>(saved, DeclarationText.FamilyEnding, null);

    public Link Link(SavedDeclaration? saved) =>
        saved is null
            ? GlmDerive.Link.Canonical
            : BuiltInDeclarations.FindLink(saved) ?? Compile<Link>(saved, DeclarationText.LinkEnding, []);

    private T Compile<T>(SavedDeclaration saved, string ending, DeclarationText[]? links)
        where T : class =>
        ClassLoader.Create<object>(new DeclarationText($"{path}#saved{ending}", saved.Text, links), options) as T
        ?? throw new GlmInputException(
            "damaged-model",
            $"{path} is damaged: a declaration is not of the kind that it should be. "
                + "Restore the file, or fit and save the model again."
        );
}
