using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GlmDerive.Cli.Terminals;

/// <summary>
/// Opens the process's own output and error streams, as UTF-8 with Unix line ends whatever the locale.
/// </summary>
internal static class StandardStreams
{
    private const int BufferSize = 1 << 15;
    private const int NarrowestScreen = 40;

    public static Terminal Open(CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new Terminal(
            Connect(new ResultStream(OpenOutput()), Console.IsOutputRedirected),
            Connect(Console.OpenStandardError(), Console.IsErrorRedirected),
            cancellation
        );
    }

    /// <summary>
    /// The convention of no-color.org. Of Windows' consoles, only Windows Terminal obeys escape codes unasked.
    /// </summary>
    public static bool AllowsColor(Func<string, string?> environment) =>
        string.IsNullOrEmpty(environment("NO_COLOR"))
        && environment("TERM") != "dumb"
        && (!OperatingSystem.IsWindows() || environment("WT_SESSION") is not null);

    /// <summary>
    /// Standard input is redirected from this file, whose path has no links on it. Only Linux names that file;
    /// elsewhere its length and time must do.
    /// </summary>
    public static bool MayComeFrom(string path)
    {
        if (OperatingSystem.IsLinux() && new FileInfo("/proc/self/fd/0").LinkTarget is { } source)
        {
            return source == path;
        }

        // A Windows shell holds the file open, so that it cannot be replaced.
        if (OperatingSystem.IsWindows())
        {
            return false;
        }

        using var input = new FileStream(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read, bufferSize: 0);
        return input.CanSeek
            && input.Length == new FileInfo(path).Length
            && File.GetLastWriteTimeUtc(input.SafeFileHandle) == File.GetLastWriteTimeUtc(path);
    }

    private static Channel Connect(Stream stream, bool isRedirected)
    {
        var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), BufferSize)
        {
            NewLine = "\n",
        };
        return isRedirected
            ? new Channel(writer)
            : new Channel(writer, ScreenWidth(), AllowsColor(Environment.GetEnvironmentVariable));
    }

    private static int ScreenWidth()
    {
        try
        {
            return Console.WindowWidth is > 0 and var width ? Math.Max(width, NarrowestScreen) : 80;
        }
        catch (IOException)
        {
            return 80;
        }
    }

    /// <summary>
    /// The console's stream hides a closed pipe, so <c>predict | head</c> would score the whole file. A file stream
    /// reports it.
    /// </summary>
    private static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);

            // On a real file it keeps a position of its own, and the shell's next command would write over our output.
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }
}
