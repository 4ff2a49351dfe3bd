using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;

namespace GlmDerive.Partitions;

/// <summary>
/// Writes a pass as bytes, field by field, for another process of the same build. A pass is plain data: this library's
/// types, generated families and links, arrays and collections. Anything else, a delegate above all, is refused. The
/// rows, their executor, caches and <see cref="LocalAttribute"/> fields stay behind.
/// </summary>
[RequiresUnreferencedCode("It reads fields by reflection. Only an executor that sends passes elsewhere needs it.")]
internal sealed class PassCodec
{
    private const int Null = -1,
        New = -2;

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> FieldsByType = [];

    private readonly Archive archive;
    private readonly TypeCodec types;

    /// <summary>The assemblies all of whose types are plain data.</summary>
    private readonly Assembly[] libraries;

    /// <summary>
    /// The shared objects, and then each one met so far, so that two references to one object stay so.
    /// </summary>
    private readonly List<object> known = [];

    private readonly Dictionary<object, int> places = new(ReferenceEqualityComparer.Instance);

    private PassCodec(Archive archive, IEnumerable<object> shared, List<Assembly>? assemblies)
    {
        assemblies ??= [typeof(PassCodec).Assembly];
        (this.archive, types, libraries) = (archive, new TypeCodec(archive, assemblies), [.. assemblies]);
        foreach (object held in shared)
        {
            Remember(held);
        }
    }

    /// <param name="pass">The pass.</param>
    /// <param name="shared">What both sides hold already. Only its place in this list is written.</param>
    /// <param name="assemblies">
    /// The libraries that both sides have; by default this one. Those of the pass's generated classes are added.
    /// </param>
    public static byte[] Write(object pass, IEnumerable<object> shared, List<Assembly>? assemblies = null) =>
        Archive.Write(archive => new PassCodec(archive, shared, assemblies).Reference(pass));

    public static object Read(byte[] bytes, IEnumerable<object> shared, List<Assembly>? assemblies = null) =>
        new PassCodec(Archive.Reading(bytes), shared, assemblies).Reference(null)!;

    private static bool Is(Type type, Type open) => type.IsGenericType && type.GetGenericTypeDefinition() == open;

    private static bool IsCollection(Type type) =>
        Is(type, typeof(List<>)) || Is(type, typeof(Dictionary<,>)) || Is(type, typeof(HashSet<>));

    /// <summary>Locks and caches, which the other side starts afresh.</summary>
    private static bool StartsEmpty(Type type) =>
        type == typeof(object) || type == typeof(Lock) || Is(type, typeof(ConcurrentDictionary<,>));

    private static bool StaysBehind(FieldInfo field) =>
        field.FieldType == typeof(CancellationToken)
        || field.FieldType == typeof(IRowSource)
        || field.FieldType == typeof(IExecutor)
        || field.IsDefined(typeof(LocalAttribute));

    private static FieldInfo[] FieldsOf(Type? type) =>
        type is null
            ? []
            : FieldsByType.GetOrAdd(type, own =>
                [
                    .. FieldsOf(own.BaseType),
                    .. own.GetFields(
                            BindingFlags.Instance
                                | BindingFlags.Public
                                | BindingFlags.NonPublic
                                | BindingFlags.DeclaredOnly
                        )
                        .Where(field => !StaysBehind(field))
                        .OrderBy(field => field.MetadataToken),
                ]
            );

    private bool IsPlainData(Type type) =>
        type.IsArray
        || type.IsValueType
        || type == typeof(string)
        || IsCollection(type)
        || StartsEmpty(type)
        || Is(type, typeof(System.Collections.ObjectModel.ReadOnlyCollection<>))
        || (TypeCodec.IsOfFramework(type) && type.IsAssignableTo(typeof(IEqualityComparer)))
        || (!type.IsSubclassOf(typeof(Delegate)) && IsOfLibrary(type));

    private bool IsOfLibrary(Type? type) =>
        type is not null && (libraries.Contains(type.Assembly) || IsOfLibrary(type.BaseType));

    private T Remember<T>(T value)
        where T : notnull
    {
        places.TryAdd(value, known.Count);
        known.Add(value);
        return value;
    }

    private object? Transfer(Type declared, object? value) =>
        declared.IsValueType && Nullable.GetUnderlyingType(declared) is null
            ? Contents(declared, value)
            : Reference(value is null || !declared.IsInterface ? value : AsPlain(declared, value));

