using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;

namespace GlmDerive.Compilation;

/// <summary>
/// Keeps compiled declarations in a folder of the user's own. An entry holds its whole key and a checksum, so one that
/// is damaged or is for something else is only a miss. No failure of the cache reaches the user.
/// </summary>
/// <param name="folder">Is made when it is first written to.</param>
/// <param name="version">Differs between builds of the libraries.</param>
internal sealed class ClassCache(string folder, string version)
{
    /// <summary>Some ten megabytes, at the usual size of a class.</summary>
    public const int MaxEntries = 200;

    private const string Ending = ".compiled";

    /// <summary>A file a thousand times the usual size is not ours, and is not read.</summary>
    private const long MaxEntryBytes = 1 << 26;

    public static ClassCache In(string folder) => new(folder, BuildIdentity());

    /// <summary>Makes the folder if need be. False if it is not safe to use.</summary>
    public static bool Prepare(string folder)
    {
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(
                folder,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        return IsPrivate(folder);
    }

    public CompiledClass? Read(DeclarationText declaration)
    {
        string key = KeyOf(declaration);
        try
        {
            var file = new FileInfo(PathOf(key));
            if (!IsPrivate(folder) || file is not { Exists: true, Length: > sizeof(uint) and < MaxEntryBytes })
            {
                return null;
            }

            byte[] bytes = File.ReadAllBytes(file.FullName);
            using var reader = new BinaryReader(new MemoryStream(bytes));
            if (reader.ReadUInt32() != Checksum(bytes.AsSpan(sizeof(uint))) || reader.ReadString() != key)
            {
                return null;
            }

            return new CompiledClass(
                reader.ReadString(),
                reader.ReadBytes(reader.ReadInt32()),
                reader.ReadString().Split('\0', StringSplitOptions.RemoveEmptyEntries)
            );
        }
        catch (Exception failure) when (IsFileSystemFailure(failure))
        {
            return null;
        }
    }

    public void Write(DeclarationText declaration, CompiledClass compiled)
    {
        string key = KeyOf(declaration);
        using var body = new MemoryStream();
        using var writer = new BinaryWriter(body);
        writer.Write(key);
        writer.Write(compiled.TypeName);
        writer.Write(compiled.Image.Length);
        writer.Write(compiled.Image);
        writer.Write(string.Join('\0', compiled.Warnings));
        byte[] bytes = body.ToArray();
        try
        {
            if (Prepare(folder))
            {
                AtomicFile.Write(
                    PathOf(key),
                    stream => stream.Write([.. BitConverter.GetBytes(Checksum(bytes)), .. bytes])
                );
                EvictOldest();
            }
        }
        catch (Exception failure) when (IsFileSystemFailure(failure))
        {
            // The next run compiles again.
        }
    }

    private static bool IsFileSystemFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or GlmInputException;

    /// <summary>What is read from it is run, so others must not be able to write there.</summary>
    private static bool IsPrivate(string folder) =>
        Directory.Exists(folder)
        && (
            OperatingSystem.IsWindows()
            || (File.GetUnixFileMode(folder) & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) == 0
        );

    private static string BuildIdentity() =>
        $"{Environment.Version} {typeof(Family).Module.ModuleVersionId} "
        + $"{typeof(ClassCache).Module.ModuleVersionId} {IdentityOf("GlmDerive.Compiler")} "
        + $"{IdentityOf("GlmDerive.Algebra")}";

    /// <summary>A library that has a file beside this one is read and not loaded, which is what a hit saves.</summary>
    private static string IdentityOf(string library)
    {
        string? folder = Path.GetDirectoryName(typeof(ClassCache).Assembly.Location);
        return folder is not null && Path.Combine(folder, library + ".dll") is var path && File.Exists(path)
            ? $"{Checksum(File.ReadAllBytes(path))}"
            : $"{Assembly.Load(library).ManifestModule.ModuleVersionId}";
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = uint.MaxValue;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        foreach (byte rest in bytes[^(bytes.Length % sizeof(ulong))..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return sum;
    }

    private void EvictOldest()
    {
        FileInfo[] entries = new DirectoryInfo(folder).GetFiles("*" + Ending);
        foreach (FileInfo old in entries.OrderByDescending(file => file.LastWriteTimeUtc).Skip(MaxEntries))
        {
            old.Delete();
        }
    }

    private string KeyOf(DeclarationText declaration) => $"{version} {declaration.Key}";

    private string PathOf(string key) =>
        Path.Combine(folder, $"{Checksum(MemoryMarshal.AsBytes(key.AsSpan())):x8}{Ending}");
}
