using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// The values of <see cref="Bounded"/> without its bounds, in half the time. It may steer a search, but no result comes
/// from it.
/// </summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Unbounded(Lanes value) : IReal<Unbounded>
{
    public readonly Lanes Value = value;

    public static Unbounded Pi => Math.PI;

    static int IReal<Unbounded>.Bits => 53;

    static int IReal<Unbounded>.LaneCount => Lanes.Count;

    static Unbounded IReal<Unbounded>.Epsilon => 2 * Bounded.Unit;

    private Bounded AsExact => new(Value, Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Unbounded(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded operator +(Unbounded left, Unbounded right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded operator -(Unbounded left, Unbounded right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded operator *(Unbounded left, Unbounded right) => new(left.Value * right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded operator /(Unbounded left, Unbounded right) => new(left.Value / right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded operator -(Unbounded value) => new(-value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded IfLess(Unbounded left, Unbounded right, Unbounded less, Unbounded otherwise) =>
        new(VectorMath.Choose(Vector.LessThan<double>(left.Value, right.Value), less.Value, otherwise.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded Abs(Unbounded x) => new(Vector.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded Sqrt(Unbounded x) => new(Vector.SquareRoot(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded Exp(Unbounded x) => new(VectorMath.Exp(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded ExpM1(Unbounded x) => new(VectorMath.ExpM1(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded Log(Unbounded x) => new(VectorMath.Log(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Unbounded Log1P(Unbounded x) => new(VectorMath.Log1P(x.Value));

    public static Unbounded Log1MExp(Unbounded x) => new(Bounded.Log1MExp(x.AsExact).Value);

    public static Unbounded Sin(Unbounded x) => new(Bounded.Sin(x.AsExact).Value);

    public static Unbounded Cos(Unbounded x) => new(Bounded.Cos(x.AsExact).Value);

    public static Unbounded Arctan(Unbounded x) => new(Bounded.Arctan(x.AsExact).Value);

    public static Unbounded LogGamma(Unbounded x) => new(Bounded.LogGamma(x.AsExact).Value);

    public static Unbounded Polygamma(int order, Unbounded x) => new(Bounded.Polygamma(order, x.AsExact).Value);

    public static Unbounded Erf(Unbounded x) => new(Bounded.Erf(x.AsExact).Value);

    public static Unbounded LogHalfErfc(Unbounded x) => new(Bounded.LogHalfErfc(x.AsExact).Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Unbounded>.AnyLess(Unbounded left, Unbounded right) =>
        Vector.LessThanAny(left.Value, right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Unbounded>.AllLess(Unbounded left, Unbounded right) =>
        Vector.LessThanAll(left.Value, right.Value);

    static double IReal<Unbounded>.Lane(Unbounded x, int lane) => x.Value[lane];

    static Unbounded IReal<Unbounded>.FromLanes(ReadOnlySpan<double> values) => new(Vector.Create(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Unbounded IReal<Unbounded>.Floor(Unbounded x) => new(Vector.Floor(x.Value));
}
