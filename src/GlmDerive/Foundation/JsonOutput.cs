using System.Buffers;
using System.Text;
using System.Text.Json;

namespace GlmDerive.Foundation;

/// <summary>One JSON object, passed on to a text writer in pieces so that it may be of any length.</summary>
internal sealed class JsonOutput : IBufferWriter<byte>
{
    private readonly TextWriter output;
    private byte[] buffer = new byte[1 << 14];

    private JsonOutput(TextWriter output) => this.output = output;

    /// <param name="output">Takes the text.</param>
    /// <param name="writeMembers">Writes what stands between the braces.</param>
    public static void Write(TextWriter output, Action<Utf8JsonWriter> writeMembers)
    {
        // Not disposed on a failure, which would write again to an output that has just failed.
        var json = new Utf8JsonWriter(new JsonOutput(output), JsonFigures.Options);
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
        json.Dispose();
        output.WriteLine();
    }

    // The writer hands over whole tokens, so no character is cut in two.
    public void Advance(int count) => output.Write(Encoding.UTF8.GetString(buffer, 0, count));

    public Memory<byte> GetMemory(int sizeHint = 0) => sizeHint <= buffer.Length ? buffer : buffer = new byte[sizeHint];

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
