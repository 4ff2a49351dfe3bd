namespace GlmDerive.Compilation;

/// <summary>
/// Families and links that are chosen while a program runs: by name, from a file, or from text. A declaration gets the
/// checks and the class that a build would give it.
/// </summary>
public static class DeclarationLoader
{
    /// <summary>A built-in family, or the one in a <c>.family</c> file.</summary>
    /// <param name="nameOrPath">
    /// A name, compared without case, <c>-</c>, <c>_</c> or <c>.</c>; or a path. The <c>.link</c> files beside a file
    /// may be named in its <c>links</c>.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <returns>The family. Set its known symbols with <see cref="Family.Fix"/>.</returns>
    /// <exception cref="GlmInputException">There is no such family, or its declaration is refused.</exception>
    public static Family LoadFamily(string nameOrPath, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        return AsFamily(LoadFamilyOrDistribution(nameOrPath, options));
    }

    /// <summary>A built-in distribution, or the one in a <c>.family</c> file.</summary>
    /// <param name="nameOrPath">A name or a path, as for <see cref="LoadFamily"/>.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <returns>The distribution. Set its symbols with <see cref="Distribution.Fix"/>.</returns>
    /// <exception cref="GlmInputException">There is no such distribution, or its declaration is refused.</exception>
    public static Distribution LoadDistribution(string nameOrPath, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        return AsDistribution(LoadFamilyOrDistribution(nameOrPath, options));
    }

    /// <summary>The distribution that a text declares. Its <c>links</c> may name built-in links only.</summary>
    /// <param name="declaration">What a <c>.family</c> file would hold.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">
    /// The declaration is refused. The message has a line for each fault.
    /// </exception>
    public static Distribution CompileDistribution(string declaration, LoadOptions? options = null) =>
        AsDistribution(CompileFamilyOrDistribution(declaration, options));

    /// <summary>A built-in link, <c>canonical</c>, or the link in a <c>.link</c> file.</summary>
    /// <param name="nameOrPath">
    /// A name or a path, which may stand around the family's parameter, as in <c>log(scale)</c>.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">There is no such link, or its declaration is refused.</exception>
    public static Link LoadLink(string nameOrPath, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        Link Plain(string name) =>
            DeclarationFinder.BuiltInLink(name) ?? ClassLoader.Create<Link>(DeclarationFinder.LinkFile(name), options);

        string text = nameOrPath.Trim();
        int open = text.LastIndexOf('(');
        bool isAroundParameter = open > 0 && text.EndsWith(')');
        return isAroundParameter ? Plain(text[..open].TrimEnd()).Around(text[(open + 1)..^1].Trim()) : Plain(text);
    }

    /// <summary>The family that a text declares. Its <c>links</c> may name built-in links only.</summary>
    /// <param name="declaration">What a <c>.family</c> file would hold.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">
    /// The declaration is refused. The message has a line for each fault.
    /// </exception>
    public static Family CompileFamily(string declaration, LoadOptions? options = null) =>
        AsFamily(CompileFamilyOrDistribution(declaration, options));

    /// <summary>The link that a text declares.</summary>
    /// <param name="declaration">What a <c>.link</c> file would hold.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="GlmInputException">
    /// The declaration is refused. The message has a line for each fault.
    /// </exception>
    public static Link CompileLink(string declaration, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(declaration);
        return ClassLoader.Create<Link>(
            new DeclarationText(nameof(declaration) + DeclarationText.LinkEnding, declaration, []),
            options
        );
    }

    /// <summary>A <see cref="Family"/> or a <see cref="Distribution"/>, whichever the name or the file is.</summary>
    internal static object LoadFamilyOrDistribution(string nameOrPath, LoadOptions? options) =>
        DeclarationFinder.BuiltInFamily(nameOrPath)
        ?? DeclarationFinder.BuiltInDistribution(nameOrPath)
        ?? ClassLoader.Create<object>(DeclarationFinder.FamilyFile(nameOrPath), options);

    private static object CompileFamilyOrDistribution(string declaration, LoadOptions? options)
    {
        ArgumentNullException.ThrowIfNull(declaration);
        return ClassLoader.Create<object>(
            new DeclarationText(nameof(declaration) + DeclarationText.FamilyEnding, declaration, []),
            options
        );
    }

    private static Family AsFamily(object loaded) =>
        loaded as Family
        ?? throw new GlmInputException(
            "not-a-family",
            $"{loaded} is a distribution, and this needs a one-parameter exponential family."
                + Foundation.Advice.Option(" Use LoadDistribution or CompileDistribution.", "")
        );

    private static Distribution AsDistribution(object loaded) =>
        loaded as Distribution
        ?? throw new GlmInputException(
            "not-a-distribution",
            $"{loaded} is a family. Use LoadFamily or CompileFamily, "
                + "and its DistributionAt for the distribution at a mean."
        );
}
