using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace GlmDerive.IO.Tests.Reading;

public class CsvFormTests : DataFolder
{
    private const string Clean = "g,x,y\na,1.5,2\nb,20,4\na,3.25,7\n";
    private const string CleanTable = "g:a|b|a x=1.5|20|3.25 y=2|4|7";

    [Theory]
    [InlineData(Clean, "")]
    [InlineData("g;x;y\na;1.5;2\nb;20;4\na;3.25;7\n", "")]
    [InlineData("g;x;y\na;1,5;2\nb;20;4\na;3,25;7\n", "")]
    [InlineData("g\tx\ty\na\t1,5\t2\nb\t20\t4\na\t3,25\t7\n", "")]
    [InlineData("g|x|y\na|1.5|2\nb|20|4\na|3.25|7\n", "")]
    [InlineData("g  x     y\na  1.5   2\nb  20    4\na  3.25  7\n", "")]
    [InlineData("g,x,y\na,\"1,5\",2\nb,20,4\na,\"3,25\",7\n", "")]
    [InlineData("sep=;\r\ng;x;y\r\na;1,5;2\r\nb;20;4\r\na;3,25;7\r\n", "")]
    [InlineData("g,x,y\ra,1.5,2\r\nb,20,4\na,3.25,7", "")]
    [InlineData("\uFEFF\"g\",\"x\",\"y\"\n\"a\",\"1.5\",\"2\"\n\"b\",\"20\",\"4\"\n\"a\",\"3.25\",\"7\"\n", "")]
    [InlineData("g , x , y \n a\u00A0, 1.5, 2\n\"b \", 20 ,4\na, \"3.25\" ,7\n", "")]
    [InlineData("g,x,y,,\na,1.5,2,,\n\n  \n,,,,\nb,20,4,,\na,3.25,7,,\n,,,,\n\n\u001A", "")]
    [InlineData("\"\",g,x,y\n1,a,1.5,2\n2,b,20,4\n3,a,3.25,7\n", "")]
    [InlineData("g,x,y\na,15e-1,2.0\nb,２０,+4\na,3.25E0,7.\n", "")]
    [InlineData("\"g\" \"x\" \"y\"\n\"1\" \"a\" 1.5 2\n\"2\" \"b\" 20 4\n\"3\" \"a\" 3.25 7\n", "row-names")]
    [InlineData("Claims by region\n\n" + Clean, "header-row")]
    [InlineData("Claims, north, 2020\n" + Clean, "header-row")]
    [InlineData("Claims; all regions\n" + Clean, "header-row")]
    [InlineData("Report,,\nExported,2020-01-01,\n,,\n" + Clean, "header-row")]
    [InlineData("Details,Values,\n" + Clean, "header-row")]
    [InlineData("# one, two, three, four\n# five\n" + Clean, "")]
    [InlineData("g,x,y\n,(m2),(count)\na,1.5,2\nb,20,4\na,3.25,7\n", "units-row")]
    [InlineData("g,x,y\n,-,\na,1.5,2\nb,20,4\na,3.25,7\n", "units-row")]
    [InlineData(Clean + "Total,24.75,13\n", "totals-row")]
    [InlineData(Clean + "\nTOTAL:,,13\n", "totals-row")]
    [InlineData(Clean + "Total (n = 3),8.25,13\n", "totals-row")]
    [InlineData(Clean + ",24.75,13\n", "totals-row")]
    [InlineData(Clean + "All regions,24.75,13\n", "totals-row")]
    [InlineData(Clean + "Total,24.75,13\nAverage,8.25,4.33\n", "totals-row")]
    [InlineData(Clean + "Total,24.75,13\n\nFrom the ledger\n", "totals-row notes")]
    [InlineData(Clean + ",,\nFrom the ledger,,\n", "notes")]
    [InlineData(Clean + "Source: the ledger\n", "notes")]
    [InlineData("```csv\n" + Clean + "```\n", "header-row notes")]
    public void A_file_as_people_save_it_reads_as_the_clean_one(string text, string warnings)
    {
        var table = TableFile.Read(Write(text));

        Assert.Equal((CleanTable, warnings), (Show(table), Codes(table.Warnings)));
    }

