using System.Runtime.InteropServices;

namespace GlmDerive.Foundation;

/// <summary>
/// Writes values as bytes or reads them back, so that one method of a type lists its fields for both.
/// </summary>
internal sealed class Archive
{
    private readonly Stream stream;

    private Archive(Stream stream, bool isReading) => (this.stream, IsReading) = (stream, isReading);

    public bool IsReading { get; }

    public static byte[] Write(Action<Archive> transfer)
    {
        using var bytes = new MemoryStream();
        transfer(new Archive(bytes, isReading: false));
        return bytes.ToArray();
    }

    public static Archive Reading(byte[] bytes) => new(new MemoryStream(bytes), isReading: true);

    /// <summary>Writes the value and returns it, or returns the one that is read.</summary>
    public T Value<T>(T value)
        where T : unmanaged
    {
        Fill(new Span<T>(ref value));
        return value;
    }

    /// <summary>Values whose number both sides know, in place.</summary>
    public void Fill<T>(Span<T> values)
        where T : unmanaged
    {
        if (IsReading)
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        else
        {
            stream.Write(MemoryMarshal.AsBytes(values));
        }
    }

    /// <summary>Values with their number. The argument is ignored in reading.</summary>
    public T[] Values<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        int count = Value(values.Length);
        T[] copy = IsReading ? new T[count] : [.. values];
        Fill(copy.AsSpan());
        return copy;
    }

    public string? Text(string? text) => Value(text is not null) ? new string(Values(text.AsSpan())) : null;

    /// <summary>Items with their number, in place. In reading, each starts as the default.</summary>
    public void List<T>(List<T> items, Func<T?, T> transfer)
    {
        CollectionsMarshal.SetCount(items, Value(items.Count));
        foreach (ref T item in CollectionsMarshal.AsSpan(items))
        {
            item = transfer(IsReading ? default : item);
        }
    }
}
