using System.Data.Common;
using System.Globalization;
using System.Text.Json.Nodes;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>A model saved as model.json, with some rows and what <c>predict</c> gives for them.</summary>
internal sealed class SavedFit
{
    public const string Awkward = """"
        y,select,"it's ""x""",n,m,day
        1,o'clock,1.5,3,2,2020-01-05
        4,"a""b",2.5,7,2,2020-03-01
        2,--;,0.5,1,4,2020-02-11
        6,o'clock,3.5,5,2,2021-01-05
        3,"a""b",,9,4,2020-07-05
        0,--;,1.25,2,3,2020-01-25
        5,\é*/,2,8,5,2020-09-15
        2,\é*/,1,3,7,2020-12-31
        3,,1,3,7,2020-12-30
        7,--;,2.75,4,3,2020-04-25
        """";

    private static readonly Dictionary<string, string[]> Fits = new(
        (
            from folder in (string[])["structure", "analyst", "likelihood"]
            from file in Directory.GetFiles(Repository.PathOf($"tests/Data/{folder}"), "*.jsonl")
            from json in File.ReadLines(file).Select(line => JsonNode.Parse(line)!)
            let words = json["args"]!.AsArray().Select(word => (string)word!).ToArray()
            where json["exit"] is null && !words.Any(word => word.EndsWith(".family", StringComparison.Ordinal))
            select KeyValuePair.Create<string, string[]>(
                (string)json["name"]!,
                [$"{folder}/{Path.GetFileName(words[0])}", .. words[1..]]
            )
        ).DistinctBy(fit => fit.Key)
    )
    {
        ["awkward-names"] = ["awkward.csv", "--family", "poisson", "--formula", "y ~ select + `it's \"x\"` + I(n/m)"],
        ["dates"] =
        [
            "awkward.csv",
            "--family",
            "poisson",
            "--formula",
            "y ~ as.Date(day) + I(n %% m) + I(n %/% m > 1)",
        ],
        ["probit-spline"] = Line(
            "birthwt.csv --family binomial --link probit --formula 'low ~ ns(age, 3) * smoke + poly(lwt, 2)'"
        ),
        ["cut"] = Line(
            "birthwt.csv --family binomial --link cloglog --formula 'low ~ cut(age, 3) + factor(race):scale(lwt)'"
        ),
        ["separated"] = Line("endometrial.csv --family binomial --formula 'HG ~ NV + PI + EH'"),
        ["missing"] = Line("airquality.csv --family gamma --formula 'Ozone ~ Solar.R + round(Wind) + pmin(Temp, 80)'"),
        ["truncated"] = Line("articles.csv --family zero-truncated-poisson --link log --formula 'art ~ ment'"),
    };

    private SavedFit(string data)
    {
        string[] lines = File.ReadAllLines(data);
        File.WriteAllLines("rows.csv", lines.Where((_, line) => line % ((lines.Length / 40) + 1) == 0));
        Rows = TableFile.Read("rows.csv");
        string[][] cells = Scratch.Run("predict model.json rows.csv --format csv --skip-unseen-levels").Cells;
        int width = cells[0].Length / 4;

        // An export gives all of a row's probabilities or none.
        Expected =
        [
            .. cells
                .Skip(1)
                .Select(row => row.Take(width).Contains("") ? new double?[width] : [.. row[..width].Select(Number)]),
        ];
    }

    public static TheoryData<string> Names => [.. Fits.Keys];

    public Table Rows { get; }

    /// <summary>For each row E[Y], or each level's probability.</summary>
    public double?[][] Expected { get; }

    /// <summary>Fits and saves one of <see cref="Names"/>.</summary>
    public static SavedFit Named(string name)
    {
        File.WriteAllText("awkward.csv", Awkward);
        _ = Scratch.Run(["fit", .. Fits[name], "--save", "model.json"]).Text;
        return new(Fits[name][0]);
    }

    /// <summary>Of the model that is saved already.</summary>
    public static SavedFit Of(string data) => new(data);

    public void Agrees(IEnumerable<double?[]> scored)
    {
        double?[][] actual = [.. scored];
        Assert.Equal(Expected.Length, actual.Length);
        foreach ((double? expected, double? got) in Expected.Zip(actual).SelectMany(row => row.First.Zip(row.Second)))
        {
            Assert.Equal(expected is null, got is null);
            Close.To(expected ?? 0, got ?? 0, 1e-10, 1e-13);
        }
    }

    private static string[] Line(string line) => [.. Scratch.Words(line)];

    private static double? Number(string cell) => cell == "" ? null : double.Parse(cell, CultureInfo.InvariantCulture);

    public void AgreesIn(string dialect, DbConnection connection)
    {
        using (connection)
        {
            connection.Open();
            using DbCommand command = connection.CreateCommand();
            IReadOnlyList<Column> columns = Rows.Columns;
            var rows = Enumerable
                .Range(0, Rows.RowCount)
                .Select(row => $"({row}, {string.Join(", ", columns.Select(column => Literal(column, row)))})");
            command.CommandText = $"""
                CREATE TEMPORARY TABLE "order" (place integer, {string.Join(", ", columns.Select(Declared))});
                INSERT INTO "order" VALUES {string.Join(", ", rows)};
                """;
            command.ExecuteNonQuery();
            command.CommandText = Scratch.Run($"export model.json --to sql --dialect {dialect} --table order").Text;
            using DbDataReader reader = command.ExecuteReader();
            var scored = new double?[Rows.RowCount][];
            while (reader.Read())
            {
                scored[reader.GetInt32(0)] =
                [
                    .. Enumerable
                        .Range(columns.Count + 1, reader.FieldCount - columns.Count - 1)
                        .Select(i => reader.IsDBNull(i) ? (double?)null : reader.GetDouble(i)),
                ];
            }

            Assert.All(scored, row => Assert.Equal(Expected[0].Length, row.Length));
            Agrees(scored);
        }

        static string Declared(Column column) =>
            $"\"{column.Name.Replace("\"", "\"\"")}\" "
            + (
                column.IsText ? "text"
                : column.Numbers.ToArray().All(double.IsInteger) ? "bigint"
                : "double precision"
            );

        static string Literal(Column column, int row) =>
            column.GetText(row) is not { } text ? "NULL"
            : column.IsText ? $"'{text.Replace("'", "''")}'"
            : text;
    }
}
