using System.Formats.Tar;
using System.Reflection;
using System.Runtime.InteropServices;

namespace GlmDerive.Spark.Coordinator;

/// <summary>The worker with a .NET runtime, as one file that Spark unpacks on each executor.</summary>
internal static class WorkerArchive
{
    public const string RuntimeKey = "glmderive.dotnet";

    /// <summary>Executors may have no ICU, and a job is too short to wait for tiered compilation.</summary>
    private const string Settings = """
        {
          "runtimeOptions": {
            "framework": { "name": "Microsoft.NETCore.App", "version": "10.0.0" },
            "rollForward": "Major",
            "configProperties": {
              "System.Globalization.Invariant": true,
              "System.GC.Concurrent": false,
              "System.Runtime.TieredPGO": false,
              "System.Runtime.TieredCompilation.CallCountingDelayMs": 0
            }
          }
        }
        """;

    /// <param name="path">The archive.</param>
    /// <param name="runtime">The folder of <c>dotnet</c> for the executors; by default this process's.</param>
    public static void Write(string path, string? runtime)
    {
        string own = Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory()),
            root = runtime ?? Path.GetFullPath(Path.Combine(own, "..", "..", "..")),
            frameworks = Path.Combine(root, "shared", "Microsoft.NETCore.App");
        Assembly[] libraries =
        [
            .. Messages.Libraries,
            typeof(MathNet.Numerics.Precision).Assembly,
            typeof(Apache.Arrow.RecordBatch).Assembly,
            .. typeof(Apache.Arrow.RecordBatch)
                .Assembly.GetReferencedAssemblies()
                .Where(name => name.Name!.StartsWith("Apache.", StringComparison.Ordinal))
                .Select(Assembly.Load),
            typeof(System.IO.Hashing.XxHash3).Assembly,
        ];
        if (
            !File.Exists(Path.Combine(root, "dotnet"))
            || !Directory.Exists(frameworks)
            || Array.Exists(libraries, library => library.Location == "")
        )
        {
            throw new GlmInputException(
                "spark",
                $"The executors need a .NET runtime for their platform, and {root} is none: set {RuntimeKey} "
                    + $"to the folder of one, and do not publish as a single file."
            );
        }

        using var tar = new TarWriter(File.Create(path), TarEntryFormat.Gnu);
        string[] folders =
        [
            Path.Combine(root, "host"),
            .. runtime is null ? [own] : Directory.GetDirectories(frameworks),
        ];
        foreach (
            string file in folders
                .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
                .Append(Path.Combine(root, "dotnet"))
        )
        {
            Add(Path.GetRelativePath(root, file).Replace('\\', '/'), File.OpenRead(file));
        }

        Array.ForEach(libraries, library =>
            Add("app/" + Path.GetFileName(library.Location), File.OpenRead(library.Location))
        );
        Add("app/GlmDerive.Spark.runtimeconfig.json", new MemoryStream(System.Text.Encoding.UTF8.GetBytes(Settings)));

        void Add(string name, Stream content)
        {
            using (content)
            {
                tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, name) { DataStream = content });
            }
        }
    }
}
