using System.Reflection;
using System.Runtime.CompilerServices;

namespace GlmDerive.Foundation;

/// <summary>The bytes of assemblies that were loaded from memory, so that they can be sent to other machines.</summary>
internal static class AssemblyImages
{
    private static readonly ConditionalWeakTable<Assembly, byte[]> Images = [];

    public static Assembly Remember(Assembly assembly, byte[] image)
    {
        Images.Add(assembly, image);
        return assembly;
    }

    public static byte[]? Find(Assembly assembly) => Images.TryGetValue(assembly, out byte[]? image) ? image : null;
}
