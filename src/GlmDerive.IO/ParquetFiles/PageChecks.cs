using System.IO.Hashing;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Checks in a column chunk's pages what the managed library does not. A page's header is a struct in
/// Thrift's compact protocol.
/// </summary>
internal static class PageChecks
{
    private const int TypeField = 1,
        SizeField = 3,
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

    public static void VerifyChecksums(Stream file, Parquet.Meta.ColumnMetaData chunk)
    {
        var start = StartOf(chunk);
        using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
        for (file.Position = start; file.Position < start + chunk.TotalCompressedSize;)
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

    /// <summary>
    /// One codec's name stands for two formats. A bare block starts with its count of literals in the high four bits,
    /// and Hadoop's frame with the highest byte of a length.
    /// </summary>
    public static bool IsBareLz4(Stream file, Parquet.Meta.ColumnMetaData chunk)
    {
        using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
        file.Position = StartOf(chunk);

        // A version 2 page starts with levels that are not compressed.
        return ReadStruct(reader, 0)[TypeField] != (long)Parquet.Meta.PageType.DATA_PAGE_V2
            && reader.ReadByte() >> 4 > 0;
    }

    private static long StartOf(Parquet.Meta.ColumnMetaData chunk) =>
        chunk.DictionaryPageOffset is > 0 and var dictionary && dictionary < chunk.DataPageOffset
            ? dictionary
            : chunk.DataPageOffset;

    /// <summary>The struct's whole numbers, by their fields' numbers.</summary>
    private static Dictionary<int, long> ReadStruct(BinaryReader reader, int depth)
    {
        var numbers = new Dictionary<int, long>();
        for (int field = 0, mark; (mark = reader.ReadByte()) != 0;)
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
