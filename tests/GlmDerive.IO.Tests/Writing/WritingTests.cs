using GlmDerive.Foundation;

namespace GlmDerive.IO.Tests.Writing;

public class WritingTests : DataFolder
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1+1", "\"'\t=1+1\"")]
    [InlineData("=T(\"a\")", "\"'=T(\"\"a\"\")\"")]
    [InlineData("-5", "-5")]
    [InlineData("+1.5e-3", "+1.5e-3")]
    [InlineData("-12%", "-12%")]
    [InlineData("-", "-")]
    [InlineData("a=b", "a=b")]
    [InlineData("a;=1+1", "\"a;=1+1\"")]
    [InlineData("007", "007")]
    [InlineData(null, "\"\"")]
    public void Only_a_cell_that_would_run_gets_an_apostrophe_and_a_warning(string? cell, string written)
    {
        var text = new StringWriter();
        var csv = new CsvWriter(text);

        csv.Write(cell);
        csv.EndRow();

        Assert.Equal(written + "\n", text.ToString());
        Assert.Equal(written.Contains('\'', StringComparison.Ordinal) ? "formula-cells" : null, csv.Warning?.Code);
    }

    [Fact]
    public void Numbers_are_written_with_every_digit()
    {
        var text = new StringWriter();
        var csv = new CsvWriter(text);

        Array.ForEach<double?>([0.1 + 0.2, -1e-300, null, double.NaN, double.NegativeInfinity], csv.Write);

        Assert.Equal("0.30000000000000004,-1E-300,,,-Inf", text.ToString());
    }

    [Fact]
    public void A_write_that_fails_or_is_interrupted_leaves_the_old_file_and_nothing_else()
    {
        var path = Write("old");
        using var interruption = new CancellationTokenSource();

        var full = Assert.Throws<GlmInputException>(() =>
            AtomicFile.WriteText(
                path,
                writer =>
                {
                    writer.Write(new string('x', 200_000));
                    throw new IOException("No space left on device.");
                }
            )
        );
        Assert.Throws<OperationCanceledException>(() =>
            AtomicFile.WriteText(path, _ => interruption.Cancel(), interruption.Token)
        );

        Assert.Equal($"Cannot write {path}. No space left on device.", full.Message);
        Assert.Equal([path], Directory.GetFiles(Folder));
        Assert.Equal("old", File.ReadAllText(path));
        AtomicFile.WriteText(path, writer => writer.WriteLine("new"));
        Assert.Equal("new\n"u8, File.ReadAllBytes(path));
    }

    [Fact]
    public void A_folder_that_is_absent_is_named()
    {
        var path = PathOf(Path.Combine("absent", "out.csv"));

        Assert.Equal(
            $"Cannot write {path}. Its folder does not exist.",
            Assert.Throws<GlmInputException>(() => AtomicFile.WriteText(path, _ => { })).Message
        );
    }
}
