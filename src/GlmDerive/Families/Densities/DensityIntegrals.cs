using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>
/// Integrates or sums over one row's density, outwards from its modes and piece by piece between its breaks. Nothing is
/// trusted unless the whole density is found to total 1.
/// </summary>
internal sealed class DensityIntegrals
{
    private const double Tolerance = 1e-12;

    /// <summary>The error of a total, beyond which a mode has been missed or the quadrature has failed.</summary>
    private const double MostMassAstray = 1e-8;

    /// <summary>The relative error bound beyond which there is no result.</summary>
    private const double Trusted = 1e-6;

    /// <summary>A first panel ends before the log density has changed by this much.</summary>
    private const double PanelDepth = 6;

    [ThreadStatic]
    private static DensityIntegrals? latest;

    private readonly DensityFormulas formulas;
    private readonly double[] symbols;
    private readonly KernelAtNodes kernel;
    private readonly double step;
    private readonly double[] masses;
    private readonly Piece[] pieces;
    private readonly bool isComplete;

    private DensityIntegrals(DensityFormulas formulas, double[] symbols)
    {
        Bounded[] exact = [.. symbols.Select(symbol => (Bounded)symbol)];
        ValueSet support = ValueSet.Of(formulas.Support<Bounded>(exact));
        (double lower, double upper, step) = support.Closed();
        (this.formulas, this.symbols, masses) = (
            formulas,
            symbols,
            [.. formulas.MassPoints<Bounded>(exact).Select(point => point.Value[0])]
        );
        kernel = new KernelAtNodes(formulas, symbols, support.Inside, masses);
        IEnumerable<double> breaks = step != 0 ? [] : formulas.Breaks<Bounded>(exact).Select(point => point.Value[0]);
        double[] ends = [lower, .. breaks.Where(point => point > lower && point < upper).Distinct().Order(), upper];
        pieces = [.. ends.Zip(ends.Skip(1), NewPiece)];
        Mode = pieces.MaxBy(piece => kernel.LogAt(piece.Modes[0]))!.Modes[0];
        if (!TotalsOne())
        {
            Array.ForEach(pieces, AddFurtherModes);
            isComplete = TotalsOne();
            return;
        }

        isComplete = true;
    }

    /// <summary>
    /// Turns a node's terms, whose first is the log density in some unit, into the functions to be integrated.
    /// </summary>
    public delegate void Weigh(double y, ReadOnlySpan<double> terms, Span<double> values);

    /// <summary>A point of high mass.</summary>
    public double Mode { get; }

    /// <summary>The normaliser's logarithm, with its derivatives if <paramref name="count"/> asks for them.</summary>
    public double[] LogNormaliser(int count) => kernel.LogNormaliser(count);

    /// <summary>Rows often share their parameters, so the thread's last is kept.</summary>
    public static DensityIntegrals Of(DensityFormulas formulas, ReadOnlySpan<double> symbols) =>
        latest?.formulas == formulas && symbols.SequenceEqual(latest.symbols)
            ? latest
            : latest = new(formulas, symbols.ToArray());

    /// <summary>
    /// E[(Y − centre)^power], for a power of 1 or 2. It is infinite or NaN where the integral diverges.
    /// </summary>
    public double Moment(double centre, int power)
    {
        (_, double[] totals) = Over(
            double.NegativeInfinity,
            double.PositiveInfinity,
            termCount: 1,
            valueCount: 3,
            (y, terms, values) =>
            {
                // The two signs are kept apart, so that each error is measured against a total that does not cancel.
                double size = Math.Exp(terms[0] + (power * Math.Log(Math.Abs(y - centre))));
                bool isNegative = power == 1 && y < centre;
                (values[0], values[1], values[2]) = (Math.Exp(terms[0]), isNegative ? 0 : size, isNegative ? size : 0);
            }
        );
        return (totals[1] - totals[2]) / totals[0];
    }

    /// <summary>
    /// The totals over from &lt; y ≤ to, in units of e^LogUnit of the kernel; NaN where they did not settle.
    /// </summary>
    public (double LogUnit, double[] Totals) Over(double from, double to, int termCount, int valueCount, Weigh weigh) =>
        isComplete
            ? Integrate(from, to, termCount, valueCount, weigh)
            : (double.NaN, [.. Enumerable.Repeat(double.NaN, valueCount)]);

    private bool TotalsOne()
    {
        (double logUnit, double[] totals) = Integrate(
            double.NegativeInfinity,
            double.PositiveInfinity,
            1,
            1,
            (_, terms, values) => values[0] = Math.Exp(terms[0])
        );
        return Math.Abs(logUnit + Math.Log(totals[0]) - kernel.LogNormaliser(1)[0])
            < MostMassAstray + (1e-15 * Math.Abs(logUnit));
    }

    private Piece NewPiece(double lower, double upper)
    {
        (double centre, double width) = ModeSearch.Find(kernel.LogAt, lower, upper, step);

        // A count's end may hold a mode of its own, as inflated zeros do.
        return new(
            lower,
            upper,
            width,
            [centre, .. new[] { lower, upper }.Where(end => step != 0 && double.IsFinite(end))]
        );
    }

