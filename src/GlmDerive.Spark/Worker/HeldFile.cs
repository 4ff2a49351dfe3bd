using System.Buffers;
using System.IO.Hashing;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;

namespace GlmDerive.Spark.Worker;

/// <summary>
/// A partition's typed rows on an executor's disk: the cells, their description, and where that starts. It is mapped,
/// so every worker there shares it and the system decides how much stays in memory. Its name is its checksum.
/// </summary>
internal sealed unsafe class HeldFile : TableBytes.ICells, IDisposable
{
    private const int Alignment = 64;

    private readonly MemoryMappedFile file;
    private readonly MemoryMappedViewAccessor view;
    private readonly byte* start;
    private long position;

    private HeldFile(string path)
    {
        long length = new FileInfo(path).Length - sizeof(long);
        file = MemoryMappedFile.CreateFromFile(
            File.OpenRead(path),
            null,
            0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: false
        );
        view = file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        start = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle();
        long description = view.ReadInt64(length);
        var archive = Archive.Reading(
            new ReadOnlySpan<byte>(start + description, checked((int)(length - description))).ToArray()
        );
        while (archive.Value(0) is > 0 and var rows)
        {
            Batches.Add((rows, [.. TableBytes.Transfer(archive, [], this)]));
        }
    }

    /// <summary>Valid until this is disposed of.</summary>
    public List<(int Rows, Column[] Columns)> Batches { get; } = [];

    /// <summary>Null if this executor has no such rows.</summary>
    public static HeldFile? Open(string store, ulong checksum) =>
        File.Exists(PathOf(store, checksum)) ? new(PathOf(store, checksum)) : null;

    /// <returns>The checksum.</returns>
    public static ulong Write(string store, IEnumerable<Table> batches)
    {
        string temporary = Path.Combine(Directory.CreateDirectory(store).FullName, Path.GetRandomFileName());
        try
        {
            ulong checksum;
            using (FileStream stream = File.Create(temporary))
            {
                var writer = new Writer(stream);
                byte[] description = Archive.Write(archive =>
                {
                    foreach (Table batch in batches)
                    {
                        archive.Value(batch.RowCount);
                        TableBytes.Transfer(archive, batch.Columns, writer);
                    }

                    archive.Value(0);
                });
                long cellBytes = stream.Position;
                writer.Next<byte>(description, description.Length);
                stream.Write(BitConverter.GetBytes(cellBytes));
                checksum = writer.Hash.GetCurrentHashAsUInt64();
            }

            File.Move(temporary, PathOf(store, checksum), overwrite: true);
            return checksum;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public ReadOnlyMemory<T> Next<T>(ReadOnlyMemory<T> cells, int count)
        where T : unmanaged
    {
        var mapped = new Mapped<T>((T*)(start + position), count);
        position += ((long)count * sizeof(T)) + Padding((long)count * sizeof(T));
        return mapped.Memory;
    }

    public void Dispose()
    {
        view.Dispose();
        file.Dispose();
    }

    private static int Padding(long bytes) => (int)(-bytes & (Alignment - 1));

    private static string PathOf(string store, ulong checksum) =>
        Path.Combine(store, FormattableString.Invariant($"{checksum:x16}.rows"));

    private sealed class Writer(Stream stream) : TableBytes.ICells
    {
        public XxHash3 Hash { get; } = new();

        public ReadOnlyMemory<T> Next<T>(ReadOnlyMemory<T> cells, int count)
            where T : unmanaged
        {
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(cells.Span);
            Hash.Append(bytes);
            stream.Write(bytes);
            stream.Write(new byte[Padding(bytes.Length)]);
            return cells;
        }
    }

    private sealed class Mapped<T>(T* first, int count) : MemoryManager<T>
        where T : unmanaged
    {
        public override Span<T> GetSpan() => new(first, count);

        public override MemoryHandle Pin(int elementIndex = 0) => new(first + elementIndex);

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
