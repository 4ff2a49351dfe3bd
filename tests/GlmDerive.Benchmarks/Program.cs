using System.Diagnostics;
using System.Text.Json;
using GlmDerive.Benchmarks;

if (args is not ([_] or [_, "--only", _, ..]) || !File.Exists(Path.Combine(args[0], "workloads.json")))
{
    Console.Error.WriteLine(
        "usage: GlmDerive.Benchmarks DIR [--only NAME...]\nDIR is the folder that `python peers.py make DIR` wrote."
    );
    return 2;
}

var measures = new Measures(Workload.ReadAll(args[0]));
string[] names = args.Length > 1 ? args[2..] : [.. measures.Names];
if (names.Except(measures.Names).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no measure '{unknown}'. Choose from {string.Join(", ", measures.Names)}.");
    return 2;
}

if (names is [var only])
{
    foreach (object record in measures.Take(only))
    {
        Console.WriteLine(JsonSerializer.Serialize(record, JsonSerializerOptions.Web));
    }

    return 0;
}

// Each measure gets a process of its own, and so its own peak of memory.
foreach (string name in names)
{
    string[] self =
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [typeof(Measures).Assembly.Location]
            : [];
    using Process process = Process.Start(Environment.ProcessPath!, [.. self, args[0], "--only", name]);
    process.WaitForExit();
    if (process.ExitCode != 0)
    {
        return process.ExitCode;
    }
}

return 0;
