using GlmDerive.Foundation;
using GlmDerive.ModelFiles;
using GlmDerive.Models;

namespace GlmDerive.IO;

/// <summary>
/// Saves and loads models, as versioned JSON that holds the declarations of their families and links.
/// </summary>
public static class ModelFile
{
    private const string Unnamed = "The model";

    /// <summary>Writes the file whole or not at all.</summary>
    /// <param name="model">Usually <see cref="GlmFit.Model"/> or <see cref="LikelihoodFit.Model"/>.</param>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="GlmInputException">The file cannot be written.</exception>
    public static void Save(GlmModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        Write(model.Contents, path);
    }

    /// <inheritdoc cref="Save(GlmModel, string)"/>
    public static void Save(LikelihoodModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        Write(model.Contents, path);
    }

    /// <summary>Reads a GLM without compiling anything. Its symbols take their saved values.</summary>
    /// <param name="path">The file.</param>
    /// <param name="family">
    /// The model's family, unless it is built in. Its declaration must say what the saved one says.
    /// </param>
    /// <param name="link">The model's link, unless it is built in or the family's default.</param>
    /// <exception cref="GlmInputException">
    /// The file is absent, damaged or newer, or it declares another family or link, or is a likelihood fit's.
    /// </exception>
    public static GlmModel Load(string path, Family? family = null, Link? link = null) =>
        new((ModelContents)Open(path, isLikelihood: false, family, null, link is null ? [] : [link]));

    /// <summary>
    /// Reads the model of a likelihood fit without compiling anything. Its symbols take their saved values.
    /// </summary>
    /// <param name="path">The file, whose family or distribution is built in, or whose response is a factor.</param>
    /// <param name="links">The model's links, unless they are built in or its declaration's defaults.</param>
    /// <exception cref="GlmInputException">
    /// The file is absent, damaged or newer, or it declares another family, distribution or link, or is a GLM's.
    /// </exception>
    public static LikelihoodModel LoadLikelihood(string path, params Link[] links) =>
        new((LikelihoodContents)Open(path, isLikelihood: true, null, null, links));

    /// <inheritdoc cref="LoadLikelihood(string, Link[])"/>
    /// <param name="path">The file.</param>
    /// <param name="family">The model's family. Its declaration must say what the saved one says.</param>
    /// <param name="links">The model's links, unless they are built in or the family's default.</param>
    public static LikelihoodModel LoadLikelihood(string path, Family family, params Link[] links) =>
        new((LikelihoodContents)Open(path, isLikelihood: true, family, null, links));

    /// <inheritdoc cref="LoadLikelihood(string, Link[])"/>
    /// <param name="path">The file.</param>
    /// <param name="distribution">The model's distribution. Its declaration must say what the saved one says.</param>
    /// <param name="links">The model's links, unless they are built in or the distribution's defaults.</param>
    public static LikelihoodModel LoadLikelihood(string path, Distribution distribution, params Link[] links) =>
        new((LikelihoodContents)Open(path, isLikelihood: true, null, distribution, links));

    /// <summary>Writes a model, or a fit's, to a stream, which stays open.</summary>
    public static void Write(IFittedModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        ModelWriter.Write(model.AsCandidate("").Contents, stream);
    }

    /// <summary>The text that a model file would hold.</summary>
    public static string ToJson(IFittedModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelWriter.ToJson(model.AsCandidate("").Contents);
    }

    /// <summary>As <see cref="Load"/>, from the rest of a stream, which stays open.</summary>
    public static GlmModel Read(Stream stream, Family? family = null, Link? link = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new((ModelContents)Open(Unnamed, isLikelihood: false, family, null, link is null ? [] : [link], stream));
    }

    /// <summary>As <see cref="Load"/>, from a model file's text.</summary>
    public static GlmModel FromJson(string json, Family? family = null, Link? link = null) =>
        Read(StreamOf(json), family, link);

    /// <summary>
    /// As <see cref="LoadLikelihood(string, Link[])"/>, from the rest of a stream, which stays open.
    /// </summary>
    public static LikelihoodModel ReadLikelihood(
        Stream stream,
        Family? family = null,
        Distribution? distribution = null,
        params Link[] links
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new((LikelihoodContents)Open(Unnamed, isLikelihood: true, family, distribution, links, stream));
    }

    /// <summary>As <see cref="LoadLikelihood(string, Link[])"/>, from a model file's text.</summary>
    public static LikelihoodModel LikelihoodFromJson(
        string json,
        Family? family = null,
        Distribution? distribution = null,
        params Link[] links
    ) => ReadLikelihood(StreamOf(json), family, distribution, links);

    private static MemoryStream StreamOf(string json) => new(System.Text.Encoding.UTF8.GetBytes(json));

    private static void Write(FittedContents model, string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, stream => ModelWriter.Write(model, stream));
    }

    private static FittedContents Open(
        string path,
        bool isLikelihood,
        Family? family,
        Distribution? distribution,
        Link[] links,
        Stream? stream = null
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(links);
        var passed = new PassedDeclarations(path, ModelReader.MethodFor(isLikelihood), family, distribution, links);
        FittedContents model = new ModelReader(path, stream).Read(passed, isLikelihood);
        passed.RequireAllUsed(model);
        return model;
    }
}
