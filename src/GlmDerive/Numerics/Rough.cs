using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// The values of <see cref="Bounded"/> without its bounds, in half the time. It may steer a search, but no result comes
/// from it.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Rough(Lanes value) : IReal<Rough>
{
    public readonly Lanes Value = value;

    public static Rough Pi => Math.PI;

    static int IReal<Rough>.Bits => 53;

    private Bounded AsExact => new(Value, Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Rough(double value) => new(new Lanes(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough operator +(Rough left, Rough right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough operator -(Rough left, Rough right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough operator *(Rough left, Rough right) => new(left.Value * right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough operator /(Rough left, Rough right) => new(left.Value / right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough operator -(Rough value) => new(-value.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough IfLess(Rough left, Rough right, Rough less, Rough otherwise) =>
        new(VectorMath.Choose(Vector.LessThan(left.Value, right.Value), less.Value, otherwise.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough Abs(Rough x) => new(Vector.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough Sqrt(Rough x) => new(Vector.SquareRoot(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough Exp(Rough x) => new(VectorMath.Exp(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough ExpM1(Rough x) => new(VectorMath.ExpM1(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough Log(Rough x) => new(VectorMath.Log(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rough Log1P(Rough x) => new(VectorMath.Log1P(x.Value));

    public static Rough Log1MExp(Rough x) => new(Bounded.Log1MExp(x.AsExact).Value);

    public static Rough Sin(Rough x) => new(Bounded.Sin(x.AsExact).Value);

    public static Rough Cos(Rough x) => new(Bounded.Cos(x.AsExact).Value);

    public static Rough Arctan(Rough x) => new(Bounded.Arctan(x.AsExact).Value);

    public static Rough LogGamma(Rough x) => new(Bounded.LogGamma(x.AsExact).Value);

    public static Rough Polygamma(int order, Rough x) => new(Bounded.Polygamma(order, x.AsExact).Value);

    public static Rough Erf(Rough x) => new(Bounded.Erf(x.AsExact).Value);

    public static Rough LogHalfErfc(Rough x) => new(Bounded.LogHalfErfc(x.AsExact).Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Rough>.AnyLess(Rough left, Rough right) => Vector.LessThanAny(left.Value, right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Rough>.AllLess(Rough left, Rough right) => Vector.LessThanAll(left.Value, right.Value);

    static Lanes IReal<Rough>.ToLanes(Rough x) => x.Value;

    static Rough IReal<Rough>.FromLanes(Lanes values) => new(values);
}
