using System.IO.Compression;
using System.Text;

namespace GlmDerive.IO.Tests.Reading;

public class FolderTests : DataFolder
{
    private string Parts => PathOf("parts");

    [Theory]
    [InlineData("_delta_log/00000000000000000000.json", "", "a Delta Lake table")]
    [InlineData("_delta_log/00000000000000000000.json", "data/year=2020", "a Delta Lake table")]
    [InlineData("data/_delta_log/00000000000000000000.json", "", "a Delta Lake table")]
    [InlineData("metadata/00001-5f.metadata.json", "", "an Iceberg table")]
    [InlineData("metadata/v2.gz.metadata.json", "data", "an Iceberg table")]
    [InlineData(".hoodie/hoodie.properties", "", "a Hudi table")]
    public void A_table_that_keeps_its_old_rows_is_refused_by_name(string log, string given, string format)
    {
        Write("x,y\n1,2\n", "parts/data/year=2020/0.csv");
        Write("{}", $"parts/{log}");

        Assert.Contains(format, RefusalOf(Path.Combine(Parts, given)), StringComparison.Ordinal);
    }

    [Fact]
    public void Parts_are_told_by_their_content_and_empty_ones_are_taken()
    {
        Write("x,y\n1,2\n", "parts/part-0.csv");
        Write("Y X\n4 3\n", "parts/part-1.txt");
        Write(Zipped("x,y\n5,6\n"), "parts/part-2");
        Write("", "parts/part-3.csv");
        Write("\n", "parts/part-4.csv");
        Write(Zipped(""), "parts/part-5.csv.gz");
        Write("Made by hand, in 2020", "parts/README.md");

        var table = TableFile.Read(Parts);

        Assert.Equal(("x=1|3|5 y=2|4|6", ""), (Show(table), Codes(table.Warnings)));
    }

    [Fact]
    public void Without_any_ending_the_parts_are_the_files_that_agree()
    {
        Write("a,b\n1,2\n", "parts/000000");
        Write("x,y\n1,2\n", "parts/data.0");
        Write("x,y\n3,4\n", "parts/data.1");

        var table = TableFile.Read(Parts);

        Assert.Equal(("x=1|3 y=2|4", "skipped-file"), (Show(table), Codes(table.Warnings)));
    }

    [Theory]
    [InlineData("codes.txt", "code,meaning\n1,low\n", "its columns are not those of the parts")]
    [InlineData("a.txt", "x,y\n1,2\n", "a copy of another part")]
    [InlineData("a.csv.bak", "x,y\n1,2\n", "a backup")]
    [InlineData("_b.csv", "x,y\n3,4\n", "an underscore")]
    [InlineData("b.orc", "ORC\0\0\0\0\0\0", "cannot be read as a table")]
    public void A_file_that_is_left_out_is_named(string name, string text, string reason)
    {
        Write("x,y\n1,2\n", "parts/a.csv");
        Write(text, $"parts/{name}");

        var table = TableFile.Read(Parts);

        Assert.Equal("x=1 y=2", Show(table));
        Assert.Matches($"'{name}' was left out, since .*{reason}", Assert.Single(table.Warnings).Message);
    }

    [Fact]
    public void A_folder_of_empty_parts_has_no_rows()
    {
        Write("", "parts/a.csv");

        Assert.StartsWith("The folder parts has no rows", RefusalOf(Parts), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(512)]
    [InlineData(100_000)]
    public void Zeros_after_gzip_are_passed_over_but_hide_no_cut(int zeros)
    {
        byte[] whole = [.. Zipped("x,y\n1,2\n"), .. Zipped("3,4\n")];
        var padding = new byte[zeros];

        Assert.Equal("x=1|3 y=2|4", Show(TableFile.Read(Write([.. whole, .. padding]))));
        Assert.Contains(
            "damaged",
            RefusalOf(Write([.. whole, .. padding, .. Zipped("5,6\n")])),
            StringComparison.Ordinal
        );
        Assert.All(
            Enumerable.Range(4, Zipped("3,4\n").Length - 4),
            cut =>
                Assert.Contains("damaged", RefusalOf(Write([.. whole[..^cut], .. padding])), StringComparison.Ordinal)
        );
    }

    private static byte[] Zipped(string text)
    {
        // The library writes nothing at all for no input, where gzip writes this member.
        if (text.Length == 0)
        {
            return Convert.FromHexString("1F8B080000000000000303000000000000000000");
        }

        var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return zipped.ToArray();
    }
}
