using GlmDerive.IO.Models;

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
}
