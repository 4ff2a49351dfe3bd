using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;

namespace GlmDerive.Partitions;

/// <summary>
/// Writes a pass as bytes, field by field, for another process of the same build. A pass is plain data: this library's
/// types, arrays, lists and dictionaries. Anything else, a delegate above all, is refused.
/// </summary>
[RequiresUnreferencedCode("It reads fields by reflection. Only an executor that sends passes elsewhere needs it.")]
internal sealed class PassCodec
{
    private const int Null = -1,
        New = -2;

    private readonly Archive archive;

    /// <summary>
    /// The shared objects, and then each one met so far, so that two references to one object stay so.
    /// </summary>
    private readonly List<object> known;

    private readonly Dictionary<object, int> places = new(ReferenceEqualityComparer.Instance);

    private PassCodec(Archive archive, IEnumerable<object> shared)
    {
        (this.archive, known) = (archive, []);
        foreach (object held in shared)
        {
            Remember(held);
        }
    }

    /// <param name="pass">The pass.</param>
    /// <param name="shared">
    /// What both sides hold already, such as the design and the compiled family. Only its place in this list is
    /// written.
    /// </param>
    public static byte[] Write(object pass, IEnumerable<object> shared) =>
        Archive.Write(archive => new PassCodec(archive, shared).Reference(pass));

    public static object Read(byte[] bytes, IEnumerable<object> shared) =>
        new PassCodec(Archive.Reading(bytes), shared).Reference(null)!;

    private static bool IsPlainData(Type type) =>
        type.IsArray
        || type.IsEnum
        || type.IsPrimitive
        || type == typeof(string)
        || IsCollection(type)
        || (type.Assembly == typeof(PassCodec).Assembly && !type.IsSubclassOf(typeof(Delegate)))
        || (type.IsValueType && type.IsAssignableTo(typeof(ITuple)));

    private static bool IsCollection(Type type) =>
        type.IsGenericType
        && type.GetGenericTypeDefinition() is var open
        && (open == typeof(List<>) || open == typeof(Dictionary<,>));

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null
            ? []
            : FieldsOf(type.BaseType)
                .Concat(
                    type.GetFields(
                            BindingFlags.Instance
                                | BindingFlags.Public
                                | BindingFlags.NonPublic
                                | BindingFlags.DeclaredOnly
                        )
                        .OrderBy(field => field.MetadataToken)
                );

    private static Type Checked(Type type) =>
        IsPlainData(type)
            ? type
            : throw new InvalidOperationException($"A pass may hold only plain data, and this one holds a {type}.");

    private T Remember<T>(T value)
        where T : notnull
    {
        places.TryAdd(value, known.Count);
        known.Add(value);
        return value;
    }

    private object? Transfer(Type declared, object? value) =>
        // The side that runs a pass has a token of its own.
        declared == typeof(CancellationToken)
            ? default(CancellationToken)
        : declared.IsValueType && Nullable.GetUnderlyingType(declared) is null ? Contents(Checked(declared), value)
        : Reference(value);

    private object? Reference(object? value)
    {
        int place = archive.Value(value is null ? Null : places.GetValueOrDefault(value, New));
        return place switch
        {
            Null => null,
            New => Contents(
                Checked(Type.GetType(archive.Text(value?.GetType().AssemblyQualifiedName)!, throwOnError: true)!),
                value
            ),
            _ => known[place],
        };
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
            int length = archive.Value((value as Array)?.Length ?? 0);
            return Elements(Remember(value as Array ?? Array.CreateInstance(type.GetElementType()!, length)));
        }

        return IsCollection(type)
            ? Items(type, Remember(value ?? Activator.CreateInstance(type)!))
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

    /// <summary>By their items, since a dictionary's hash codes differ between processes.</summary>
    private object Items(Type type, object collection)
    {
        ICollection[] sides = collection is IDictionary pairs ? [pairs.Keys, pairs.Values] : [(IList)collection];
        int count = archive.Value(sides[0].Count);
        Array[] items = [.. type.GenericTypeArguments.Select(element => Array.CreateInstance(element, count))];
        foreach ((ICollection side, Array own) in sides.Zip(items))
        {
            side.CopyTo(own, 0);
            Elements(own);
        }

        for (int i = 0; archive.IsReading && i < count; i++)
        {
            (collection as IDictionary)?.Add(items[0].GetValue(i)!, items[1].GetValue(i));
            (collection as IList)?.Add(items[0].GetValue(i));
        }

        return collection;
    }
}