    /// <summary>
    /// The peaks of a fine grid, and the symbols' own values, since a mixture's modes lie at its locations.
    /// </summary>
    private void AddFurtherModes(Piece piece)
    {
        const int HalfGrid = 1500;
        const double Spacing = 0.02;
        var map = new IntervalMap(piece.Lower, piece.Upper);
        double[] points = [.. Enumerable.Range(-HalfGrid, 2 * HalfGrid).Select(index => map.ValueAt(index * Spacing))],
            logs = Array.ConvertAll(points, kernel.LogAt);
        IEnumerable<double> peaks = Enumerable
            .Range(1, points.Length - 2)
            .Where(index => logs[index] > logs[index - 1] && logs[index] > logs[index + 1])
            .OrderByDescending(index => logs[index])
            .Take(32)
            .Select(index => points[index]);
        piece.Modes.AddRange(
            peaks
                .Concat(symbols)
                .Select(point => step == 0 ? point : step * Math.Round(point / step))
                .Where(point => point > piece.Lower && point < piece.Upper)
        );
    }

    private (double LogUnit, double[] Totals) Integrate(
        double from,
        double to,
        int termCount,
        int valueCount,
        Weigh weigh
    )
    {
        double[] atoms = [.. masses.Where(point => point > from && point <= to)];
        (from, to) =
            step == 0
                ? (from, to)
                : (step * (Math.Floor((from / step) + 1e-7) + 1), step * Math.Floor((to / step) + 1e-7));
        (Piece Piece, double[] Starts)[] parts = [.. pieces.Select(piece => (piece, Starts(piece, from, to)))];
        double logUnit = parts
            .SelectMany(part => part.Starts)
            .Select(kernel.LogAt)
            .Concat(atoms.Select(point => kernel.AtMass(point, 1)[0]))
            .Append(double.NegativeInfinity)
            .Max();
        if (logUnit == double.NegativeInfinity)
        {
            return (logUnit, new double[valueCount]);
        }

        var terms = new double[KernelAtNodes.MostNodes * termCount];
        var quadrature = new Quadrature(
            valueCount,
            (points, taken, values) =>
            {
                kernel.Fill(points.AsSpan(0, taken), termCount, terms);
                for (int node = 0; node < taken; node++)
                {
                    terms[node * termCount] -= logUnit;
                    weigh(
                        points[node],
                        terms.AsSpan(node * termCount, termCount),
                        values.AsSpan(node * valueCount, valueCount)
                    );
                }
            },
            Tolerance + (4e-16 * Math.Abs(logUnit))
        );
        foreach ((Piece piece, double[] starts) in parts)
        {
            Cover(quadrature, piece, starts, from, to);
        }

        double[] totals = quadrature.Totals,
            atAtom = new double[valueCount];
        foreach (double point in atoms)
        {
            double[] mass = kernel.AtMass(point, termCount);
            mass[0] -= logUnit;
            weigh(point, mass, atAtom);
            totals = [.. totals.Zip(atAtom, (total, part) => total + part)];
        }

        return (
            logUnit,
            [
                .. totals.Select(
                    (total, index) =>
                        quadrature.ErrorBounds[index] > Trusted * (Math.Abs(total) + totals[0]) ? double.NaN : total
                ),
            ]
        );
    }

    /// <summary>
    /// The points of a piece that panels grow from, in order: its modes in the range, and the range's ends.
    /// </summary>
    private double[] Starts(Piece piece, double from, double to)
    {
        (double low, double high) = (Math.Max(from, piece.Lower), Math.Min(to, piece.Upper));
        IEnumerable<double> cuts = new[] { low, high }.Where(end =>
            step == 0 ? end > piece.Lower && end < piece.Upper : double.IsFinite(end)
        );
        return (step == 0 ? low < high : low < high + (step / 2))
            ? [.. piece.Modes.Where(mode => mode > low && mode < high).Concat(cuts).Distinct().Order()]
            : [];
    }

    private void Cover(Quadrature quadrature, Piece piece, double[] starts, double from, double to)
    {
        // The highest first, so that the others know what is negligible.
        foreach (
            int index in Enumerable.Range(0, starts.Length).OrderByDescending(index => kernel.LogAt(starts[index]))
        )
        {
            (double start, bool isFirst, bool isLast) = (starts[index], index == 0, index == starts.Length - 1);
            double below = isFirst ? Math.Max(from, piece.Lower) : Middle(starts[index - 1], start),
                above = isLast ? Math.Min(to, piece.Upper) : Middle(start, starts[index + 1]);
            if (step != 0)
            {
                quadrature.AddSteps(start, above, step);
                quadrature.AddSteps(start - step, isFirst ? below : below + step, -step);
                continue;
            }

            quadrature.AddToward(start, above, FirstWidth(piece, start, above), isRegularEnd: !isLast);
            quadrature.AddToward(start, below, FirstWidth(piece, start, below), isRegularEnd: !isFirst);
        }
    }

    private double Middle(double a, double b) =>
        step == 0 ? 0.5 * (a + b) : step * Math.Floor((0.5 * (a + b) / step) + 0.25);

    private double FirstWidth(Piece piece, double start, double end)
    {
        double width = Math.Min(Math.Max(piece.Width, Math.Abs(start - piece.Modes[0])), Math.Abs(end - start) / 2),
            here = kernel.LogAt(start);
        while (
            width > 1e-15 * Math.Abs(start)
            && double.IsFinite(here)
            && !(Math.Abs(kernel.LogAt(start + Math.CopySign(width, end - start)) - here) < PanelDepth)
        )
        {
            width /= 4;
        }

        return Math.Max(width, double.Epsilon);
    }

    /// <summary>A stretch on which the density is smooth. Its first mode has this width.</summary>
    private sealed record Piece(double Lower, double Upper, double Width, List<double> Modes);
}
