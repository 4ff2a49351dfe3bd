namespace GlmDerive.IO.Tests.Reading;

public class WorkbookTests : DataFolder
{
    private const string Expected = "g:a|b|a x=1.234|2.345|3.456 y=1|2|4";
    private static readonly object?[][] Rows =
    [
        ["g", "x", "y"],
        ["a", 1.234, 1],
        ["b", 2.345, 2],
        ["a", 3.456, 4],
    ];

    [Fact]
    public void Titles_margins_gaps_and_totals_are_passed_over()
    {
        object?[][] dressed =
        [
            [],
            ["Claims"],
            [],
            .. Rows[..2],
            [],
            .. Rows[2..],
            ["Total", null, 7],
        ];

        var table = TableFile.Read(Book(new Xlsx.Sheet("Data", [.. dressed.Select(row => (object?[])[null, .. row])])));

        Assert.Equal((Expected, "header-row totals-row"), (Show(table), Codes(table.Warnings)));
        Assert.EndsWith("book.xlsx, sheet 'Data', row 7", table.Place(1), StringComparison.Ordinal);
    }

    [Fact]
    public void Typed_cells_and_numbers_typed_as_text_are_understood()
    {
        var day = new DateTime(2020, 1, 2);

        var table = TableFile.Read(
            Book(
                new Xlsx.Sheet(
                    "Data",
                    [
                        ["x", "b", "d", "t"],
                        [0.1 + 0.2, true, day, "a,\n\"b\""],
                        ["$1,200", false, null, "c"],
                        ["#N/A", true, day, "#N/A"],
                    ]
                )
            )
        );

        Assert.Equal(
            "x=0.30000000000000004|1200|NA b:TRUE|FALSE|TRUE d:2020-01-02|NA|2020-01-02 t:a, \"b\"|c|NA",
            Show(table)
        );
        Assert.Equal(["d"], table.Columns.Where(column => column.HasOwnDates).Select(column => column.Name));
    }

    [Fact]
    public void A_newer_error_among_text_is_refused_on_any_sheet() =>
        Assert.StartsWith(
            "book.xlsx, sheet 'Data', row 5: column 'g' holds the spreadsheet error '#SPILL!'",
            RefusalOf(
                Book(
                    new(
                        "Notes",
                        [
                            ["Read me"],
                        ]
                    ),
                    new("Data", [.. Rows, ["#SPILL!", 1, 1]])
                )
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_merged_cell_holds_for_each_of_its_rows() =>
        Assert.Equal(
            "g:a|a|b y=1|2|4",
            Show(
                TableFile.Read(
                    Book(
                        new Xlsx.Sheet(
                            "Data",
                            [
                                ["g", "y"],
                                ["a", 1],
                                [null, 2],
                                ["b", 4],
                            ],
                            Merged: "A2:A3"
                        )
                    )
                )
            )
        );

    [Theory]
    [InlineData("#DIV/0!", "is mostly numbers, but holds '#DIV/0!'")]
    [InlineData("#SPILL!", "is mostly numbers, but holds '#SPILL!'")]
    [InlineData("#CALC!", "is mostly numbers, but holds '#CALC!'")]
    [InlineData("2,5", "holds '2,5' as well as '1.234'")]
    public void An_error_or_a_slip_is_refused_with_its_row(string cell, string fault) =>
        Assert.StartsWith(
            $"book.xlsx, sheet 'Data', row 5: column 'x' {fault}",
            RefusalOf(Book(new Xlsx.Sheet("Data", [.. Rows, ["b", cell, 1]]))),
            StringComparison.Ordinal
        );

    [Fact]
    public void The_sheet_with_the_data_is_found_or_chosen()
    {
        var path = Book(
            new(
                "Notes",
                [
                    ["Read me"],
                ]
            ),
            new("Data", Rows),
            new(
                "Other",
                [
                    ["z"],
                    [5],
                ]
            )
        );

        Assert.Equal((Expected, "sheet"), (Show(TableFile.Read(path)), Codes(TableFile.Read(path).Warnings)));
        Assert.Equal("z=5", Show(TableFile.Read(path, new() { Sheet = "other" })));
        Assert.Equal("z=5", Show(TableFile.Read(path, new() { Sheet = "3" })));
        Assert.Equal(
            "book.xlsx has no sheet 'Claims'. Give ReadOptions.Sheet one of 'Notes', 'Data', 'Other'.",
            Refusal(() => TableFile.Read(path, new() { Sheet = "Claims" }))
        );
    }

    [Fact]
    public void A_damaged_workbook_is_refused() =>
        Assert.StartsWith(
            "book.xlsx cannot be read as an Excel workbook",
            RefusalOf(Write(Xlsx.Of(new Xlsx.Sheet("Data", Rows))[..300], "book.xlsx")),
            StringComparison.Ordinal
        );

    private string Book(params Xlsx.Sheet[] sheets) => Write(Xlsx.Of(sheets), "book.xlsx");
}
