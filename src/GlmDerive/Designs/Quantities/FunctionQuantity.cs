using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Quantities;

/// <summary>A function of <see cref="ScalarFunction"/>'s table, by its name.</summary>
internal sealed class FunctionQuantity(string name, Quantity argument) : Quantity(argument)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var function = ScalarFunction.Named(name).Value;
        var values = argument.Evaluate(frame).Span;
        var result = frame.NewNumbers();
        var target = result.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = function(values[i]);
        }

        return result;
    }

    public override TermNode Describe() => new("function", argument.Describe()) { Texts = [name] };
}

internal interface IVectorFunction
{
    static abstract string Name { get; }

    static abstract Vector<double> Apply(Vector<double> x);
}

/// <summary>
/// The common functions, in vectors. The last vector is padded, so that a row's value does not depend on its place.
/// </summary>
internal sealed class VectorFunctionQuantity<TFunction>(Quantity argument) : Quantity(argument)
    where TFunction : struct, IVectorFunction
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlyMemory<double> Evaluate(Frame frame)
    {
        var values = argument.Evaluate(frame).Span;
        var result = frame.NewPadded();
        var padded = result.AsSpan(
            0,
            (values.Length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count
        );
        values.CopyTo(padded);
        padded[values.Length..].Fill(1);
        foreach (ref var vector in MemoryMarshal.Cast<double, Vector<double>>(padded))
        {
            vector = TFunction.Apply(vector);
        }

        return result.AsMemory(0, values.Length);
    }

    public override TermNode Describe() => new("function", argument.Describe()) { Texts = [TFunction.Name] };
}

internal readonly struct VectorLog : IVectorFunction
{
    public static string Name => "log";

    public static Vector<double> Apply(Vector<double> x) => Vector.Log(x);
}

internal readonly struct VectorExp : IVectorFunction
{
    public static string Name => "exp";

    public static Vector<double> Apply(Vector<double> x) => Vector.Exp(x);
}

internal readonly struct VectorSqrt : IVectorFunction
{
    public static string Name => "sqrt";

    public static Vector<double> Apply(Vector<double> x) => Vector.SquareRoot(x);
}
