using System.IO.Hashing;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Verifies the checksums of a column chunk's pages, which the managed library ignores. A page's header is a struct in
/// Thrift's compact protocol.
/// </summary>
internal static class PageChecksums
{
    private const int SizeField = 3,
        ChecksumField = 4;

    /// <summary>A header holds a page's header, which holds its statistics.</summary>
    private const int MostDepth = 8;

    private enum ThriftType
    {
        True = 1,
        False = 2,
        Int16 = 4,
        Int32 = 5,
        Int64 = 6,
        Binary = 8,
        Struct = 12,
    }

    public static void Verify(Stream file, Parquet.Meta.ColumnMetaData chunk)
    {
        var start =
            chunk.DictionaryPageOffset is > 0 and var dictionary && dictionary < chunk.DataPageOffset
                ? dictionary
                : chunk.DataPageOffset;
        using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
        for (file.Position = start; file.Position < start + chunk.TotalCompressedSize; )
        {
            var header = ReadStruct(reader, 0);

            // Writers give every page a checksum, or none.
            if (!header.TryGetValue(ChecksumField, out var checksum))
            {
                return;
            }

            if (
                Crc32.HashToUInt32(reader.ReadBytes((int)Math.Min(header[SizeField], file.Length)))
                != unchecked((uint)checksum)
            )
            {
                throw new InvalidDataException("A page does not match its checksum.");
            }
        }
    }

    /// <summary>The struct's whole numbers, by their fields' numbers.</summary>
    private static Dictionary<int, long> ReadStruct(BinaryReader reader, int depth)
    {
        var numbers = new Dictionary<int, long>();
        for (int field = 0, mark; (mark = reader.ReadByte()) != 0; )
        {
            field = mark >> 4 is > 0 and var step ? field + step : (int)ReadZigZag(reader);
            switch ((ThriftType)(mark & 0xF))
            {
                case ThriftType.True or ThriftType.False:
                    break;
                case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                    numbers[field] = ReadZigZag(reader);
                    break;
                case ThriftType.Binary:
                    reader.BaseStream.Seek((uint)reader.Read7BitEncodedInt(), SeekOrigin.Current);
                    break;
                case ThriftType.Struct when depth < MostDepth:
                    _ = ReadStruct(reader, depth + 1);
                    break;
                default:
                    throw new InvalidDataException("A page's header cannot be read.");
            }
        }

        return numbers;
    }

    private static long ReadZigZag(BinaryReader reader)
    {
        var coded = reader.Read7BitEncodedInt64();
        return (coded >>> 1) ^ -(coded & 1);
    }
}
