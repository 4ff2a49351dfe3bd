using GlmDerive.Foundation;
using GlmDerive.ModelFiles;
using GlmDerive.Models;

namespace GlmDerive.IO;

/// <summary>
/// Saves and loads models, as versioned JSON that holds the declarations of their families and links.
/// </summary>
public static class ModelFile
{
    /// <summary>Writes the file whole or not at all.</summary>
    /// <param name="model">A model, or a fit.</param>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="GlmInputException">The file cannot be written.</exception>
    public static void Save(IFittedModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, stream => ModelWriter.Write(model.Contents, stream));
    }

    /// <inheritdoc cref="Save(IFittedModel, string)"/>
    public static void Save(GlmModel model, string path) => Save((IFittedModel)model, path);

    /// <summary>
    /// Writes a model, or a fit's, to a stream, which stays open. Where only asynchronous writes are allowed, as in
    /// ASP.NET Core, send the text of <see cref="ToJson"/>.
    /// </summary>
    public static void Write(IFittedModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        ModelWriter.Write(model.Contents, stream);
    }

    /// <summary>The text that a model file would hold.</summary>
    public static string ToJson(IFittedModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelWriter.ToJson(model.Contents);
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
        Load<GlmModel>(path, family, null, link is null ? [] : [link]);

    /// <summary>Reads a model without compiling anything. Its symbols take their saved values.</summary>
    /// <typeparam name="TModel">
    /// <see cref="GlmModel"/>, <see cref="LikelihoodModel"/>, or <see cref="IFittedModel"/> for either.
    /// </typeparam>
    /// <param name="path">The file.</param>
    /// <param name="family">
    /// The model's family, unless it is built in. Its declaration must say what the saved one says.
    /// </param>
    /// <param name="distribution">The model's distribution, likewise.</param>
    /// <param name="links">The model's links, unless they are built in or its declaration's defaults.</param>
    /// <exception cref="GlmInputException">
    /// The model is absent, damaged, newer or of the other kind, or declares another family, distribution or link.
    /// </exception>
    public static TModel Load<TModel>(
        string path,
        Family? family = null,
        Distribution? distribution = null,
        params Link[] links
    )
        where TModel : class, IFittedModel
    {
        ArgumentNullException.ThrowIfNull(path);
        return Open<TModel>(nameof(Load), path, null, family, distribution, links);
    }

    /// <summary>
    /// Reads a model from the rest of a stream, which stays open. Where only asynchronous reads are allowed, as in
    /// ASP.NET Core, pass the text to <see cref="FromJson"/>.
    /// </summary>
    /// <inheritdoc cref="Load{TModel}"/>
    public static TModel Read<TModel>(
        Stream stream,
        Family? family = null,
        Distribution? distribution = null,
        params Link[] links
    )
        where TModel : class, IFittedModel
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open<TModel>(nameof(Read), "The stream", stream, family, distribution, links);
    }

    /// <summary>Reads a model from a model file's text.</summary>
    /// <inheritdoc cref="Load{TModel}"/>
    public static TModel FromJson<TModel>(
        string json,
        Family? family = null,
        Distribution? distribution = null,
        params Link[] links
    )
        where TModel : class, IFittedModel
    {
        ArgumentNullException.ThrowIfNull(json);
        using var stream = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(json));
        return Open<TModel>(nameof(FromJson), "The text", stream, family, distribution, links);
    }

    private static TModel Open<TModel>(
        string loader,
        string name,
        Stream? stream,
        Family? family,
        Distribution? distribution,
        Link[] links
    )
        where TModel : class, IFittedModel
    {
        ArgumentNullException.ThrowIfNull(links);
        string method = $"{nameof(ModelFile)}.{loader}";
        bool takesGlm = typeof(TModel).IsAssignableFrom(typeof(GlmModel)),
            takesLikelihood = typeof(TModel).IsAssignableFrom(typeof(LikelihoodModel));
        if (!takesGlm && !takesLikelihood)
        {
            throw new ArgumentException(
                $"A model file holds no rows, so {method} cannot give a {typeof(TModel).Name}. "
                    + $"Ask for a {nameof(GlmModel)}, a {nameof(LikelihoodModel)} or an {nameof(IFittedModel)}."
            );
        }

        var passed = new PassedDeclarations(name, method, family, distribution, links);
        FittedContents contents = new ModelReader(name, stream).Read(passed, RequireKind);
        passed.RequireAllUsed(contents);
        IFittedModel model = contents is ModelContents glm
            ? new GlmModel(glm)
            : new LikelihoodModel((LikelihoodContents)contents);
        return (TModel)model;

        void RequireKind(bool isLikelihood)
        {
            if (!(isLikelihood ? takesLikelihood : takesGlm))
            {
                throw new GlmInputException(
                    "other-kind-of-model",
                    $"{name} holds {(isLikelihood ? "the model of a likelihood fit" : "a GLM")}. "
                        + $"Open it with {method}<{(isLikelihood ? nameof(LikelihoodModel) : nameof(GlmModel))}>, "
                        + $"or with {method}<{nameof(IFittedModel)}> for either kind."
                );
            }
        }
    }
}
