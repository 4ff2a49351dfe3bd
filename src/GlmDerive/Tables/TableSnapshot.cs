using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlmDerive.Tables;

/// <summary>
/// Fingerprints of the columns that wrap a caller's arrays, by which a fit knows that its rows are still those that it
/// was fitted to.
/// </summary>
internal sealed class TableSnapshot
{
    /// <summary>Fewer cells are hashed sooner than a thread starts.</summary>
    private const long CellsForThreads = 1 << 18;

    private readonly Column[] watched;
    private readonly Scan[] scans;
    private readonly int threads;

    private TableSnapshot(IRowSource data, Column[] watched, int threads)
    {
        (this.watched, this.threads) = (watched, threads);
        scans = ScanAll();
        Data = watched.Length == 0 ? data : ((Table)data).Replacing(Checked);
    }

    /// <summary>
    /// The rows to fit. Columns that proved finite say so, which spares the design the pass that the fingerprints took.
    /// </summary>
    public IRowSource Data { get; }

    /// <summary>
    /// Reads these columns once. Data that no caller can change, such as a file's, is not read at all.
    /// </summary>
    public static TableSnapshot Take(IRowSource data, IEnumerable<string> columns, int threads)
    {
        var watched = new HashSet<Column>();
        if (data is Table table)
        {
            foreach (var name in columns)
            {
                if (table.Header.Find(name) is >= 0 and var index && table.Columns[index].IsBorrowed)
                {
                    watched.Add(table.Columns[index]);
                }
            }
        }

        return new TableSnapshot(data, [.. watched], threads);
    }

    /// <exception cref="GlmInputException">A column is not what it was.</exception>
    public void RequireUnchanged()
    {
        var now = ScanAll();
        for (var i = 0; i < watched.Length; i++)
        {
            if (now[i].Fingerprint != scans[i].Fingerprint)
            {
                throw new GlmInputException(
                    "data-changed",
                    $"The array behind column {CellText.Quote(watched[i].Name)} has changed since the fit, "
                        + "which must read it again. Fit again, or give the column a copy of the array.",
                    watched[i].Name
                );
            }
        }
    }

    /// <summary>
    /// Each step is one to one in the state and in the cell, so a change to a single cell always shows. Four chains
    /// keep pace with memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Scan ScanOf(ReadOnlySpan<uint> words)
    {
        var vectors = MemoryMarshal.Cast<uint, Vector<uint>>(words);
        var (a, b, c, d) = (Vector<uint>.One, Vector<uint>.One, Vector<uint>.One, Vector<uint>.One);
        var nonFinite = Vector<double>.Zero;
        var i = 0;
        for (; i + 4 <= vectors.Length; i += 4)
        {
            var four = vectors.Slice(i, 4);
            (a, b, c, d) = (Mix(a, four[0]), Mix(b, four[1]), Mix(c, four[2]), Mix(d, four[3]));
            nonFinite |= Gap(four[0]) | Gap(four[1]) | Gap(four[2]) | Gap(four[3]);
        }

        Span<uint> rest = stackalloc uint[4 * Vector<uint>.Count];
        rest.Clear();
        words[(i * Vector<uint>.Count)..].CopyTo(rest);
        foreach (var vector in MemoryMarshal.Cast<uint, Vector<uint>>(rest))
        {
            a = Mix(a, vector);
            nonFinite |= Gap(vector);
        }

        return new Scan(Mix(Mix(Mix(a, b), c), d), Vector.AsVectorUInt64(nonFinite) == Vector<ulong>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Mix(Vector<uint> state, Vector<uint> cells)
    {
        const uint GoldenRatio = 0x9E3779B1;
        var product = (state ^ cells) * GoldenRatio;
        return product ^ (product >>> 15);
    }

    /// <summary>x − x, which is 0 for a finite number and otherwise NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Gap(Vector<uint> cells) =>
        Vector.AsVectorDouble(cells) - Vector.AsVectorDouble(cells);

    private Scan[] ScanAll()
    {
        var found = new Scan[watched.Length];
        var cells = watched.Length == 0 ? 0 : (long)watched.Length * watched[0].Length;
        Workers.Run(
            watched.Length,
            cells < CellsForThreads ? 1 : threads,
            (i, _) =>
                found[i] = ScanOf(
                    watched[i].IsText
                        ? MemoryMarshal.Cast<int, uint>(watched[i].Codes.Span)
                        : MemoryMarshal.Cast<double, uint>(watched[i].Numbers.Span)
                )
        );
        return found;
    }

    private Column Checked(Column column) =>
        !column.IsText && Array.IndexOf(watched, column) is >= 0 and var index && scans[index].IsAllFinite
            ? new Column(column.Name, column.Numbers) { IsAllFinite = true, IsBorrowed = true }
            : column;

    private readonly record struct Scan(Vector<uint> Fingerprint, bool IsAllFinite);
}
