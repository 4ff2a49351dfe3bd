namespace GlmDerive.Cli.Terminals;

/// <summary>Whoever was reading standard output has gone.</summary>
internal sealed class ClosedPipeException : Exception;

/// <summary>Standard output, which tells a reader that has left from a disk that is full.</summary>
internal sealed class ResultStream(Stream output) : Stream
{
    /// <summary>POSIX's EPIPE.</summary>
    private const int BrokenPipe = 32;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            output.Write(buffer);
        }
        catch (IOException exception) when (exception.HResult == BrokenPipe)
        {
            throw new ClosedPipeException();
        }
        catch (Exception exception) when (Foundation.AtomicFile.IsWriteFailure(exception))
        {
            throw new GlmInputException(
                "unwritable-file",
                $"Standard output cannot be written: {exception.Message.TrimEnd('.')}.",
                cause: exception
            );
        }
    }

    public override void Flush() => output.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
