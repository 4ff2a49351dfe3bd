using System.Reflection;
using System.Runtime.Loader;
using GlmDerive.Foundation;
using GlmDerive.IO;
using GlmDerive.Partitions;
using GlmDerive.Spark.Worker;

namespace GlmDerive.Spark;

/// <summary>The first byte of a reply.</summary>
internal enum ReplyStatus : byte
{
    Done,

    /// <summary>The executor does not hold the partition's rows.</summary>
    Missed,
    Refused,
    Failed,
}

/// <summary>A task as bytes, with the compiled families that it needs; and a failure as bytes.</summary>
internal static class Messages
{
    private static readonly Dictionary<ulong, Assembly> Loaded = [];

    /// <summary>Those that the worker's archive holds.</summary>
    public static Assembly[] Libraries { get; } =
    [typeof(Glm).Assembly, typeof(TableFile).Assembly, typeof(Messages).Assembly];

    public static byte[] Write(PartitionTask task)
    {
        List<Assembly> assemblies = [.. Libraries];
        byte[] content = PassCodec.Write(task, [], assemblies);
        List<byte[]> images =
        [
            .. assemblies
                .Skip(Libraries.Length)
                .Select(own => AssemblyImages.Find(own) ?? File.ReadAllBytes(own.Location)),
        ];
        return Archive.Write(archive =>
        {
            archive.Value(Advice.UsesFlags);
            archive.List(images, image => archive.Values<byte>(image));
            archive.Values<byte>(content);
        });
    }

    public static PartitionTask Read(byte[] message)
    {
        var archive = Archive.Reading(message);
        if (archive.Value(false))
        {
            Advice.UseFlags();
        }

        List<Assembly> own = [];
        archive.List(own, _ => Load(archive.Values<byte>([])));
        return (PartitionTask)PassCodec.Read(archive.Values<byte>([]), [], [.. Libraries, .. own]);
    }

    public static byte[] Reply(Action<Archive> write) => Reply(ReplyStatus.Done, write);

    public static byte[] Reply(Exception failure) =>
        (failure as GlmInputException ?? failure.GetBaseException()) is GlmInputException refusal
            ? Reply(ReplyStatus.Refused, archive =>
                Array.ForEach([refusal.Code, refusal.Message, refusal.Column], text => archive.Text(text))
            )
            : Reply(ReplyStatus.Failed, archive => archive.Text(failure.ToString()));

    /// <summary>What follows the first byte of a reply that is done.</summary>
    public static Archive Open(byte[] reply)
    {
        var archive = Archive.Reading(reply);
        return archive.Value(ReplyStatus.Done) == ReplyStatus.Done ? archive : throw Failure(reply);
    }

    public static Exception Failure(byte[] reply)
    {
        var archive = Archive.Reading(reply);
        return archive.Value(ReplyStatus.Done) == ReplyStatus.Refused
            ? new GlmInputException(archive.Text(null)!, archive.Text(null)!, archive.Text(null))
            : new InvalidOperationException($"A worker failed: {archive.Text(null)}");
    }

    private static byte[] Reply(ReplyStatus status, Action<Archive> write) =>
        Archive.Write(archive =>
        {
            archive.Value(status);
            write(archive);
        });

    /// <summary>Each has a context of its own, since those that are compiled at run time share one name.</summary>
    private static Assembly Load(byte[] image)
    {
        ulong key = System.IO.Hashing.XxHash3.HashToUInt64(image);
        return Loaded.TryGetValue(key, out Assembly? known)
            ? known
            : Loaded[key] = new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(image));
    }
}
