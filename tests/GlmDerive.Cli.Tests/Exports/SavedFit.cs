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

    public SavedFit(string name)
    {
        File.WriteAllText("awkward.csv", Awkward);
        string[] words = Fits[name];
        _ = Scratch.Run(["fit", .. words, "--save", "model.json"]).Text;
        string[] lines = File.ReadAllLines(words[0]);
        File.WriteAllLines("rows.csv", lines.Where((_, line) => line % ((lines.Length / 40) + 1) == 0));
        Rows = TableFile.Read("rows.csv");
        string[][] cells = Scratch.Run("predict model.json rows.csv --format csv --skip-unseen-levels").Cells;
        int width = cells[0].Length / 4;
        Expected = [.. cells.Skip(1).Select(row => row[..width].Select(Number).ToArray())];
    }

    public static TheoryData<string> Names => [.. Fits.Keys];

    public Table Rows { get; }

    /// <summary>For each row E[Y], or each level's probability.</summary>
    public double?[][] Expected { get; }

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
}
