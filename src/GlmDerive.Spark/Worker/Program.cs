using System.Buffers.Binary;
using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace GlmDerive.Spark.Worker;

/// <summary>The partition that a task is for.</summary>
/// <param name="Store">The folder of this executor's held rows.</param>
/// <param name="Number">Spark's number of it.</param>
/// <param name="Batches">Its rows, which can be read once; null if they are not sent.</param>
internal sealed record TaskInput(string Store, int Number, IEnumerable<RecordBatch>? Batches);

/// <summary>What a job does with each of Spark's partitions. It is plain data, as a pass is.</summary>
internal abstract record PartitionTask
{
    public abstract byte[] Run(TaskInput input);
}

/// <summary>The worker on an executor. It answers requests from its standard input until that ends.</summary>
internal static class Program
{
    private const int HeaderBytes = sizeof(int) + sizeof(bool);

    private static void Main(string[] arguments)
    {
        using Stream input = Console.OpenStandardInput(),
            output = Console.OpenStandardOutput();
        (byte[] Message, PartitionTask? Task) last = ([], null);
        while (Frames.Read(input) is { } request)
        {
            bool hasMore = request[sizeof(int)] != 0;
            byte[] reply;
            try
            {
                byte[] message = request[HeaderBytes..];
                last = message.SequenceEqual(last.Message) ? last : (message, Messages.Read(message));
                reply = last.Task!.Run(
                    new(arguments[0], BinaryPrimitives.ReadInt32LittleEndian(request), hasMore ? Batches() : null)
                );
            }
            catch (Exception failure) when (failure is not (IOException or OutOfMemoryException))
            {
                // The others may be this executor's alone. They end the worker, and Spark tries the task again.
                reply = Messages.Reply(failure);
            }

            while (Next() is not null) { }

            Frames.Write(output, reply);

            byte[]? Next()
            {
                byte[] frame = hasMore ? Frames.Read(input) ?? throw new EndOfStreamException() : [];
                return (hasMore = frame.Length > 0) ? frame : null;
            }

            IEnumerable<RecordBatch> Batches()
            {
                while (Next() is { } frame)
                {
                    using var reader = new ArrowStreamReader(frame);
                    yield return reader.ReadNextRecordBatch();
                }
            }
        }
    }
}
