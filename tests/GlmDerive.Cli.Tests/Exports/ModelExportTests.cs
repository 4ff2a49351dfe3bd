using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using DuckDB.NET.Data;
using GlmDerive.Compilation;
using GlmDerive.IO;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.Data.Sqlite;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>Exported code, run where it is meant to run, gives what <c>predict</c> gives.</summary>
[Collection(nameof(Scratch))]
public sealed partial class ModelExportTests(PostgresServer postgres) : IClassFixture<PostgresServer>, IDisposable
{
    /// <summary>They need a root or an integral, which SQL cannot compute.</summary>
    private static readonly string[] BeyondSql = ["channing-gompertz-entry"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => SavedFit.Names;

    public static TheoryData<string> SomeNames =>
        [
            "awkward-names",
            "dates",
            "probit-spline",
            "cut",
            "separated",
            "missing",
            "milk-smooth-random",
            "inflated-random",
            "votes-multinomial",
        ];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_class_and_its_SQL_give_the_predictions(string name)
    {
        var fit = SavedFit.Named(name);
        if (BeyondSql.Contains(name))
        {
            ClassAgrees(fit);
            Scratch.Run("export model.json --to sql --dialect sqlserver --table rows").IsRefused("SQL cannot express");
            return;
        }

        AllAgree(fit);
    }

    [TheoryNeeds("pg_ctl")]
    [MemberData(nameof(SomeNames))]
    public void PostgreSQL_gives_the_predictions(string name) =>
        SavedFit.Named(name).AgreesIn("postgresql", postgres.Connect());

    [Fact]
    public void A_class_names_an_unseen_level_and_allocates_nothing()
    {
        GlmFit fit = Glm.Fit(
            "Claims ~ Age + offset(log(Holders))",
            TableFile.Read("insurance.csv"),
            new PoissonFamily()
        );
        var predict = Compile(ModelCode.ToCSharp(fit, "Frequency"))
            .GetMethod("Predict")!
            .CreateDelegate<Func<string, double, double>>();
        Assert.Equal("age", Assert.ThrowsAny<ArgumentException>(() => predict("teen", 1)).ParamName);
        predict("a36up", 2);
        long before = GC.GetAllocatedBytesForCurrentThread();
        predict("a36up", 2);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData("", "--to csharp or --to sql")]
    [InlineData("--to sql --table t", "--dialect")]
    [InlineData("--to sql --dialect sqlite", "--table")]
    [InlineData("--to sql --dialect sqlite --table a..b", "no name of a table")]
    public void Incomplete_options_are_refused(string options, string mention)
    {
        _ = SavedFit.Named("cut");
        Scratch.Run("export model.json " + options).IsRefused(mention);
    }

    public void Dispose() => scratch.Dispose();

    [GeneratedRegex(@"[^\p{L}\d]")]
    private static partial Regex Punctuation();

    private static void ClassAgrees(SavedFit fit)
    {
        MethodInfo method = Compile(Scratch.Run("export model.json --to csharp").Text).GetMethod("TryPredict")!;
        fit.Agrees(Enumerable.Range(0, fit.Rows.RowCount).Select(row => Invoke(method, fit, row)));
    }

    private static void AllAgree(SavedFit fit)
    {
        ClassAgrees(fit);
        new TSql160Parser(initialQuotedIdentifiers: true).Parse(
            new StringReader(Scratch.Run("export model.json --to sql --dialect sqlserver --table dbo.rows").Text),
            out IList<ParseError> errors
        );
        Assert.Empty(errors.Select(error => error.Message));
        fit.AgreesIn("sqlite", new SqliteConnection("Data Source=:memory:"));
        fit.AgreesIn("duckdb", new DuckDBConnection("Data Source=:memory:"));
    }

    private static Type Compile(string source)
    {
        var compilation = CSharpCompilation.Create(
            "Exported",
            [CSharpSyntaxTree.ParseText(source, new(LanguageVersion.CSharp12, DocumentationMode.Diagnose))],
            ((string[])["System.Private.CoreLib", "System.Runtime", "System.Collections", "System.Memory"]).Select(
                name => MetadataReference.CreateFromFile(Assembly.Load(name).Location)
            ),
            new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release)
        );
        using var image = new MemoryStream();
        Assert.Empty(compilation.Emit(image).Diagnostics.Where(each => each.Severity >= DiagnosticSeverity.Warning));
        return Assembly.Load(image.ToArray()).GetExportedTypes().Single(type => !type.IsNested);
    }

    private static double?[] Invoke(MethodInfo method, SavedFit fit, int row)
    {
        object?[] arguments = [.. method.GetParameters().Select(parameter => parameter.IsOut ? null : Cell(parameter))];
        return (bool)method.Invoke(null, arguments)! is false ? new double?[fit.Expected[0].Length]
            : arguments[^1] is double mean ? [mean]
            : [.. arguments[^1]!.GetType().GetProperties().Select(level => (double?)level.GetValue(arguments[^1]))];

        object? Cell(ParameterInfo parameter)
        {
            Column column = fit.Rows.Columns.First(each =>
                Punctuation().Replace(each.Name, "").Equals(parameter.Name, StringComparison.OrdinalIgnoreCase)
            );
            return parameter.ParameterType == typeof(double) ? column.Numbers.Span[row]
                : parameter.ParameterType == typeof(string) ? column.GetText(row)
                : DateOnly.Parse(column.GetText(row)!, CultureInfo.InvariantCulture);
        }
    }
}
