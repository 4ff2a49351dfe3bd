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
        using var input = new Input(compressed, LengthWithoutZeros(compressed), member);
        using var expanded = new GZipStream(input, CompressionMode.Decompress);
        try
        {
            return DataFile.Spool(file.Name, WithoutMarker(expanded, input), cancellation);
        }
        catch (InvalidDataException cause)
        {
            throw new GlmInputException(
                "damaged-file",
                $"{file.Name} is a damaged or truncated gzip file. Copy or compress it again.",
                cause: cause
            );
        }
    }

    private static long LengthWithoutZeros(Stream file)
    {
        var block = new byte[1 << 12];
        var (end, last) = (file.Length, -1);
        while (last < 0 && end > 0)
        {
            var count = (int)Math.Min(block.Length, end);
            file.Position = end -= count;
            file.ReadExactly(block, 0, count);
            last = block.AsSpan(0, count).LastIndexOfAnyExcept((byte)0);
        }

        file.Position = 0;
        return end + last + 1;
    }

    private static IEnumerable<ReadOnlyMemory<byte>> WithoutMarker(Stream expanded, Input input)
    {
        var buffer = new byte[1 << 16];
        var held = 0;
        for (int count; (count = expanded.Read(buffer.AsSpan(held))) > 0;)
        {
            var passed = Math.Max(0, held + count - Marker.Length);
            yield return buffer.AsMemory(0, passed);
            held += count - passed;
            buffer.AsSpan(passed, held).CopyTo(buffer);
        }

        if (input.IsAmongZeros)
        {
            // The decoder stops of its own accord only after a whole member, at a byte that starts no other.
            yield return buffer.AsMemory(0, held);
        }
        else if (!buffer.AsSpan(0, held).SequenceEqual(Marker))
        {
            throw new InvalidDataException("The stream ends inside a member.");
        }
    }

    /// <summary>
    /// The file and then the known member. Zeros at the file's end may be its trailer's or padding, so they come one at
    /// a time, which shows where the decoder stops.
    /// </summary>
    private sealed class Input(Stream file, long zerosStart, Stream member) : Stream
    {
        /// <summary>More than the zeros that can end a member: its last block and its trailer.</summary>
        private const int MostZeros = 16;

        public bool IsAmongZeros => file.Position > zerosStart && member.Position == 0;

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            var ahead = zerosStart - file.Position;
            var read = ahead > -MostZeros ? file.Read(buffer, offset, (int)Math.Clamp(ahead, 1, count)) : 0;
            return read > 0 ? read : member.Read(buffer, offset, count);
        }

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
