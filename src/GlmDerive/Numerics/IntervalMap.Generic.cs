using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <content>The same map in the numbers that generated formulas use.</content>
internal readonly partial record struct IntervalMap
{
    /// <summary>The point and its slope, in any kind of number. Every lane has the same ends finite.</summary>
    public static (T Value, T Slope) At<T>(T u, T lower, T upper)
        where T : struct, IReal<T>
    {
        T grown = T.Exp(u),
            shrunk = 1 / grown;
        switch (!T.AnyLess(lower, double.MinValue), !T.AnyLess(double.MaxValue, upper))
        {
            case (true, true):
                T width = upper - lower;
                return (
                    T.IfLess(u, 0, lower + (width / (1 + shrunk)), upper - (width / (1 + grown))),
                    width / (2 + grown + shrunk)
                );
            case (true, false):
                return (lower + grown, grown);
            case (false, true):
                return (upper - shrunk, shrunk);
            default:
                return (0.5 * (grown - shrunk), 0.5 * (grown + shrunk));
        }
    }
}
