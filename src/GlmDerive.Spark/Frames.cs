using System.Buffers.Binary;

namespace GlmDerive.Spark;

/// <summary>Bytes after their length, as the processes of a job exchange them.</summary>
internal static class Frames
{
    public static void Write(Stream stream, ReadOnlySpan<byte> content)
    {
        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(length, content.Length);
        stream.Write(length);
        stream.Write(content);
        stream.Flush();
    }

    /// <summary>Null where the other process has ended.</summary>
    public static byte[]? Read(Stream stream)
    {
        Span<byte> length = stackalloc byte[sizeof(long)];
        if (stream.ReadAtLeast(length, length.Length, throwOnEndOfStream: false) < length.Length)
        {
            return null;
        }

        byte[] content = GC.AllocateUninitializedArray<byte>(
            checked((int)BinaryPrimitives.ReadInt64LittleEndian(length))
        );
        return stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false) < content.Length ? null : content;
    }
}
