using System.Text.Json;
using GlmDerive.Compilation;
using GlmDerive.Compiler;
using GlmDerive.Foundation;
using GlmDerive.Reports.Derivations;
using GlmDerive.Reports.Documents;

namespace GlmDerive.Reports;

/// <summary>
/// The mathematics of a family, a distribution or a link, step by step, as <c>glmderive derive</c> prints it.
/// </summary>
public sealed class WorkedDerivation
{
    private readonly CompiledDeclaration compiled;

    private WorkedDerivation(DeclarationText declaration, CancellationToken cancellation)
    {
        compiled = Deriver.Derive(declaration, cancellation);
        Warnings = [.. compiled.Diagnostics.Select(warning => new GlmWarning(Deriver.WarningCode, warning.ToString()))];
    }

    /// <summary>The warnings about the declaration, each with its line and column.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>
    /// Derives a family from its declaration. Of the links that it lists, the built-in ones are shown.
    /// </summary>
    /// <param name="family">The family. Its symbols stay symbols, whatever values they have.</param>
    public static WorkedDerivation Of(Family family)
    {
        ArgumentNullException.ThrowIfNull(family);
        return new(new DeclarationText(family.Name + DeclarationText.FamilyEnding, family.Declaration, null), default);
    }

    /// <summary>Derives a distribution from its declaration.</summary>
    /// <param name="distribution">The distribution. Its symbols stay symbols, whatever values they have.</param>
    public static WorkedDerivation Of(Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        return new(
            new DeclarationText(distribution.Name + DeclarationText.FamilyEnding, distribution.Declaration, null),
            default
        );
    }

    /// <summary>Derives a link from its declaration.</summary>
    /// <param name="link">The link.</param>
    /// <exception cref="GlmInputException">
    /// It is <see cref="Link.Canonical"/>, which is derived with each family.
    /// </exception>
    public static WorkedDerivation Of(Link link)
    {
        ArgumentNullException.ThrowIfNull(link);
        return new(DeclarationFinder.TextOf(link), default);
    }

    /// <summary>
    /// Derives a built-in family, distribution or link, or the one in a <c>.family</c> or <c>.link</c> file.
    /// </summary>
    /// <param name="nameOrPath">The name or the path.</param>
    /// <param name="cancellationToken">Ends the work.</param>
    /// <exception cref="GlmInputException">There is no such declaration, or it is refused.</exception>
    public static WorkedDerivation Load(string nameOrPath, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        return new(DeclarationFinder.Find(nameOrPath), cancellationToken);
    }

    /// <summary>The derivation as plain text.</summary>
    public override string ToString()
    {
        var page = new TextPage();
        Write(page, TextPage.DefaultWidth);
        return page.ToString();
    }

    /// <summary>The derivation as Markdown, with its formulas in LaTeX.</summary>
    public string ToMarkdown() => Markdown.Write(Worked());

    /// <summary>A whole LaTeX document.</summary>
    public string ToLatex() => Latex.Write(Worked());

    /// <summary>A page that needs no other file, with plots.</summary>
    public string ToHtml() =>
        Html.Write(
            Worked(
                compiled.Family is { } family ? DerivationPlots.Of(family)
                : compiled.Distribution is { } distribution ? DerivationPlots.Of(distribution)
                : DerivationPlots.Of(compiled.Link!)
            )
        );

    /// <summary>The derived formulas, each in a declaration's syntax.</summary>
    public string ToJson()
    {
        using var text = new StringWriter { NewLine = "\n" };
        JsonOutput.Write(text, Write);
        return text.ToString();
    }

    /// <summary>The source of the generated class.</summary>
    public string ToCSharp() => compiled.Source!;

    /// <summary>A function that makes the family for R's <c>glm</c>. Its response is T(y).</summary>
    /// <exception cref="GlmInputException">This is no family, or R cannot express it.</exception>
    public string ToR() => ModelCode.Refusing(compiled.File.Path, () => FamilyExport.ToR(compiled));

    /// <summary>A class that is the family for statsmodels' <c>GLM</c>. Its response is T(y).</summary>
    /// <exception cref="GlmInputException">This is no family, or Python cannot express it.</exception>
    public string ToPython() => ModelCode.Refusing(compiled.File.Path, () => FamilyExport.ToPython(compiled));

    internal void Write(TextPage page, int width) => Text.Write(Worked(), page, width);

    private void Write(Utf8JsonWriter json)
    {
        if (compiled.Family is { } family)
        {
            DerivationJson.Write(json, family, compiled.Links.Select(UsedLink.Of));
        }
        else if (compiled.Distribution is { } distribution)
        {
            DerivationJson.Write(json, distribution);
        }
        else
        {
            DerivationJson.Write(json, compiled.Link!);
        }
    }

    private Document Worked(params Block[] plots)
    {
        if (compiled.Distribution is not null)
        {
            var distribution = new WorkedDistribution(compiled.Distribution);
            return new Document(distribution.Title, [.. distribution.Blocks(plots)]);
        }

        if (compiled.Family is null)
        {
            return new WorkedLink(compiled.Link!).Document(plots);
        }

        var worked = new WorkedFamily(compiled.Family);
        return new Document(worked.Title, [.. worked.Blocks([.. compiled.Links.Select(UsedLink.Of)], plots)]);
    }
}
