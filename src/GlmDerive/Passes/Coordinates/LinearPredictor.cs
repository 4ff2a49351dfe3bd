using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Coordinates;

/// <summary>Computes one predictor's η for blocks of rows at one position. Threads share it.</summary>
internal sealed class LinearPredictor
{
    private readonly double[] position;

    /// <summary>The origin's coefficients; null if all are 0.</summary>
    private readonly double[]? origin;

    private readonly bool withOffset;

    /// <summary>The dense columns that are not the intercept's, and whose coordinates are not 0.</summary>
    private readonly DenseColumn[] active;

    /// <summary>For each group of coded columns, the coordinate's value for each code; null where all are 0.</summary>
    private readonly double[]?[] byCode;

    private LinearPredictor(PredictorColumns columns, double[] position, double[]? origin, bool withOffset)
    {
        (Columns, this.position, this.origin, this.withOffset) = (columns, position, origin, withOffset);
        active = Array.FindAll(columns.Map.Dense, column =>
            column.Slot != ColumnMap.Ones && position[column.Coordinate] != 0
        );
        byCode = Array.ConvertAll(columns.Map.Coded, coded =>
        {
            double[] table = Array.ConvertAll(coded.CoordinateOfCode, coordinate =>
                coordinate == PredictorColumns.Absent ? 0 : position[coordinate]
            );
            return table.AsSpan().ContainsAnyExcept(0) ? table : null;
        });
    }

    public PredictorColumns Columns { get; }

    /// <summary>Each of a model's predictors, with its offset.</summary>
    public static LinearPredictor[] At(Parametrisation parametrisation, double[] position)
    {
        var predictors = new LinearPredictor[parametrisation.Predictors.Length];
        for (int k = 0; k < predictors.Length; k++)
        {
            ReadOnlySpan<double> origin = parametrisation.Origin.AsSpan(parametrisation.ColumnsOf(k));
            predictors[k] = new(
                parametrisation.Predictors[k],
                position[parametrisation.CoordinatesOf(k)],
                origin.ContainsAnyExcept(0) ? [.. origin] : null,
                withOffset: true
            );
        }

        return predictors;
    }

    /// <summary>The change in η along a direction of one predictor's coordinates.</summary>
    public static LinearPredictor Along(PredictorColumns columns, double[] direction) =>
        new(columns, direction, null, withOffset: false);

    /// <summary>Sets η, plus a constant.</summary>
    public void Fill(BlockColumns block, Span<double> eta, double constant = 0)
    {
        ReadOnlySpan<DenseColumn> dense = active;
        bool hasOnes = block.Map.Dense is [{ Slot: ColumnMap.Ones }, ..];
        eta.Fill(hasOnes ? constant + position[0] : constant);
        if (origin is not null)
        {
            AddOrigin(origin, block.Design, eta);
        }

        if (withOffset && Columns.Layout.Part != PredictorLayout.ConstantPart && !block.Design.Offset.IsEmpty)
        {
            Spans.AddScaled(eta, 1, block.Design.Offset.Span);
        }

        for (; dense.Length >= 4; dense = dense[4..])
        {
            Spans.AddFour(
                eta,
                Scaled(block, dense[0]),
                Scaled(block, dense[1]),
                Scaled(block, dense[2]),
                Scaled(block, dense[3])
            );
        }

        foreach (DenseColumn column in dense)
        {
            Spans.AddScaled(eta, position[column.Coordinate], block.Values(column), column.Centre);
        }

        for (int group = 0; group < byCode.Length; group++)
        {
            if (byCode[group] is { } table)
            {
                AddCoded(eta, table, block.Codes(block.Map.Coded[group]), block.Values(block.Map.Coded[group]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddCoded(Span<double> eta, double[] table, ReadOnlySpan<int> codes, ReadOnlySpan<double> values)
    {
        codes = codes[..eta.Length];
        int row = 0;
        for (; values.IsEmpty && row <= eta.Length - 4; row += 4)
        {
            ReadOnlySpan<int> four = codes.Slice(row, 4);
            Vector256<double> terms = Vector256.Create(table[four[0]], table[four[1]], table[four[2]], table[four[3]]);
            (Vector256.LoadUnsafe(ref eta[row]) + terms).StoreUnsafe(ref eta[row]);
        }

        for (; row < eta.Length; row++)
        {
            eta[row] += table[codes[row]] * (values.IsEmpty ? 1 : values[row]);
        }
    }

    private ScaledColumn Scaled(BlockColumns block, DenseColumn column) =>
        new(position[column.Coordinate], block.Values(column), column.Centre);

    /// <summary>The origin's terms are not centred, and may be huge and cancel.</summary>
    private void AddOrigin(double[] coefficients, DesignBlock block, Span<double> eta)
    {
        DesignLayout layout = Columns.Layout.Design;
        Span<double> sum = stackalloc double[eta.Length],
            error = stackalloc double[eta.Length];
        sum.Fill(layout.HasIntercept ? coefficients[0] : 0);
        error.Clear();
        for (int slot = 0; slot < layout.DenseColumns.Length; slot++)
        {
            if (coefficients[layout.DenseColumns[slot]] is not 0 and var coefficient)
            {
                CompensatedSum.AddScaled(sum, error, coefficient, block.Dense[slot].Span);
            }
        }

        for (int slot = 0; slot < layout.CodedSlots.Length; slot++)
        {
            ReadOnlySpan<int> codes = block.Codes[slot].Span;
            ReadOnlySpan<double> values = block.CodedValues[slot].Span;
            for (int row = 0; row < codes.Length; row++)
            {
                if (
                    layout.CodedSlots[slot].ColumnOfCode[codes[row]] is >= 0 and var column
                    && coefficients[column] != 0
                )
                {
                    CompensatedSum.Add(
                        ref sum[row],
                        ref error[row],
                        coefficients[column],
                        values.IsEmpty ? 1 : values[row]
                    );
                }
            }
        }

        Spans.AddScaled(eta, 1, sum);
        Spans.AddScaled(eta, 1, error);
    }
}
