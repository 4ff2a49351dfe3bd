using System.Diagnostics;
using System.Reflection;

namespace GlmDerive.Package.Tests;

/// <summary>
/// The packages as packed from this build, in a folder outside the checkout, under a version that no cache holds.
/// </summary>
public sealed class Feed : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("glmderive-packages").FullName;

    public Feed()
    {
        string configuration = typeof(Feed)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        Run(
            Repository.Root,
            "dotnet",
            "pack",
            "--no-build",
            "-c",
            configuration,
            "-o",
            Folder,
            $"-p:PackageVersion={Version}"
        );
        Cache = Run(root, "dotnet", "nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
    }

    public string Version { get; } = $"1.0.0-test{DateTime.UtcNow.Ticks}";

    public string Folder => Path.Combine(root, "feed");

    private string Cache { get; }

    /// <summary>What a command prints. It must succeed, or fail if that is expected.</summary>
    public static string Run(string folder, string program, params string[] arguments) =>
        Run(folder, succeeds: true, program, arguments);

    public static string Run(string folder, bool succeeds, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            string inherited in start
                .Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase))
                .ToArray()
        )
        {
            start.Environment.Remove(inherited);
        }

        (
            start.Environment["MSBUILDDISABLENODEREUSE"],
            start.Environment["DOTNET_CLI_UI_LANGUAGE"],
            start.Environment["GLMDERIVE_CACHE"]
        ) = ("1", "en", Path.Combine(folder, "cache"));
        using var process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd() + errors.Result;
        process.WaitForExit();
        Assert.True(
            process.ExitCode == 0 == succeeds,
            $"{program} {string.Join(' ', arguments)} exited with {process.ExitCode}:\n{output}"
        );
        return output;
    }

    /// <summary>A new folder with these files.</summary>
    public string NewFolder(string name, params (string Name, string Text)[] files)
    {
        string folder = Directory.CreateDirectory(Path.Combine(root, name)).FullName;
        Array.ForEach(files, file => File.WriteAllText(Path.Combine(folder, file.Name), file.Text));
        return folder;
    }

    /// <summary>
    /// A console project whose only reference is one package. It restores into a folder of its own, reading the user's
    /// cache but not writing to it.
    /// </summary>
    public string NewProject(string name, string package, params (string Name, string Text)[] files) =>
        NewFolder(
            name,
            [
                .. files,
                (
                    name + ".csproj",
                    $"""
                    <Project Sdk="Microsoft.NET.Sdk">
                      <PropertyGroup>
                        <OutputType>Exe</OutputType>
                        <TargetFramework>net10.0</TargetFramework>
                        <ImplicitUsings>enable</ImplicitUsings>
                        <Nullable>enable</Nullable>
                        <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                        <InvariantGlobalization>true</InvariantGlobalization>
                        <NuGetAudit>false</NuGetAudit>
                        <RestorePackagesPath>{Path.Combine(root, "restored")}</RestorePackagesPath>
                        <RestoreAdditionalProjectSources>{Folder}</RestoreAdditionalProjectSources>
                        <RestoreAdditionalProjectFallbackFolders>{Cache}</RestoreAdditionalProjectFallbackFolders>
                      </PropertyGroup>
                      <ItemGroup>
                        <PackageReference Include="{package}" Version="{Version}" />
                      </ItemGroup>
                    </Project>
                    """
                ),
            ]
        );

    public void Dispose() => Directory.Delete(root, recursive: true);
}
