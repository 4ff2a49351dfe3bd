using Microsoft.Data.Sqlite;

namespace GlmDerive.IO.Tests.Reading;

public class TableTests : DataFolder
{
    [Fact]
    public void Arrays_are_wrapped_and_not_copied()
    {
        double[] numbers = [1, 2, double.NaN];
        int[] codes = [1, 0, -1];
        var table = new Table(Column.FromNumbers("x", numbers), Column.FromCodes("g", codes, ["b", "a"]));

        (numbers[0], codes[0]) = (9, 0);

        Assert.Equal("x=9|2|NA g:b|b|NA", Show(table));
    }

    [Fact]
    public void Columns_that_do_not_make_a_table_are_refused()
    {
        Assert.StartsWith(
            "Column 'g' has 1 rows, but 'x' has 2",
            Refusal(() => new Table(Column.FromNumbers("x", new double[2]), Column.FromText("g", ["a"]))),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "Two columns of the table are named 'g'",
            Refusal(() => new Table(Column.FromText("g", ["a"]), Column.FromText("g", ["a"]))),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "row 2: column 'g' has the code 2",
            Refusal(() => Column.FromCodes("g", new[] { 0, 2 }, ["a", "b"])),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Records_give_a_column_for_each_member_that_a_cell_can_hold()
    {
        Visit[] visits =
        [
            new(34, 0.1m, " north ", true, DayOfWeek.Monday, new DateOnly(2020, 1, 2), [1]),
            new(null, 2, null, false, DayOfWeek.Friday, default, []),
        ];

        Assert.Equal(
            "Age=34|NA Cost=0.1|2 Region:north|NA Smoker:TRUE|FALSE Day:Monday|Friday Date:2020-01-02|0001-01-01",
            Show(Table.FromRecords(visits))
        );
        Assert.Equal("x=1|2 y=1|4", Show(Table.FromRecords(Enumerable.Range(1, 2).Select(x => new { x, y = x * x }))));
        Assert.Contains(
            "is a collection",
            Refusal(() => Table.FromRecords([new Dictionary<string, double>()])),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "Double has no public property",
            Refusal(() => Table.FromRecords([1.0])),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_query_on_SQLite_gives_a_table_whatever_types_its_cells_have()
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = """
            CREATE TABLE visits (id INTEGER, region TEXT, zip TEXT, cost REAL, loose, slip);
            INSERT INTO visits VALUES (9007199254740993, 'north', '01', NULL, 1, 1), (2, NULL, '02', 2.5, '2.5', 2), (3, 'south', '01', 4, '', '12x');
            SELECT * FROM visits;
            """;
        using var reader = command.ExecuteReader();

        var table = Table.FromReader(reader);

        Assert.Equal(
            "id=9007199254740993|2|3 region:north|NA|south zip:01|02|01 cost=NA|2.5|4 loose=1|2.5|NA slip:1|2|12x",
            Show(table)
        );
        Assert.Equal(3.25, Glm.Fit("cost ~ 1", table, new NormalFamily()).Coefficients[0].Estimate!.Value, 1e-12);
        Assert.StartsWith(
            "row 3: column 'slip' is mostly numbers, but holds '12x'",
            Refusal(() => Glm.Fit("id ~ slip", table, new NormalFamily())),
            StringComparison.Ordinal
        );
    }

    private sealed record Visit(
        int? Age,
        decimal Cost,
        string? Region,
        bool Smoker,
        DayOfWeek Day,
        DateOnly Date,
        int[] Others
    );
}