    [Theory]
    [InlineData("x,y\n12%,\"$1,200\"\n12.3%,($35.50)\n-7%,\" $ -  \"\n", "x=0.12|0.123|-0.07 y=1200|-35.5|0", "")]
    [InlineData("x,y\n(35),\"1,234.5\"\n−4,\"12,34,567\"\n5,1'000\n", "x=-35|-4|5 y=1234.5|1234567|1000", "")]
    [InlineData("x;y\n1.234,5;1 234 €\n1.000;2,5 €\n", "x=1234.5|1000 y=1234|2.5", "")]
    [InlineData("x,y\n\"1,234\",1\n\"2,500\",2\n", "x=1234|2500 y=1|2", "thousands-separator")]
    [InlineData("x,y\n1.515.584,1\n151.081,2\n", "x=1515584|151081 y=1|2", "thousands-separator")]
    [InlineData("x,y\n120,1\n35-,2\n80,3\n", "x=120|-35|80 y=1|2|3", "trailing-minus")]
    [InlineData(
        "g;x\na;1.250,50-\nb;980,25- \nc;7,00\nTotal;2.223,75-\n",
        "g:a|b|c x=-1250.5|-980.25|7",
        "totals-row trailing-minus"
    )]
    [InlineData("x;y\n3,50- €;1\n4,25 €-;2\n", "x=-3.5|-4.25 y=1|2", "trailing-minus")]
    [InlineData("age,y\n0,1\n1-,2\n5-,3\n15-,4\n65+,5\n", "age:0|1-|5-|15-|65+ y=1|2|3|4|5", "")]
    [InlineData("bmi,y\n18.5-,1\n25-,2\n30-,3\n", "bmi:18.5-|25-|30- y=1|2|3", "")]
    [InlineData("x\n1,5\n2,25\n3\n", "x=1.5|2.25|3", "")]
    [InlineData("x\n1\n\n3\n", "x=1|NA|3", "")]
    [InlineData(
        "x,g\n1,a\n,\"\"\nNA,NA\nN/A,N/A\n#N/A,#N/A\nNaN,NaN\nNULL,NULL\n,b\n",
        "x=1|NA|NA|NA|NA|NA|NA g:a|NA|N/A|#N/A|NaN|NULL|b",
        "error-level"
    )]
    [InlineData("a,b\nTRUE,yes\nfalse,no\nTrue,yes\n", "a:TRUE|FALSE|TRUE b:yes|no|yes", "")]
    [InlineData("y,t\n1,\"a\r\nb\"\n2,\"c, \"\"d\"\"\"\n3,5\" pipe\n", "y=1|2|3 t:a b|c, \"d\"|5\" pipe", "")]
    [InlineData("a,a,b\n1,2,3\n4,5,6\n", "a=1|4 a.1=2|5 b=3|6", "duplicate-name")]
    [InlineData("region,2019,2020\na,1,2\nb,3,4\nc,5,5\n", "region:a|b|c 2019=1|3|5 2020=2|4|5", "")]
    [InlineData("cost, net;size, m\n1,5;2,5\n3,5;4,5\n", "cost, net=1.5|3.5 size, m=2.5|4.5", "")]
    [InlineData("name,x\na;b;c,1\nd;e;f,2\n", "name:a;b;c|d;e;f x=1|2", "")]
    [InlineData(
        "id,y\n12345678901234567891,1\n12345678901234567892,2\n",
        "id=12345678901234567891|12345678901234567892 y=1|2",
        ""
    )]
    [InlineData("dose,y\n1,1\n2,1\n3,2\n6,4\n", "dose=1|2|3|6 y=1|1|2|4", "")]
    [InlineData("dose,y\n1,1\n2,1\n3,2\n6,\n", "dose=1|2|3|6 y=1|1|2|NA", "")]
    [InlineData("id,y\nA,1\nB,2\nC,\n", "id:A|B|C y=1|2|NA", "")]
    [InlineData(
        "loss,x,y\nnone,2,11\npartial,4,3\ntotal,7,5\n",
        "loss:none|partial|total x=2|4|7 y=11|3|5",
        "totals-label"
    )]
    [InlineData(
        "g,y\na,1\na,2\na Total,3\nb,4\nb Total,4\nGrand Total,7\n",
        "g:a|a|a Total|b|b Total y=1|2|3|4|4",
        "subtotals totals-row"
    )]
    public void Cells_mean_what_their_writer_meant(string text, string expected, string warnings)
    {
        var table = TableFile.Read(Write(text));

        Assert.Equal((expected, warnings), (Show(table), Codes(table.Warnings)));
    }

