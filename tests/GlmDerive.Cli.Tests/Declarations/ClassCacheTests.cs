using GlmDerive.Compilation;

namespace GlmDerive.Cli.Tests.Declarations;

public sealed class ClassCacheTests : IDisposable
{
    private static readonly DeclarationText Softplus = new("Softplus.link", "link Softplus", []);
    private static readonly DeclarationText Counts = new("Counts.family", "family Counts", [Softplus]);
    private static readonly CompiledClass Compiled = new(
        "Declared.CountsFamily",
        [1, 2, 3],
        ["(1,1): warning", "(2,1): another"]
    );

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("glmderive-");

    private string Folder => Path.Combine(root.FullName, "cache");

    private ClassCache Cache => new(Folder, "1");

    public void Dispose() => root.Delete(recursive: true);

    [Fact]
    public void An_entry_is_found_under_any_path_and_under_no_other_text_links_or_build()
    {
        Cache.Write(Counts, Compiled);
        Assert.Equivalent(Compiled, Cache.Read(Counts with { Path = "elsewhere/Other.family" }), strict: true);
        Assert.Null(Cache.Read(Counts with { Text = "family Counts " }));
        Assert.Null(Cache.Read(Counts with { Path = "Counts.link" }));
        Assert.Null(Cache.Read(Counts with { Links = [] }));
        Assert.Null(Cache.Read(Counts with { Links = [Softplus with { Text = "link Softplux" }] }));
        Assert.Null(new ClassCache(Folder, "2").Read(Counts));
    }

    [Fact]
    public void An_entry_that_is_cut_or_changed_anywhere_is_a_miss()
    {
        Cache.Write(Counts, Compiled);
        string path = Directory.GetFiles(Folder).Single();
        byte[] whole = File.ReadAllBytes(path);
        for (int at = 0; at < whole.Length; at++)
        {
            foreach (
                byte[] damaged in (byte[][])
                    [whole[..at], [.. whole[..at], (byte)(whole[at] ^ 0x81), .. whole[(at + 1)..]]]
            )
            {
                File.WriteAllBytes(path, damaged);
                Assert.Null(Cache.Read(Counts));
            }
        }

        Cache.Write(Counts, Compiled);
        Assert.NotNull(Cache.Read(Counts));
    }

    [Fact]
    public void An_entry_under_another_ones_name_is_a_miss()
    {
        Cache.Write(Counts, Compiled);
        string first = Directory.GetFiles(Folder).Single();
        Cache.Write(Softplus, Compiled);
        File.Copy(first, Directory.GetFiles(Folder).Single(path => path != first), overwrite: true);
        Assert.Null(Cache.Read(Softplus));
    }

    [Fact]
    public void A_folder_that_cannot_be_made_is_no_cache()
    {
        File.WriteAllText(Folder, "a file");
        Cache.Write(Counts, Compiled);
        Assert.Null(Cache.Read(Counts));
        Assert.Equal("a file", File.ReadAllText(Folder));
    }

    [Fact]
    public void A_folder_that_others_may_write_to_is_not_trusted()
    {
        Cache.Write(Counts, Compiled);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute,
                File.GetUnixFileMode(Folder)
            );
            File.SetUnixFileMode(Folder, File.GetUnixFileMode(Folder) | UnixFileMode.OtherWrite);
        }

        Assert.Equal(OperatingSystem.IsWindows(), Cache.Read(Counts) is not null);
    }

    [Fact]
    public void The_oldest_entries_go_and_other_files_stay()
    {
        Cache.Write(Softplus, Compiled);
        for (int age = 1; age <= ClassCache.MaxEntries; age++)
        {
            File.WriteAllText(Path.Combine(Folder, $"{age}.compiled"), "");
            File.SetLastWriteTimeUtc(Path.Combine(Folder, $"{age}.compiled"), DateTime.UtcNow.AddDays(-age));
        }

        File.WriteAllText(Path.Combine(Folder, "notes.txt"), "");
        Cache.Write(Counts, Compiled);
        Assert.Equal(ClassCache.MaxEntries + 1, Directory.GetFiles(Folder).Length);
        Assert.All([Softplus, Counts], declaration => Assert.NotNull(Cache.Read(declaration)));
    }

    [Fact]
    public void With_no_home_there_is_no_folder()
    {
        Assert.Null(CacheFolder.From(name => name == TestCache.Variable ? "" : "relative"));
        Assert.StartsWith(
            root.FullName,
            CacheFolder.From(name => name is "HOME" or "LOCALAPPDATA" ? root.FullName : null),
            StringComparison.Ordinal
        );
    }
}
