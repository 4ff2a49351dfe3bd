using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using GlmDerive.Tables;

namespace GlmDerive.Spark.Coordinator;

internal sealed record DriverReply(JsonNode Details, byte[][] Frames);

/// <summary>
/// The PySpark driver, over its standard input and output. When its input ends it stops Spark and removes its folder,
/// so nothing is left even if this process is killed.
/// </summary>
internal sealed class Driver : IDisposable
{
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(30),
        BetweenCancels = TimeSpan.FromMilliseconds(300);

    private readonly Process process;
    private readonly DirectoryInfo folder;
    private readonly Lock asking = new(),
        sending = new();

    private string lastError = "";
    private bool isDisposed;

    private Driver(Process process, DirectoryInfo folder)
    {
        (this.process, this.folder) = (process, folder);
        bool showsLog = Environment.GetEnvironmentVariable("GLMDERIVE_DEBUG") == "1";
        process.ErrorDataReceived += (_, line) =>
        {
            lastError = string.IsNullOrWhiteSpace(line.Data) ? lastError : line.Data;
            (showsLog ? Console.Error : null)?.WriteLine(line.Data);
        };
        process.BeginErrorReadLine();
    }

    public string Folder => folder.FullName;

    public int Requests { get; private set; }

    public static Driver Start(SparkOptions options)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("glmderive-spark-");
        string python = options.Python
            ?? (Environment.GetEnvironmentVariable("PYSPARK_PYTHON") is { Length: > 0 } set ? set : OnPath());
        try
        {
            foreach (string name in typeof(Driver).Assembly.GetManifestResourceNames())
            {
                using Stream script = typeof(Driver).Assembly.GetManifestResourceStream(name)!,
                    file = File.Create(Path.Combine(folder.FullName, name));
                script.CopyTo(file);
            }

            WorkerArchive.Write(
                Path.Combine(folder.FullName, "worker.tar"),
                options.Configuration?.GetValueOrDefault(WorkerArchive.RuntimeKey)
            );
            var start = new ProcessStartInfo(python, ["-B", Path.Combine(folder.FullName, "glmderive_driver.py")])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            return new(Process.Start(start)!, folder);
        }
        catch (Exception failure) when (failure is Win32Exception or IOException or GlmInputException)
        {
            folder.Delete(recursive: true);
            throw failure as GlmInputException
                ?? new GlmInputException(
                    "spark",
                    failure is IOException
                        ? $"The worker for Spark cannot be written to {folder.Parent}. {failure.Message}"
                        : $"Spark is driven from Python, and '{python}' cannot be run: set PYSPARK_PYTHON to "
                            + $"a Python that has pyspark.",
                    cause: failure
                );
        }
    }

    /// <exception cref="GlmInputException">Spark failed, or a worker refused its rows.</exception>
    public DriverReply Ask(JsonObject request, byte[] message, CancellationToken cancellation)
    {
        lock (asking)
        {
            ObjectDisposedException.ThrowIf(isDisposed, typeof(SparkRows));
            cancellation.ThrowIfCancellationRequested();
            Send(request, message);
            Task<DriverReply> reply = Task.Factory.StartNew(
                Receive,
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            WaitHandle done = ((IAsyncResult)reply).AsyncWaitHandle;
            if (WaitHandle.WaitAny([done, cancellation.WaitHandle]) != 0)
            {
                // The job may not have begun yet. A session that is still starting has none, and its caller ends it.
                for (var waited = Stopwatch.StartNew(); Requests > 0 && !done.WaitOne(0); done.WaitOne(BetweenCancels))
                {
                    if (waited.Elapsed > TimeToStop)
                    {
                        Dispose();
                        break;
                    }

                    Send(new() { ["do"] = "cancel" }, []);
                }

                cancellation.ThrowIfCancellationRequested();
            }

            Requests++;
            DriverReply answer = reply.GetAwaiter().GetResult();
            return answer.Details["refusal"] is { } refusal
                    ? throw Messages.Failure(Convert.FromHexString((string)refusal!))
                : answer.Details["error"] is { } error ? throw new GlmInputException("spark", (string)error!)
                : answer;
        }
    }

    public void Dispose()
    {
        if (isDisposed)
        {
            return;
        }

        isDisposed = true;
        try
        {
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has ended already.
        }

        if (!process.WaitForExit(TimeToStop))
        {
            process.Kill(entireProcessTree: true);
        }

        // The driver's last child holds its standard error until it has removed the folder.
        Task.Run(process.WaitForExit).Wait(TimeToStop);
        process.Dispose();
        if (Directory.Exists(folder.FullName))
        {
            folder.Delete(recursive: true);
        }
    }

    private static string OnPath() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, "python3")))
            ? "python3"
            : "python";

    private void Send(JsonObject request, byte[] message)
    {
        lock (sending)
        {
            try
            {
                Frames.Write(process.StandardInput.BaseStream, Encoding.UTF8.GetBytes(request.ToJsonString()));
                Frames.Write(process.StandardInput.BaseStream, message);
            }
            catch (IOException)
            {
                // A driver that has ended may have left a reply that says why.
            }
        }
    }

    private DriverReply Receive()
    {
        JsonNode details = JsonNode.Parse(Next())!;
        return new(details, [.. Enumerable.Range(0, (int)details["frames"]!).Select(_ => Next())]);

        byte[] Next()
        {
            if (Frames.Read(process.StandardOutput.BaseStream) is { } frame)
            {
                return frame;
            }

            Task.Run(process.WaitForExit).Wait(BetweenCancels);
            throw new GlmInputException("spark", $"Spark's driver has ended. {CellText.Printable(lastError)}");
        }
    }
}
