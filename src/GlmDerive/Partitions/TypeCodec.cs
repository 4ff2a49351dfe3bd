using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using GlmDerive.Foundation;

namespace GlmDerive.Partitions;

/// <summary>
/// Writes each type once, and then its number. An assembly outside .NET is named by its place in a list, since those
/// that are compiled at run time all have one name.
/// </summary>
/// <param name="archive">Where types are written or read.</param>
/// <param name="assemblies">Writing adds those that it meets. Reading needs the same list.</param>
[RequiresUnreferencedCode("It finds types by name.")]
internal sealed class TypeCodec(Archive archive, List<Assembly> assemblies)
{
    private const int New = -1,
        Framework = -1;

    private readonly List<Type> known = [];
    private readonly Dictionary<Type, int> places = [];

    public static bool IsOfFramework(Type type) =>
        type.Assembly == typeof(object).Assembly
        || type.Assembly.FullName!.StartsWith("System.", StringComparison.Ordinal);

    public Type Transfer(Type? type)
    {
        if (archive.Value(type is null ? New : places.GetValueOrDefault(type, New)) is not New and var place)
        {
            return known[place];
        }

        type = Describe(type);
        places[type] = known.Count;
        known.Add(type);
        return type;
    }

    private Type Describe(Type? type)
    {
        if (archive.Value(type is { IsArray: true } ? type.GetArrayRank() : 0) is > 0 and var rank)
        {
            Type element = Transfer(type?.GetElementType());
            return rank == 1 ? element.MakeArrayType() : element.MakeArrayType(rank);
        }

        if (archive.Value(type?.GenericTypeArguments.Length ?? 0) is > 0 and var count)
        {
            return Transfer(type?.GetGenericTypeDefinition())
                .MakeGenericType([.. Enumerable.Range(0, count).Select(i => Transfer(type?.GenericTypeArguments[i]))]);
        }

        int assembly = archive.Value(type is null || IsOfFramework(type) ? Framework : PlaceOf(type.Assembly));
        string name = archive.Text(assembly == Framework ? type?.AssemblyQualifiedName : type?.FullName)!;
        return type
            ?? (
                assembly == Framework
                    ? Type.GetType(name, throwOnError: true)!
                    : assemblies[assembly].GetType(name, throwOnError: true)!
            );
    }

    private int PlaceOf(Assembly assembly)
    {
        if (!assemblies.Contains(assembly))
        {
            assemblies.Add(assembly);
        }

        return assemblies.IndexOf(assembly);
    }
}
