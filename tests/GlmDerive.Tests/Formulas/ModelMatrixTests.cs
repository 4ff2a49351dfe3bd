using System.Globalization;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Formulas;

/// <summary>Expected values are R 4.5's, from Reference/make.R.</summary>
public class ModelMatrixTests
{
    private static readonly Table Rows = TableFile.Read(Reference("rows.csv"));
    private static readonly Table NewRows = TableFile.Read(Reference("new-rows.csv"));
    private static readonly Dictionary<string, string[]> Expected = File.ReadLines(Reference("expected.tsv"))
        .Select(line => line.Split('\t'))
        .DistinctBy(cells => cells[0])
        .ToDictionary(cells => cells[0]);

    public static TheoryData<string> Formulas => [.. Expected.Keys];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void The_design_is_Rs_and_its_saved_encoding_codes_new_rows_as_R_does(string formula)
    {
        var design = DesignMatrix.Learn(formula, Rows);

        Assert.Equal(Expected[formula][3..], design.Layout.ColumnNames);
        Close.To(Number(Expected[formula][1]), Checksum(DesignMatrix.Rows(design)), 0, 1e-10);
        Close.To(
            Number(Expected[formula][2]),
            Checksum(DesignMatrix.Rows(DesignMatrix.SavedAndRead(design.Encoding), NewRows)),
            0,
            1e-10,
            "the checksum of new rows"
        );
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void The_tree_alone_gives_the_design(string formula)
    {
        var encoding = DesignMatrix.Learn(formula, Rows).Encoding;
        using var saved = DesignMatrix.Saved(encoding);
        var tree =
            encoding.FormatVersion == 1 ? encoding.Tree : TreeInterpreter.Read(saved.RootElement.GetProperty("tree"));

        var interpreted = Enumerable
            .Range(0, NewRows.RowCount)
            .Select(row => new TreeInterpreter(NewRows, row).Part(tree.Operands[0]))
            .OfType<double[]>();

        Assert.Equal(
            DesignMatrix.Rows(encoding, NewRows).SelectMany(row => row[..^1]),
            interpreted.SelectMany(row => row),
            (a, b) => Math.Abs(a - b) <= 1e-11 * (1 + Math.Abs(a))
        );
    }

    private static string Reference(string file) =>
        Repository.PathOf("tests/GlmDerive.Tests/Formulas/Reference/" + file);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Checksum(List<double[]> rows) =>
        rows.SelectMany((row, i) => row.Select((x, j) => Math.Asinh(x) * Math.Sin(i + 1 + (1.7 * (j + 1) * (j + 1)))))
            .Sum();
}
