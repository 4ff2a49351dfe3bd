using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace GlmDerive.Estimation.Input;

/// <summary>Presents a design matrix as a table and a formula, without copying a dense one.</summary>
internal static class MatrixData
{
    public const string Weights = "weights";

    public static (string Formula, Table Table) ToTable(
        Matrix<double> x,
        Vector<double> y,
        Vector<double>? weights,
        Vector<double>? offset
    )
    {
        double[] entries = x.AsColumnMajorArray() ?? x.ToColumnMajorArray();
        int rows = x.RowCount;
        bool hasIntercept = x.ColumnCount > 0 && !entries.AsSpan(0, rows).ContainsAnyExcept(1);
        List<Column> columns = [Named("y", y, rows)];
        List<string> terms = [hasIntercept ? "1" : "0"];
        for (int j = hasIntercept ? 1 : 0; j < x.ColumnCount; j++)
        {
            terms.Add(Invariant($"x{(hasIntercept ? j : j + 1)}"));
            columns.Add(Column.FromNumbers(terms[^1], entries.AsMemory(j * rows, rows)));
        }

        if (weights is not null)
        {
            columns.Add(Named(Weights, weights, rows));
        }

        if (offset is not null)
        {
            columns.Add(Named("offset", offset, rows));
            terms.Add("offset(offset)");
        }

        return ("y ~ " + string.Join(" + ", terms), new Table([.. columns]));
    }

    private static Column Named(string name, Vector<double> values, int rows) =>
        values.Count == rows
            ? Column.FromNumbers(name, values.AsArray() ?? values.ToArray())
            : throw new GlmInputException(
                "invalid-matrix",
                Invariant($"x has {rows} rows, but {name} has {values.Count} values.")
            );
}
