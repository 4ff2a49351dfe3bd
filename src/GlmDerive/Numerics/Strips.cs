using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// Does a calculation in vectors of doubles, for rows that are held by columns. A column is given by its offset from
/// one start, and the rows must fill whole vectors.
/// </summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
[SkipLocalsInit]
internal static unsafe class Strips
{
    /// <summary>The vectors whose inputs and outputs are staged at once, in the first cache.</summary>
    private const int Strip = 16;

    private const int CacheLine = 64;

    /// <summary>Fills the values. False if one of them is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool RunUnbounded<TCalculation>(
        TCalculation calculation,
        ref double start,
        int rows,
        ReadOnlySpan<nuint> from,
        ReadOnlySpan<nuint> to
    )
        where TCalculation : struct, ICalculation
    {
        byte* room = stackalloc byte[(Strip * (from.Length + to.Length) * sizeof(Unbounded)) + CacheLine];
        Unbounded* inputs = (Unbounded*)Aligned(room),
            outputs = inputs + (Strip * from.Length);
        Lanes total = Lanes.Zero;
        for (int first = 0; first < rows; first += Strip * Lanes.Count)
        {
            int vectors = Math.Min(Strip, (rows - first) / Lanes.Count);
            for (int index = 0; index < from.Length; index++)
            {
                ref Lanes source = ref VectorAt(ref start, from[index], first);
                Unbounded* input = inputs + index;
                for (int k = 0; k < vectors; k++, input += from.Length)
                {
                    *input = new(Unsafe.Add(ref source, k));
                }
            }

            RunStrip(calculation, ref *inputs, from.Length, ref *outputs, to.Length, vectors);
            for (int index = 0; index < to.Length; index++)
            {
                ref Lanes target = ref VectorAt(ref start, to[index], first);
                Unbounded* output = outputs + index;
                Lanes sum = Lanes.Zero;
                for (int k = 0; k < vectors; k++, output += to.Length)
                {
                    Lanes value = Unsafe.Add(ref target, k) = output->Value;
                    sum |= value - value;
                }

                total |= sum;
            }
        }

        return total == Lanes.Zero;
    }

    /// <summary>Fills the values, and their error bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RunBounded<TCalculation>(
        TCalculation calculation,
        ref double start,
        int rows,
        ReadOnlySpan<nuint> from,
        ReadOnlySpan<nuint> to,
        ReadOnlySpan<nuint> errorsTo
    )
        where TCalculation : struct, ICalculation
    {
        byte* room = stackalloc byte[(Strip * (from.Length + to.Length) * sizeof(Bounded)) + CacheLine];
        Bounded* inputs = (Bounded*)Aligned(room),
            outputs = inputs + (Strip * from.Length);
        for (int first = 0; first < rows; first += Strip * Lanes.Count)
        {
            int vectors = Math.Min(Strip, (rows - first) / Lanes.Count);
            for (int index = 0; index < from.Length; index++)
            {
                ref Lanes source = ref VectorAt(ref start, from[index], first);
                Bounded* input = inputs + index;
                for (int k = 0; k < vectors; k++, input += from.Length)
                {
                    *input = new(Unsafe.Add(ref source, k), Lanes.Zero);
                }
            }

            RunStrip(calculation, ref *inputs, from.Length, ref *outputs, to.Length, vectors);
            for (int index = 0; index < to.Length; index++)
            {
                ref Lanes values = ref VectorAt(ref start, to[index], first),
                    errors = ref VectorAt(ref start, errorsTo[index], first);
                Bounded* output = outputs + index;
                for (int k = 0; k < vectors; k++, output += to.Length)
                {
                    (Unsafe.Add(ref values, k), Unsafe.Add(ref errors, k)) = (output->Value, output->Error);
                }
            }
        }
    }

    /// <summary>
    /// Whether every error is at most <paramref name="least"/> plus a share of its value; the total size of the values
    /// that have a digit; and the total error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (bool AreWithin, double Sizes, double Errors) Summarise(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> errors,
        double share,
        double least
    )
    {
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(values),
            bounds = MemoryMarshal.Cast<double, Lanes>(errors)[..vectors.Length];
        Lanes sizes = Lanes.Zero,
            total = Lanes.Zero,
            areWithin = Lanes.AllBitsSet,
            shares = Vector.Create(share),
            floor = Vector.Create(least);
        for (int k = 0; k < vectors.Length; k++)
        {
            (Lanes size, Lanes error) = (Vector.Abs(vectors[k]), bounds[k]);
            areWithin &= Vector.LessThanOrEqual<double>(error, Vector.MultiplyAddEstimate(size, shares, floor));
            sizes += size & Vector.LessThan<double>(error, size * (0.1 / Bounded.Unit)) & VectorMath.IsFinite(size);
            total += error;
        }

        return (Vector.AllWhereAllBitsSet(areWithin), Vector.Sum(sizes), Vector.Sum(total));
    }

    private static byte* Aligned(byte* room) => room + ((0 - (nuint)room) % CacheLine);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Lanes VectorAt(ref double start, nuint column, int row) =>
        ref Unsafe.As<double, Lanes>(ref Unsafe.Add(ref start, column + (nuint)row));

    /// <summary>Nothing else is in this loop, so the processor can begin one vector before the last is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void RunStrip<TCalculation, T>(
        TCalculation calculation,
        ref T input,
        int inputCount,
        ref T output,
        int outputCount,
        int vectors
    )
        where TCalculation : struct, ICalculation
        where T : struct, IReal<T>
    {
        for (; vectors > 0; vectors--)
        {
            calculation.Run<T>(
                MemoryMarshal.CreateReadOnlySpan(ref input, inputCount),
                MemoryMarshal.CreateSpan(ref output, outputCount)
            );
            input = ref Unsafe.Add(ref input, inputCount);
            output = ref Unsafe.Add(ref output, outputCount);
        }
    }
}
