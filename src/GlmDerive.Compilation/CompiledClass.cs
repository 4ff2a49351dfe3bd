namespace GlmDerive.Compilation;

/// <summary>The class that a declaration became.</summary>
/// <param name="TypeName">Its full name.</param>
/// <param name="Image">The bytes of its assembly.</param>
/// <param name="Warnings">Each without the declaration's path, which comes before it.</param>
internal sealed record CompiledClass(string TypeName, byte[] Image, string[] Warnings);
