namespace GlmDerive.IO.Tests.Reading;

public class MissingValueTests : DataFolder
{
    [Fact]
    public void A_lone_dot_is_missing_among_numbers_and_text_however_many_there_are()
    {
        var table = TableFile.Read(Write("g,x,cost\n.,.,.\na,.,$2\nb,1,$3\n\" . \",.,.\n"));

        Assert.Equal("g:NA|a|b|NA x=NA|NA|1|NA cost=NA|2|3|NA", Show(table));
        Assert.Equal(["a", "b"], table["g"].Levels);
        Assert.Equal(
            "g:.|a|b|. x:.|.|1|. cost:.|2|3|.",
            Show(new Table(table.Columns.Select(column => column.KeepingDots())))
        );
    }

    [Fact]
    public void Dots_can_be_told_from_other_gaps_in_parts_and_arrays()
    {
        Write("g,x\na,NA\nNA,1\n", "parts/0.csv");
        Write("g,x\n.,.\nb,2\n", "parts/1.csv");

        var table = TableFile.Read(PathOf("parts"));

        Assert.Equal("g:a|NA|.|b x:NA|1|.|2", Show(new Table(table.Columns.Select(column => column.KeepingDots()))));
        Assert.Equal(
            "t:NA|a c:.|a",
            Show(new Table(Column.FromText("t", [".", "a"]), Column.FromCodes("c", new[] { 0, 1 }, [".", "a"])))
        );
    }

    [Theory]
    [InlineData("g,x,y\n?,?,?\na,-999,1\nb,2,-999.0\n-999,3,-9990\n", "g:NA|a|b|NA x=NA|NA|2|3 y=NA|1|NA|-9990")]
    [InlineData("x;y\n1,5;?\n-999,00;?\n2;$4\n3;?\n", "x=1.5|NA|2|3 y=NA|NA|4|NA")]
    [InlineData("x y\n? 1\n? 2\n? 3\n4 -999\n", "x=NA|NA|NA|4 y=1|2|3|NA")]
    [InlineData("?,y\n1,2\n?,3\n", "?=1|NA y=2|3")]
    public void Named_markers_are_missing_in_every_column(string text, string expected)
    {
        var (path, options) = (Write(text), new ReadOptions { Missing = ["?", "-999"] });
        var source = TableFile.Stream(path, options);

        var table = TableFile.Read(path, options);

        Assert.Equal((expected, ""), (Show(table), Codes(table.Warnings)));
        Assert.Equal(expected, Show(source.ReadBatches(source.ColumnNames).Single()));
    }

    [Fact]
    public void A_stray_text_suggests_the_option() =>
        Assert.Contains(
            "name it with ReadOptions.Missing",
            RefusalOf(Write("x,y\n1,2\n?,3\n4,5\n")),
            StringComparison.Ordinal
        );
}
