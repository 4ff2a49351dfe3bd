using System.Runtime.CompilerServices;
using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// Starts Newton's method so near the root that one step ends it, by interpolating between roots found earlier. The
/// nodes are fixed by the bits of the target's distance from an end of its range, so a result never depends on what the
/// thread solved before.
/// </summary>
internal sealed class RootTable<TFunction>
    where TFunction : struct, IMonotone
{
    /// <summary>There are 2 to this power of nodes between one power of two and the next.</summary>
    private const int Fineness = 9;

    private const int Octaves = 160;
    private const int Shift = 52 - Fineness;
    private const long FirstNode = (1023L - (Octaves / 2)) << Fineness;

    [ThreadStatic]
    private static RootTable<TFunction>? latest;

    private readonly Bounded[] symbols;
    private readonly (double Lower, double Upper) targets,
        set;

    /// <summary>
    /// Each node's root and that root's derivative by the target, which is 0 until it is solved: the lower side's, then
    /// the upper's.
    /// </summary>
    private readonly (double Root, double Slope)[]?[] octaves = new (double, double)[]?[2 * Octaves];

    private RootTable((double, double) targets, (double, double) set, Bounded[] symbols) =>
        (this.targets, this.set, this.symbols) = (targets, set, symbols);

    /// <summary>As <see cref="Root.Find"/>, which does the work wherever the table does not serve.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static T Find<T>(T target, in Bounds<T> targets, in Bounds<T> set, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        if (For(targets, set, symbols)?.Guess(target) is var (guess, scale) && T.AllLess(0, scale))
        {
            T x = guess,
                longest = scale * Math.ScaleB(3e-8, (53 - T.Bits) / 2);
            for (int step = 0; step < 3 + (T.Bits / 192); step++, x = T.Plain(x))
            {
                (T value, T slope) = default(TFunction).At(x, symbols);
                T move = (target - value) / slope;
                x += move;
                if (T.AllLess(T.Abs(move), longest))
                {
                    return Root.Refined<T, TFunction>(default, x, target, symbols);
                }
            }
        }

        return Root.Find<T, TFunction>(default, target, set.Lower, set.Upper, symbols);
    }

    /// <summary>
    /// In doubles, a point that is mostly the root already, and the distance over which the function changes by its own
    /// size.
    /// </summary>
    public static bool TryGuess<T>(
        T target,
        in Bounds<T> targets,
        in Bounds<T> set,
        ReadOnlySpan<T> symbols,
        out T guess,
        out T scale
    )
        where T : struct, IReal<T>
    {
        (T Guess, T Scale)? found = T.IsPlainDouble ? For(targets, set, symbols)?.Guess(target) : null;
        (guess, scale) = found ?? default;
        return found is not null;
    }

    /// <summary>Null if the symbols differ from row to row.</summary>
    private static RootTable<TFunction>? For<T>(in Bounds<T> targets, in Bounds<T> set, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        RootTable<TFunction>? table = latest;
        foreach (T symbol in symbols)
        {
            for (int lane = 0; lane < T.LaneCount; lane++)
            {
                if (T.Lane(symbol, lane) != First(symbol))
                {
                    return null;
                }
            }
        }

        for (int index = 0; index < symbols.Length; index++)
        {
            table = table?.symbols[index].Value[0] == First(symbols[index]) ? table : null;
        }

        return table
            ?? (
                latest = new(
                    (First(targets.Lower), First(targets.Upper)),
                    (First(set.Lower), First(set.Upper)),
                    [.. symbols.ToArray().Select(symbol => (Bounded)First(symbol))]
                )
            );

        static double First(T x) => T.Lane(x, 0);
    }

    /// <summary>
    /// The cubic through the nodes on either side, and the distance over which the function changes by its own size.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (T Guess, T Scale)? Guess<T>(T wanted)
        where T : struct, IReal<T>
    {
        Span<double> guesses = stackalloc double[T.LaneCount],
            scales = stackalloc double[T.LaneCount];
        for (int lane = 0; lane < T.LaneCount; lane++)
        {
            double target = T.Lane(wanted, lane);
            bool fromAbove = double.IsFinite(targets.Upper)
                ? targets.Upper - target < target - targets.Lower
                : double.IsInfinity(targets.Lower) && target < 0;
            double way = fromAbove ? -1 : 1,
                origin = fromAbove ? targets.Upper : targets.Lower;
            origin = double.IsFinite(origin) ? origin : -way;
            double distance = way * (target - origin);
            long node = BitConverter.DoubleToInt64Bits(distance) >> Shift;
            if (node < FirstNode || node >= FirstNode + (Octaves << Fineness) - 1)
            {
                return null;
            }

            double near = BitConverter.Int64BitsToDouble(node << Shift),
                far = BitConverter.Int64BitsToDouble((node + 1) << Shift),
                width = way * (far - near),
                share = (BitConverter.DoubleToInt64Bits(distance) & ((1L << Shift) - 1)) * (1.0 / (1L << Shift));
            ((double first, double firstSlope), (double last, double lastSlope)) = (
                Node(node, fromAbove, origin + (way * near)),
                Node(node + 1, fromAbove, origin + (way * far))
            );
            double rise = last - first,
                start = (width * firstSlope) - rise,
                end = rise - (width * lastSlope);
            if (!(Math.Abs(start) + Math.Abs(end) < 0.05 * Math.Abs(rise)))
            {
                // The function bends too sharply here for the cell to give its scale.
                return null;
            }

            guesses[lane] = first + (share * (rise + ((1 - share) * (((1 - share) * start) + (share * end)))));
            scales[lane] = Math.Abs(rise) * (1 << Fineness);
        }

        return (T.FromLanes(guesses), T.FromLanes(scales));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Root, double Slope) Node(long node, bool fromAbove, double target)
    {
        int index = (int)(node - FirstNode);
        ref (double Root, double Slope) entry = ref (
            octaves[(index >> Fineness) + (fromAbove ? Octaves : 0)] ??= new (double, double)[1 << Fineness]
        )[index & ((1 << Fineness) - 1)];
        return entry.Slope == 0 ? entry = Solved(target) : entry;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (double Root, double Slope) Solved(double target)
    {
        double root = Root.Find<Bounded, TFunction>(default, target, set.Lower, set.Upper, symbols).Value[0];
        Bounded slope = default(TFunction).At<Bounded>(root, symbols).Slope;
        return slope.Error[0] * Bounded.Unit < 1e-9 * Math.Abs(slope.Value[0])
            ? (root, 1 / slope.Value[0])
            : InDoubleDouble(target);
    }

    private (double Root, double Slope) InDoubleDouble(double target)
    {
        DoubleDouble[] exact = [.. symbols.Select(symbol => DoubleDouble.Of(symbol.Value))];
        DoubleDouble root = Root.Find<DoubleDouble, TFunction>(default, target, set.Lower, set.Upper, exact);
        return (root.High[0], 1 / default(TFunction).At<DoubleDouble>(root, exact).Slope.High[0]);
    }
}