    [Theory]
    [InlineData("", "data.csv is empty: it has no rows")]
    [InlineData("y,x\n", "data.csv has no rows")]
    [InlineData("y,x\n1,2\n\"3\n\",4\n5\n6,7\n", "data.csv, line 5 has 1 cell, but the header names 2")]
    [InlineData("y,x\n1,2\n3,4\n5,6\nabc", "data.csv, line 5 has 1 cell")]
    [InlineData("y,x\n1,2,5\n3,4\n6,7\n", "data.csv, line 2 has 3 cells")]
    [InlineData("y,x\n1,2\n3,\"ab\n2,c\n", "data.csv, line 3: a quote is never closed")]
    [InlineData("y,x\n1,\"ab\n2,c\n3,\"d\"\n4,e\n", "data.csv, line 2: the quote that opens cell 2")]
    [InlineData("y,x\n1,2\n\n3,12x\n4,5\n", "data.csv, line 4: column 'x' is mostly numbers, but holds '12x'")]
    [InlineData(
        "y,x,g\nunknown,unknown,a\n1,2,b\n3,4,a\n5,6,b\n",
        "data.csv, line 2: column 'y' is mostly numbers, but holds 'unknown'"
    )]
    [InlineData("y,x\n1,2\n3,#DIV/0!\n4,5\n", "data.csv, line 3: column 'x' is mostly numbers, but holds '#DIV/0!'")]
    [InlineData(
        "y,x\n1,2\n3,5-\n4,3\n",
        "data.csv, line 3: column 'x' holds '5-', which could be a negative number or an open band"
    )]
    [InlineData("y;x\n1;20,50\n3;5,-\n4;3,25\n", "data.csv, line 3: column 'x' is mostly numbers, but holds '5,-'")]
    [InlineData("y,x\n1,a\n3,#REF!\n4,b\n", "data.csv, line 3: column 'x' holds the spreadsheet error '#REF!'")]
    [InlineData(
        "y,x\n1,2.5\n3,#DIV/0!\n4,#DIV/0!\n",
        "data.csv, line 3: column 'x' holds the spreadsheet error '#DIV/0!'"
    )]
    [InlineData("y,x\n1,2\n3,-Inf\n4,5\n", "data.csv, line 3: column 'x' holds '-Inf', which is infinite")]
    [InlineData("y,x\n1,2\n3,1e999\n4,5\n", "data.csv, line 3: column 'x' holds 'Inf', which is infinite")]
    [InlineData("y,x\n1,12%\n3,15\n", "data.csv, line 3: column 'x' holds '15' as well as '12%'")]
    [InlineData("y,x\n1,$12\n3,€15\n", "data.csv, line 3: column 'x' holds '€15' as well as '$12'")]
    [InlineData("y,x\n1.5,1.234\n2,3.456\n3,\"2,5\"\n", "data.csv, line 4: column 'x' holds '2,5' as well as '1.234'")]
    [InlineData("\0\u0001\u0002\u0003\u0004\u0005\u0006", "data.csv is not delimited text")]
    public void A_fault_is_refused_with_its_line_column_and_value(string text, string message) =>
        Assert.StartsWith(message, RefusalOf(Write(text)), StringComparison.Ordinal);

    [Theory]
    [InlineData('.', "x=1.234|2.5 y=1|2")]
    [InlineData(',', "x=1234|2500 y=1|2")]
    public void An_ambiguous_mark_is_refused_until_the_option_settles_it(char mark, string expected)
    {
        var path = Write("x;y\n1.234;1\n2.500;2\n");

        Assert.Matches("line 2: column 'x' holds '1.234'.*ReadOptions.DecimalMark", RefusalOf(path));
        Assert.Equal(expected, Show(TableFile.Read(path, new() { DecimalMark = mark })));
    }

