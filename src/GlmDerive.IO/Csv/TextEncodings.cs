using System.Text;
using System.Text.Unicode;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// Finds a text file's encoding. The parser reads UTF-8, and takes a cell that is not valid UTF-8 for Windows-1252.
/// </summary>
internal static class TextEncodings
{
    private static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static DataFile AsUtf8(DataFile file, byte[] head, ReadOptions options)
    {
        var name = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => "utf-32",
            [0xFF, 0xFE, ..] => "utf-16",
            [0xFE, 0xFF, ..] => "utf-16BE",
            _ when options.Encoding is not null => options.Encoding,
            [> 0, 0, > 0, 0, ..] => "utf-16",
            [0, > 0, 0, > 0, ..] => "utf-16BE",
            _ => null,
        };
        if (name is not null)
        {
            return file.ToUtf8(Named(name), options.CancellationToken);
        }

        var controls = 0;
        foreach (var value in head)
        {
            controls += value is < 9 or (> 13 and < 26) ? 1 : 0;
        }

        return controls <= 2 + (head.Length / 32) || (options.Delimiter is < ' ' and not '\t')
            ? file
            : throw new GlmInputException(
                "unknown-format",
                $"{file.Name} is not delimited text, an Excel workbook or Parquet. "
                    + $"Export it as one of those; if it is text, name its encoding with {OptionNames.Encoding}."
            );
    }

    /// <summary>
    /// Decodes into a buffer as long as the bytes, and sets <paramref name="guessed"/> if they are not UTF-8.
    /// </summary>
    public static int Decode(ReadOnlySpan<byte> bytes, Span<char> text, ref bool guessed)
    {
        if (
            Utf8.ToUtf16(bytes, text, out _, out var length, replaceInvalidSequences: false)
            == System.Buffers.OperationStatus.Done
        )
        {
            return length;
        }

        guessed = true;
        return Windows1252.GetChars(bytes, text);
    }

    public static GlmWarning Guessed(string file) =>
        new(
            "encoding",
            $"{file} is not UTF-8, and was read as Windows-1252. "
                + $"If its accents or letters look wrong, name its encoding with {OptionNames.Encoding}."
        );

    private static Encoding Named(string name)
    {
        var spelt = name.ToUpperInvariant() switch
        {
            "UTF8" or "UTF-8-SIG" or "UTF-8-BOM" => "utf-8",
            "UTF16" => "utf-16",
            "LATIN-1" => "latin1",
            ['C', 'P', '1', '2', '5', _] => $"windows-{name[2..]}",
            _ => name,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                    spelt,
                    EncoderFallback.ExceptionFallback,
                    DecoderFallback.ExceptionFallback
                ) ?? Encoding.GetEncoding(spelt, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            throw new GlmInputException(
                "invalid-option",
                $"There is no encoding {CellText.Quote(name)}. "
                    + $"Give {OptionNames.Encoding} a name such as utf-8, utf-16, windows-1250 or shift_jis.",
                cause: cause
            );
        }
    }
}
