using System.Text;

namespace GlmDerive.Foundation;

/// <summary>Writes a file whole or not at all: to a temporary file beside it, which is then renamed.</summary>
internal static class AtomicFile
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, bool> Unfinished = [];

    /// <summary>
    /// Removes the temporary files of writes in progress, for a process that is about to end without unwinding.
    /// </summary>
    public static void Abandon()
    {
        foreach (var temporary in Unfinished.Keys)
        {
            File.Delete(temporary);
        }
    }

    /// <summary>.NET reports a file that outgrows its file system or its quota as a bad argument.</summary>
    public static bool IsWriteFailure(Exception cause) =>
        cause is IOException or UnauthorizedAccessException
        || (cause is ArgumentOutOfRangeException && cause.Message.Contains("file length", StringComparison.Ordinal));

    /// <summary>Writes UTF-8 text, without a byte-order mark and with <c>\n</c> for line ends.</summary>
    public static void WriteText(string path, Action<TextWriter> write, CancellationToken cancellation = default) =>
        Write(
            path,
            stream =>
            {
                using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
                {
                    NewLine = "\n",
                };
                write(writer);
            },
            cancellation
        );

    public static void Write(string path, Action<Stream> write, CancellationToken cancellation = default)
    {
        string? temporary = null;
        try
        {
            var target = Resolve(path);
            if (OpenSpecial(target) is { } special)
            {
                using (special)
                {
                    write(special);
                }

                return;
            }

            temporary = Path.Combine(Path.GetDirectoryName(target)!, $".glmderive-{Path.GetRandomFileName()}.tmp");
            Unfinished[temporary] = true;
            using (
                var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16)
            )
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception cause) when (IsWriteFailure(cause))
        {
            var reason = cause switch
            {
                DirectoryNotFoundException => "Its folder does not exist.",
                UnauthorizedAccessException => "Permission was denied.",
                ArgumentOutOfRangeException => "It would be larger than a file may be there.",
                _ => temporary is null
                    ? cause.Message
                    : cause.Message.Replace(temporary, path, StringComparison.Ordinal),
            };
            throw new GlmInputException("unwritable-file", $"Cannot write {path}. {reason}", cause: cause);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            Unfinished.TryRemove(temporary ?? "", out _);
        }
    }

    /// <summary>
    /// The full path of the file itself, so that a symbolic link is written through and not replaced.
    /// </summary>
    private static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal) || Directory.Exists(path))
        {
            throw new GlmInputException(
                "unwritable-file",
                $"Cannot write '{path}'. Give the name of a file, not a folder."
            );
        }

        var file = new FileInfo(path);
        return IsDevice(file.FullName) || file.LinkTarget is null
            ? file.FullName
            : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal);

    /// <summary>A device or a named pipe, which a rename would destroy; null for an ordinary file.</summary>
    private static FileStream? OpenSpecial(string path)
    {
        if (!IsDevice(path) && new FileInfo(path) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (IsDevice(path) || !stream.CanSeek)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
