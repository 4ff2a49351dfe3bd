namespace GlmDerive.ModelFiles;

/// <summary>What marks a model file. The compiler shares this file.</summary>
internal static class ModelFormat
{
    public const string Name = "glmderive-model";

    /// <summary>
    /// The latest version. The second added the markers of missing values, definitions, further terms, likelihood
    /// fits, penalties and large factors.
    /// </summary>
    public const int Version = 2;
}
