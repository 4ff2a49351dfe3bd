using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Inverts a monotone function, choosing among the roots by the declared set.</summary>
internal static class Inversion
{
    private const long Steps = 300_000;
    private const int MostCandidates = 16;

    /// <summary>x in terms of the function's value; null if it has no closed form.</summary>
    public static Expr? Of(
        Expr function,
        Symbol x,
        DeclaredSet set,
        Symbol value,
        Simplifier simplifier,
        IReadOnlyList<Dictionary<Symbol, double>> samples
    ) =>
        function == x
            ? value
            : Work.Attempt(Steps, () =>
                Equations
                    .Solve(function, x, value)
                    .Take(MostCandidates)
                    .Where(Undoes(function, x, set, value, samples))
                    .Take(1)
                    .SelectMany(root => new[] { simplifier.Simplify(root), root })
                    .FirstOrDefault(Undoes(function, x, set, value, samples))
            );

    /// <summary>Nothing undoes a function that another symbol makes constant, as an exposure of 0 does.</summary>
    private static bool IsLevel(Expr function, Symbol x, DeclaredSet set, Dictionary<Symbol, double> point) =>
        function.At(point) is var value
        && value.IsFinite()
        && Samples.Across(set.At(point), 3, 1).All(other => function.At(point.With(x, other)) == value);

    private static Func<Expr, bool> Undoes(
        Expr function,
        Symbol x,
        DeclaredSet set,
        Symbol value,
        IReadOnlyList<Dictionary<Symbol, double>> samples
    ) =>
        root =>
            samples.All(point =>
            {
                double target = function.At(point),
                    found = root.At(point.With(value, target));
                (double lower, double upper, _) = set.At(point);
                return Samples.Close(found, point[x])
                    || (IsLevel(function, x, set, point) && !samples.All(other => IsLevel(function, x, set, other)))
                    || (
                        found >= lower
                        && found <= upper
                        && Samples.Close(function.At(point.With(x, found)), target, 1e-9)
                    );
            });
}
