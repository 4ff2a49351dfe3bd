using System.Data.Common;
using System.Reflection;
using DuckDB.NET.Data;
using GlmDerive.Compilation;
using GlmDerive.IO;
using GlmDerive.Testing;
using Microsoft.Data.Sqlite;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>Rows that are unlike those of the fit, and what a caller of exported code sees.</summary>
public sealed partial class ModelExportTests
{
    private static readonly string[] Cities = ["New York", "Paris", "Z\u00FCrich"];

    /// <summary>Each is one of the cities, in turn, to a fit.</summary>
    private static readonly string[] Untidy =
    [
        "New   York",
        "Paris\t",
        "Zu\u0308rich",
        " New\u00A0\r\nYork ",
        "\nParis",
        "Z\u00FCrich ",
    ];

    /// <summary>These need a dialect that has regular expressions.</summary>
    private static readonly string[] Invisible = ["New\u2003\u200B York", "\uFEFFPa\u00ADris", "Z\u00FCrich\u0007"];

    [Theory]
    [InlineData("y ~ x + (1 | a:b)")]
    [InlineData("y ~ x + (1 | a/b)")]
    [InlineData("y ~ x + (1 | a:b:c)")]
    [InlineData("y ~ x | a:b")]
    [InlineData("y ~ x + interaction(a, b)")]
    public void An_unseen_combination_gets_no_other_groups_effect(string formula)
    {
        // With the separators inside levels, "p:q" and "r" have the label of "p" and "q:r".
        string[] first = ["p", "p:q", "s"],
            second = ["r", "q:r", "t"];
        var cells = first.SelectMany(_ => second, (a, b) => $"{a},{b}").Except(["p:q,r", "s,t"]).ToArray();
        var rows = Enumerable.Range(0, 70).Select(i => $"{(i % 7 * 3) + (i % 3)},{i % 4},{cells[i % 7]},{i % 2}");
        File.WriteAllLines("groups.csv", ["y,x,a,b,c", .. rows]);
        File.WriteAllLines(
            "new.csv",
            [
                "x,a,b,c",
                .. first.Append("new").SelectMany(_ => second.Append("new"), (a, b) => $"1,{a},{b},1"),
                "1,,r,1",
            ]
        );
        _ = Scratch
            .Run(["fit", "groups.csv", "--family", "poisson", "--formula", formula, "--save", "model.json"])
            .Text;
        AllAgree(SavedFit.Of("new.csv"));
    }

    [Fact]
    public void Combinations_that_read_as_one_number_are_different_levels()
    {
        File.WriteAllLines("cells.csv", ["y,a,b", "1,1,1", "2,1,1", "5,2,10", "6,2,10"]);
        File.WriteAllLines("new.csv", ["a,b", "1,1", "1,10"]);
        _ = Scratch.Run("fit cells.csv --family poisson --formula 'y ~ interaction(a, b)' --save model.json").Text;
        var fit = SavedFit.Of("new.csv");
        Assert.Null(fit.Expected[1][0]);
        AllAgree(fit);
    }

    [Fact]
    public void Nested_groups_take_room_by_the_combinations_that_occur()
    {
        const int Schools = 100,
            Classes = 500,
            MostCharactersForClass = 200;
        int[] rows = [.. Enumerable.Range(0, 4 * Classes)];
        var data = new Table(
            Column.FromNumbers(
                "y",
                Array.ConvertAll(rows, i => (double)((i % Schools % 7) + (i % Classes % 11) + (i % 3)))
            ),
            Column.FromText("s", rows.Select(i => $"s{i % Schools}")),
            Column.FromText("c", rows.Select(i => $"c{i % Classes}"))
        );
        GlmFit fit = Glm.Fit("y ~ (1 | s/c)", data, new NormalFamily());
        Assert.InRange(ModelCode.ToSql(fit, SqlDialect.Sqlite, "t").Length, 0, MostCharactersForClass * Classes);
        Assert.InRange(ModelCode.ToCSharp(fit, "Nested").Length, 0, MostCharactersForClass * Classes);
    }

    [Fact]
    public void SQL_cleans_text_as_the_fit_did()
    {
        CleansIn(SqlDialect.Sqlite, new SqliteConnection("Data Source=:memory:"), Untidy);
        CleansIn(SqlDialect.DuckDb, new DuckDBConnection("Data Source=:memory:"), [.. Untidy, .. Invisible]);
    }

    [Needs("pg_ctl")]
    public void PostgreSQL_cleans_text_as_the_fit_did() =>
        CleansIn(SqlDialect.PostgreSql, postgres.Connect(), [.. Untidy, .. Invisible]);

