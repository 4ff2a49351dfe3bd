using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.ParquetFiles;

/// <summary>
/// Collects one column. A decoder adds a run's values that are not null, packed, and then ends the run with a level for
/// each of its rows.
/// </summary>
internal sealed class ParquetCells(ColumnSink sink)
{
    private char[] letters = [];
    private int present;

    /// <summary>The rows of the runs that have ended.</summary>
    public int Rows { get; private set; }

    public bool WantsNumbers => sink.Numbers is not null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddNumbers<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        if (sink.Numbers is null)
        {
            AddTexts(
                values,
                value =>
                    value is float or Half ? CellValue.AsText(double.CreateTruncating(value)) : CellValue.AsText(value)
            );
            return;
        }

        var target = sink.Numbers.AsSpan(Rows + present, values.Length);
        var allFinite = true;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = values[i] is decimal exact
                ? CellValue.FromShortestDecimal(exact)
                : double.CreateTruncating(values[i]);
            allFinite &= double.IsFinite(target[i]);
            if (values[i] is long or ulong or decimal)
            {
                NoteExact(target[i]);
            }
        }

        (present, sink.HasGaps) = (present + values.Length, sink.HasGaps || !allFinite);
    }

    /// <summary>Adds the double nearest to an exact number.</summary>
    public void AddExact(double value)
    {
        sink.Numbers![Rows + present++] = value;
        NoteExact(value);
    }

    public void AddTexts<T>(ReadOnlySpan<T> values, Func<T, string?> write)
        where T : notnull
    {
        var codeOfValue = new Dictionary<T, int>();
        foreach (var value in values)
        {
            if (!codeOfValue.TryGetValue(value, out var code))
            {
                codeOfValue[value] = code = write(value) is { } text ? sink.CodeOf(text, 0) : -1;
            }

            sink.Codes![Rows + present++] = code;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddText(ReadOnlySpan<char> text)
    {
        RequireShort(text.Length);
        sink.Codes![Rows + present++] = sink.CodeOf(text, 0);
    }

    /// <summary>Adds bytes as their text if they are UTF-8, and otherwise in hexadecimal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBytes(ReadOnlySpan<byte> bytes)
    {
        RequireShort(bytes.Length);
        letters = letters.Length < bytes.Length ? new char[2 * bytes.Length] : letters;
        AddText(
            Utf8.IsValid(bytes) ? letters.AsSpan(0, Encoding.UTF8.GetChars(bytes, letters)) : Convert.ToHexString(bytes)
        );
    }

    /// <summary>
    /// Ends a run of rows. A row whose definition level is 0 is null; without nulls no levels are needed.
    /// </summary>
    public void EndRun<TLevel>(int rows, ReadOnlySpan<TLevel> levels)
        where TLevel : INumber<TLevel>
    {
        if (sink.Numbers is not null)
        {
            sink.HasGaps |= present < rows;
            Unpack(sink.Numbers.AsSpan(Rows, rows), levels, present, double.NaN);
        }
        else
        {
            Unpack(sink.Codes.AsSpan(Rows, rows), levels, present, -1);
        }

        (Rows, present) = (Rows + rows, 0);
    }

    /// <summary>Moves packed values out to their rows, from the back so that none is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack<T, TLevel>(Span<T> cells, ReadOnlySpan<TLevel> levels, int present, T missing)
        where TLevel : INumber<TLevel>
    {
        for (var i = cells.Length - 1; i >= present; i--)
        {
            cells[i] = TLevel.IsZero(levels[i]) ? missing : cells[--present];
        }
    }

    private static void RequireShort(int length)
    {
        if (length > DataLimits.CellBytes)
        {
            throw new NotSupportedException($"A cell is longer than the limit of {DataLimits.CellBytes >> 20} MB.");
        }
    }

    /// <summary>A whole number too long for a double may be an identifier, whose digits must be kept.</summary>
    private void NoteExact(double value) => sink.MetText |= Math.Abs(value) >= NumberText.ExactWholeLimit;
}
