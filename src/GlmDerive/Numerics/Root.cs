using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>A monotone function with its derivative.</summary>
internal interface IMonotone
{
    (T Value, T Slope) At<T>(T x, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;
}

/// <summary>
/// Inverts a monotone function by Newton's method inside a bracket, falling back on bisection. It steps along the line
/// of <see cref="IntervalMap"/>, so no step leaves it and a root of any size is near.
/// </summary>
internal static class Root
{
    private const int MostSteps = 120;

    /// <summary>The x in the interval at which the function has the target value; NaN if none was found.</summary>
    public static T Find<T, TFunction>(TFunction function, T target, T lower, T upper, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
        where TFunction : struct, IMonotone
    {
        // The last step squares the error that is left.
        double tolerance = Math.ScaleB(1, (-T.Bits / 2) - 3);

        // Not 0, which maps to where formulas tend to have their removable singularities.
        T u = 0.3,
            before = -0.2,
            reach = 1,
            lastSize = 4,
            low = double.NegativeInfinity,
            high = double.PositiveInfinity;
        for (int count = 1; ; count++)
        {
            (T x, T stretch) = IntervalMap.At(u, lower, upper);
            x = T.Plain(x);
            (T value, T slope) = function.At(x, symbols);
            T move = (target - value) / slope,
                step = T.Plain(move / stretch),
                size = T.Abs(step);
            low = T.IfLess(0, step, u, low);
            high = T.IfLess(step, 0, u, high);
            if (count == MostSteps || T.AllLess(T.IfLess(high - low, tolerance, 0, size), tolerance))
            {
                // Where the slope vanishes the steps shrink slowly, and the next one shows how much is left.
                (value, slope) = function.At(T.Plain(x + move), symbols);
                return T.IfLess(
                    size,
                    30 * tolerance,
                    T.WithError(Refined(function, x + move, target, symbols), 3 * (target - value) / slope),
                    double.NaN
                );
            }

            // With no bracket yet, steps that do not shrink are doubled; with one, they give way to bisection.
            T open = u + T.IfLess(size, 0.5 * lastSize, step, T.IfLess(step, 0, -2, 2) * reach);
            T middle = 0.5 * (low + high),
                closed = T.IfLess(size, 0.5 * reach, T.IfLess(size, high - low, u + step, middle), middle);
            T next = T.IfLess(size, tolerance, u, T.IfLess(high - low, double.MaxValue, closed, open));

            // Where the function has no value, the step went too far.
            next = T.Plain(T.IfLess(-1, size, next, 0.5 * (u + before)));
            (before, reach, lastSize, u) = (
                T.IfLess(-1, size, u, before),
                T.Abs(next - u),
                T.IfLess(size, 4, size, 4),
                next
            );
        }
    }

    /// <summary>Some point of an open interval, away from its middle and from 0.</summary>
    public static T Inside<T>(T lower, T upper)
        where T : struct, IReal<T> =>
        T.Plain(
            T.IfLess(
                double.MinValue,
                lower,
                T.IfLess(upper, double.MaxValue, lower + (0.4 * (upper - lower)), lower + 1),
                T.IfLess(upper, double.MaxValue, upper - 1, 1)
            )
        );

    /// <summary>More Newton steps from a root, for a number that carries derivatives.</summary>
    public static T Refined<T, TFunction>(TFunction function, T x, T target, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
        where TFunction : struct, IMonotone
    {
        for (int refinement = 1; refinement < T.RootRefinements; refinement++)
        {
            (T value, T slope) = function.At(x, symbols);
            x += (target - value) / slope;
        }

        return x;
    }
}