    [Theory]
    [InlineData("family", "zi", "art ~ ment; zi ~ 1")]
    [InlineData("family", "hurdle", "art ~ ment; hurdle ~ 1")]
    [InlineData("distribution", "zi", "art ~ ment; hurdle ~ 1")]
    public void A_parameter_may_have_the_name_of_the_zeros(string kind, string name, string formula)
    {
        File.WriteAllText(
            "Count.family",
            $"""
            {kind} Count
            response y in integers [0, inf)
            parameter {name} in (0, inf)
            pmf {name}^y * exp(-{name}) / y!
            """
        );
        string data = Repository.PathOf("tests/Data/likelihood/articles.csv");
        _ = Scratch.Run(["fit", data, "--family", "Count.family", "--formula", formula, "--save", "model.json"]).Text;
        ClassAgrees(SavedFit.Of(data));
    }

    [Fact]
    public void A_part_that_models_a_parameter_called_zi_adds_no_zeros()
    {
        File.WriteAllText(
            "Spread.family",
            """
            distribution Spread
            response y in (-inf, inf)
            parameter m in (-inf, inf)
            parameter zi in (0, inf)
            pdf exp(-(y - m)^2/(2*zi)) / sqrt(2*pi*zi)
            """
        );
        _ = Scratch
            .Run("fit trees.csv --family Spread.family --formula 'Volume ~ Girth; zi ~ Height' --save model.json")
            .Text;
        ClassAgrees(SavedFit.Of("trees.csv"));
    }

    [Theory]
    [InlineData("Claims ~ Age + offset(log(Holders)) | Group")]
    [InlineData("Claims ~ Age + offset(log(Holders)) + (1 | Group)")]
    [InlineData("Claims ~ Age + offset(exposure) + Group")]
    public void Arguments_are_in_the_formulas_order(string formula)
    {
        var options = new FitOptions { Definitions = ["exposure = log(Holders)"] };
        GlmFit fit = Glm.Fit(formula, TableFile.Read("insurance.csv"), new PoissonFamily(), options);
        Type model = Compile(ModelCode.ToCSharp(fit, "Frequency", @namespace: "Pricing"));
        Assert.Equal("Pricing.FrequencyModel", model.FullName);
        Assert.Equal(
            ["age", "holders", "group"],
            model.GetMethod("Predict")!.GetParameters().Select(each => each.Name)
        );
    }

    [Theory]
    [InlineData(30, 70, "girth", "'Girth' is missing or lies outside the intervals")]
    [InlineData(10, 0, "height", "A term of 'Height' is undefined or infinite")]
    public void A_class_names_the_argument_at_fault(double girth, double height, string argument, string fault)
    {
        GlmFit fit = Glm.Fit(
            "Volume ~ cut(Girth, c(5, 12, 25)) + log(Height)",
            TableFile.Read("trees.csv"),
            new NormalFamily()
        );
        MethodInfo method = Compile(ModelCode.ToCSharp(fit, "Volume")).GetMethod("Predict")!;
        var refusal = Assert.ThrowsAny<ArgumentException>(() =>
            method.CreateDelegate<Func<double, double, double>>()(girth, height)
        );
        Assert.Equal(argument, refusal.ParamName);
        Assert.StartsWith(fault, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_dialect_is_written_unless_the_work_is_cancelled()
    {
        GlmFit fit = Glm.Fit("Volume ~ Girth", TableFile.Read("trees.csv"), new GammaFamily());
        Assert.Distinct(Enum.GetValues<SqlDialect>().Select(dialect => ModelCode.ToSql(fit, dialect, "t")));
        Assert.Throws<ArgumentOutOfRangeException>(() => ModelCode.ToSql(fit, (SqlDialect)9, "t"));
        Assert.ThrowsAny<OperationCanceledException>(() => ModelCode.ToSql(fit, SqlDialect.Spark, "t", new(true)));
        Assert.ThrowsAny<OperationCanceledException>(() => ModelCode.ToCSharp(fit, "Volume", null, new(true)));
    }

    /// <summary>The model is saturated, so each city's prediction is its mean, which is its place from 1.</summary>
    private static void CleansIn(SqlDialect dialect, DbConnection connection, string[] texts)
    {
        var data = new Table(Column.FromNumbers("y", new[] { 1.0, 2, 3 }), Column.FromText("city", Cities));
        GlmFit fit = Glm.Fit("y ~ city", data, new PoissonFamily());
        using (connection)
        {
            connection.Open();
            using DbCommand command = connection.CreateCommand();
            command.CommandText = $"""
                CREATE TEMPORARY TABLE cities (place integer, city text);
                INSERT INTO cities VALUES {string.Join(", ", texts.Select((text, i) => $"({i}, '{text}')"))};
                """;
            command.ExecuteNonQuery();
            command.CommandText = ModelCode.ToSql(fit, dialect, "cities");
            using DbDataReader reader = command.ExecuteReader();
            Assert.All(texts, _ =>
            {
                Assert.True(reader.Read());
                Close.To((reader.GetInt32(0) % Cities.Length) + 1, reader.GetDouble(2), 1e-7);
            });
        }
    }
}