    /// <summary>A caller's own kind of list or dictionary, as one that the other side has too.</summary>
    private object AsPlain(Type declared, object value) =>
        IsPlainData(value.GetType()) ? value
        : Is(declared, typeof(IReadOnlyList<>))
            ? Activator.CreateInstance(typeof(List<>).MakeGenericType(declared.GenericTypeArguments), [value])!
        : Is(declared, typeof(IReadOnlyDictionary<,>))
            ? Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(declared.GenericTypeArguments), [value])!
        : value;

    private object? Reference(object? value)
    {
        int place = archive.Value(value is null ? Null : places.GetValueOrDefault(value, New));
        if (place != New)
        {
            return place == Null ? null : known[place];
        }

        return value is null || IsPlainData(value.GetType())
            ? Contents(types.Transfer(value?.GetType()), value)
            : throw new InvalidOperationException(
                $"A pass may hold only plain data, and this one holds a {value.GetType()}."
            );
    }

    private object Contents(Type type, object? value)
    {
        if (type == typeof(string))
        {
            return archive.Text((string?)value)!;
        }

        if (type.IsPrimitive || type.IsEnum)
        {
            var one = Array.CreateInstance(type.IsEnum ? Enum.GetUnderlyingType(type) : type, 1);
            one.SetValue(value is Enum ? Convert.ChangeType(value, Enum.GetUnderlyingType(type), null) : value, 0);
            return type.IsEnum ? Enum.ToObject(type, Elements(one).GetValue(0)!) : Elements(one).GetValue(0)!;
        }

        if (type.IsArray)
        {
            int[] lengths =
            [
                .. Enumerable
                    .Range(0, type.GetArrayRank())
                    .Select(d => archive.Value((value as Array)?.GetLength(d) ?? 0)),
            ];
            return Elements(Remember(value as Array ?? Array.CreateInstance(type.GetElementType()!, lengths)));
        }

        return StartsEmpty(type) ? Remember(value ?? Activator.CreateInstance(type)!)
            : IsCollection(type) ? Items(type, value)
            : Fields(type, value ?? RuntimeHelpers.GetUninitializedObject(type));
    }

    private object Fields(Type type, object value)
    {
        _ = type.IsValueType ? value : Remember(value);
        foreach (FieldInfo field in FieldsOf(type))
        {
            if (
                Transfer(field.FieldType, archive.IsReading ? null : field.GetValue(value)) is var read
                && archive.IsReading
            )
            {
                field.SetValue(value, read);
            }
        }

        return value;
    }

    private Array Elements(Array array)
    {
        Type element = array.GetType().GetElementType()!;
        if (element.IsPrimitive)
        {
            archive.Fill(
                MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array))
            );
            return array;
        }

        for (int i = 0; i < array.Length; i++)
        {
            if (Transfer(element, archive.IsReading ? null : array.GetValue(i)) is var read && archive.IsReading)
            {
                array.SetValue(read, i);
            }
        }

        return array;
    }

    /// <summary>By their items, since hash codes differ between processes.</summary>
    private object Items(Type type, object? collection)
    {
        object?[] comparer = type.GetProperty(nameof(HashSet<>.Comparer)) is { } property
            ? [Reference(collection is null ? null : property.GetValue(collection))]
            : [];
        collection = Remember(
            collection
                ?? type.GetConstructor(
                            comparer is []
                                ? []
                                : [typeof(IEqualityComparer<>).MakeGenericType(type.GenericTypeArguments[0])]
                        )!
                    .Invoke(comparer)
        );
        IEnumerable[] sides = collection is IDictionary pairs ? [pairs.Keys, pairs.Values] : [(IEnumerable)collection];
        int count = archive.Value(sides[0].Cast<object>().Count());
        Array[] items = [.. type.GenericTypeArguments.Select(element => Array.CreateInstance(element, count))];
        foreach ((IEnumerable side, Array own) in sides.Zip(items))
        {
            Array.Copy(side.Cast<object>().ToArray(), own, archive.IsReading ? 0 : count);
            Elements(own);
        }

        MethodInfo add = type.GetMethod(nameof(List<>.Add))!;
        for (int i = 0; archive.IsReading && i < count; i++)
        {
            add.Invoke(collection, Array.ConvertAll(items, side => side.GetValue(i)));
        }

        return collection;
    }
}
