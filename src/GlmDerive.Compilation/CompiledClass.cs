using System.Reflection;
using System.Runtime.Loader;

namespace GlmDerive.Compilation;

/// <summary>The class that a declaration became.</summary>
/// <param name="TypeName">Its full name.</param>
/// <param name="Image">The bytes of its assembly.</param>
/// <param name="Warnings">Each without the declaration's path, which comes before it.</param>
internal sealed record CompiledClass(string TypeName, byte[] Image, string[] Warnings)
{
    public Type Load() =>
        Foundation
            .AssemblyImages.Remember(new LoadContext().LoadFromStream(new MemoryStream(Image)), Image)
            .GetType(TypeName, throwOnError: true)!;

    /// <summary>
    /// Binds the class to this copy of the library, which a notebook or a plug-in has outside the default context.
    /// </summary>
    private sealed class LoadContext : AssemblyLoadContext
    {
        private static readonly Assembly Library = typeof(Family).Assembly;

        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name == Library.GetName().Name ? Library : null;
    }
}