    [Fact]
    public void A_misjudged_header_or_delimiter_names_the_option_that_settles_it()
    {
        var titled = Write("Exported by,Ann\nDate,today\ny,x\n1,2\n3,4\n", "titled.csv");
        var colons = Write("y:x\n1:2\n3:4\n", "colons.csv");

        Assert.Contains("use ReadOptions.HeaderRow = 3", RefusalOf(titled, "y ~ x"), StringComparison.Ordinal);
        Assert.Equal("y=1|3 x=2|4", Show(TableFile.Read(titled, new() { HeaderRow = 3 })));
        Assert.Contains("use ReadOptions.Delimiter", RefusalOf(colons, "y ~ x"), StringComparison.Ordinal);
        Assert.Equal("y=1|3 x=2|4", Show(TableFile.Read(colons, new() { Delimiter = ':' })));
        Assert.Contains("no header", RefusalOf(Write("1,2\n3,4\n5,7\n"), "y ~ x"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8", true, null, "")]
    [InlineData("utf-16", true, null, "")]
    [InlineData("utf-16", false, null, "")]
    [InlineData("utf-16BE", true, null, "")]
    [InlineData("utf-16BE", false, null, "")]
    [InlineData("windows-1252", false, null, "encoding")]
    [InlineData("iso-8859-15", false, "iso-8859-15", "")]
    public void Encodings_are_found_or_named(string name, bool withMark, string? option, string warnings)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        var table = TableFile.Read(
            Write([.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("g,x\nZürich,€5\nNîmes,€7\n")]),
            new() { Encoding = option }
        );

        Assert.Equal(("g:Zürich|Nîmes x=5|7", warnings), (Show(table), Codes(table.Warnings)));
    }

    [Fact]
    public void A_name_matches_in_another_case_only_where_one_column_does()
    {
        var table = TableFile.Read(Write("AGE,Dose,DOSE\n1,2,3\n4,5,7\n"));

        Assert.Equal(("AGE", "DOSE"), (table["age"].Name, table["DOSE"].Name));
        Assert.StartsWith(
            "'dose' could be the column 'Dose' or 'DOSE'",
            Refusal(() => table["dose"]),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Only_the_columns_that_a_formula_uses_are_loaded_and_verbatim_ones_keep_their_spelling()
    {
        var source = TableFile.Open(Write("id,note,x,w,y\n007,a,1.50,1,2\n008,b,2,1,3\n"));

        Assert.Equal(
            "x=1.5|2 w=1|1 y=2|3",
            Show(source.ReadFor("y ~ . - id - note - w", new FitOptions { Weights = "w" }))
        );
        source.KeepVerbatim(["id", "x"]);
        Assert.Equal("id=007|008 x=1.50|2 y=2|3", Show(source.ReadFor("y ~ x")));
    }

    [Fact]
    public void Empty_rows_among_the_data_can_be_kept() =>
        Assert.Equal(
            "x=1|NA|3 y=2|NA|4",
            Show(TableFile.Read(Write("x,y\n1,2\n,\n\n3,4\n,\n"), new() { KeepEmptyRows = true }))
        );

    [Fact]
    public void New_rows_keep_a_level_that_alone_would_read_as_a_number_or_as_missing()
    {
        var encoding = Designs
            .Design.Learn("~ g", TableFile.Read(Write("g\n12%\nNULL\nlow\nhigh\n")), new([], null), default)
            .Encoding;

        var batch = encoding
            .Apply(TableFile.Stream(Write("g\nNULL\n12%\n", "new.csv")), [], withResponse: false)
            .Batches(default)
            .Single();

        using var reader = batch.OpenReader();
        Assert.Equal([3, 0], reader.Read(0, 2).Codes[0].ToArray());
    }

    [Fact]
    public void Gzip_is_read_from_a_file_or_a_stream_and_refused_when_cut_short()
    {
        var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Clean));
        }

        Assert.Equal(CleanTable, Show(TableFile.Read(Write(zipped.ToArray(), "data.csv.gz"))));
        Assert.Equal(CleanTable, Show(TableFile.Read(new MemoryStream(zipped.ToArray()), "the upload")));
        Assert.StartsWith(
            "data.csv is a damaged or truncated gzip",
            RefusalOf(Write(zipped.ToArray()[..^10])),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_locale_changes_nothing(string culture)
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            var design = Designs.Design.Learn(
                "~ id + cut(x, c(-2.5, 0, 1500.5))",
                TableFile.Read(Write("ID,x\nz,-1.5\nä,\"1,200.5\"\nI,2\n")),
                new([], null),
                default
            );

            Assert.Equal(
                ["(Intercept)", "idz", "idä", "cut(x, c(-2.5, 0, 1500.5))(0,1.5e+03]"],
                design.Layout.ColumnNames
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        var identifiers = "id,y\n" + string.Concat(Enumerable.Range(0, 250_000).Select(i => $"P{i},{i % 3}\n"));

        Assert.StartsWith(
            "data.csv, line 3: cell 2 is longer than the limit of 1 MB",
            RefusalOf(Write($"y,t\n1,a\n2,{new string('x', 1_100_000)}\n3,b\n")),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "data.csv has more than the limit of 20,000 columns",
            RefusalOf(Write(string.Join(',', Enumerable.Range(0, 20_001).Select(i => $"x{i}")) + "\n")),
            StringComparison.Ordinal
        );
        Assert.Matches("'id'.*identifier", RefusalOf(Write(identifiers), "y ~ id"));
        Assert.StartsWith("There is no file", RefusalOf(PathOf("absent.csv")), StringComparison.Ordinal);
    }
}
