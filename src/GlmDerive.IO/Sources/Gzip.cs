using System.IO.Compression;

namespace GlmDerive.IO.Sources;

/// <summary>
/// Expands gzip. <see cref="GZipStream"/> ends in silence where a file is cut short, so a known member is read after
/// the file's own.
/// </summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> Marker => "end of the data"u8;

    public static DataFile Expand(DataFile file, CancellationToken cancellation)
    {
        var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
        {
            writer.Write(Marker);
        }

        member.Position = 0;
        using var compressed = file.Open();
        using var expanded = new GZipStream(new Joined(compressed, member), CompressionMode.Decompress);
        try
        {
            return DataFile.Spool(file.Name, WithoutMarker(expanded), cancellation);
        }
        catch (InvalidDataException cause)
        {
            throw new GlmInputException(
                $"{file.Name} is a damaged or truncated gzip file. Copy or compress it again.",
                cause
            );
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> WithoutMarker(Stream expanded)
    {
        var buffer = new byte[1 << 16];
        var held = 0;
        for (int count; (count = expanded.Read(buffer.AsSpan(held))) > 0; )
        {
            var passed = Math.Max(0, held + count - Marker.Length);
            yield return buffer.AsMemory(0, passed);
            held += count - passed;
            buffer.AsSpan(passed, held).CopyTo(buffer);
        }

        if (!buffer.AsSpan(0, held).SequenceEqual(Marker))
        {
            throw new InvalidDataException("The stream ends inside a member.");
        }
    }

    private sealed class Joined(Stream first, Stream second) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) =>
            first.Read(buffer, offset, count) is > 0 and var read ? read : second.Read(buffer, offset, count);

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
