using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GlmDerive.IO.Sources;

/// <summary>
/// Bytes that can be read again, from any place and on any thread: a file as it stands, or a spooled copy of a stream.
/// </summary>
internal sealed class DataFile
{
    /// <summary>The code of the refusal of a file with nothing in it.</summary>
    public const string EmptyCode = "empty-file";

    private const int SpooledInMemory = 1 << 24;

    private readonly Func<Stream> open;

    private DataFile(string name, long length, Func<Stream> open) => (Name, Length, this.open) = (name, length, open);

    public string Name { get; }

    public long Length { get; }

    public static DataFile At(string path, CancellationToken cancellation)
    {
        using var stream = OpenShared(path);
        if (!stream.CanSeek)
        {
            return Spool(path, stream, cancellation);
        }

        var (fullPath, length, written) = (
            Path.GetFullPath(path),
            stream.Length,
            File.GetLastWriteTimeUtc(stream.SafeFileHandle)
        );
        return new DataFile(
            path,
            length,
            () =>
            {
                var again = OpenShared(fullPath);
                if (again.Length == length && File.GetLastWriteTimeUtc(again.SafeFileHandle) == written)
                {
                    return again;
                }

                again.Dispose();
                throw Changed(path);
            }
        );
    }

    public static GlmInputException Changed(string name) =>
        new("data-changed", $"{name} changed while it was being read. Run again when it is complete.");

    public static DataFile Spool(string name, Stream content, CancellationToken cancellation) =>
        Spool(name, Pieces(content), cancellation);

    /// <summary>
    /// Keeps a little in memory, and more in a temporary file that goes with the process however it ends.
    /// </summary>
    public static DataFile Spool(string name, IEnumerable<ReadOnlyMemory<byte>> pieces, CancellationToken cancellation)
    {
        var memory = new MemoryStream();
        SafeFileHandle? file = null;
        long length = 0;
        foreach (var piece in pieces)
        {
            cancellation.ThrowIfCancellationRequested();
            if (file is null && length + piece.Length > SpooledInMemory)
            {
                file = CreateTemporary();
                RandomAccess.Write(file, memory.GetBuffer().AsSpan(0, (int)length), 0);
                memory = new MemoryStream();
            }

            if (file is null)
            {
                memory.Write(piece.Span);
            }
            else
            {
                RandomAccess.Write(file, piece.Span, length);
            }

            length += piece.Length;
        }

        return new DataFile(
            name,
            length,
            () =>
                file is null
                    ? new MemoryStream(memory.GetBuffer(), 0, (int)length, writable: false)
                    : new FileStream(
                        new SafeFileHandle(file.DangerousGetHandle(), ownsHandle: false),
                        FileAccess.Read,
                        0
                    )
                    {
                        Position = 0,
                    }
        );
    }

    public static IEnumerable<ReadOnlyMemory<byte>> Pieces(Stream stream)
    {
        var buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            yield return buffer.AsMemory(0, count);
        }
    }

    /// <summary>A stream of its own, which must not outlive this object.</summary>
    public Stream Open() => open();

    public byte[] Head(int count)
    {
        using var stream = Open();
        var head = new byte[Math.Min(count, Length)];
        stream.ReadExactly(head);
        return head;
    }

    public DataFile ToUtf8(Encoding encoding, CancellationToken cancellation)
    {
        using var utf8 = Encoding.CreateTranscodingStream(Open(), encoding, new UTF8Encoding(false));
        try
        {
            return Spool(Name, utf8, cancellation);
        }
        catch (DecoderFallbackException cause)
        {
            throw new GlmInputException(
                "wrong-encoding",
                $"{Name} is not valid {encoding.WebName} text. Name its encoding with {OptionNames.Encoding}.",
                cause: cause
            );
        }
    }

    // A spreadsheet that has the file open holds it for writing.
    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);

    private static SafeFileHandle CreateTemporary()
    {
        var path = Path.GetTempFileName();
        var file = File.OpenHandle(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
