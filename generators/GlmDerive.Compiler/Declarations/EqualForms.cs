using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Tests a chain such as <c>A = B</c>, of which only the last form is used.</summary>
internal static class EqualForms
{
    private const int Points = 12;
    private const int FewestComparisons = 3;
    private const long Steps = 200_000;

    /// <summary>Whether two formulas agree at scattered positive values of their symbols.</summary>
    public static bool Agree(Expr first, Expr second) =>
        first == second
        || Work.Attempt(Steps, () => Comparisons(first, second)) is { Length: >= FewestComparisons } outcomes
            && !outcomes.Contains(false);

    private static bool[] Comparisons(Expr first, Expr second)
    {
        Symbol[] symbols = [.. first.FreeSymbols().Union(second.FreeSymbols())];
        return
        [
            .. Enumerable
                .Range(1, Points)
                .Select(index =>
                    Enumerable
                        .Range(0, symbols.Length)
                        .ToDictionary(s => symbols[s], s => Math.Exp(Math.Sin(index * Math.Sqrt(2.1 + s)) - 0.3))
                )
                .Select(point => (First: first.At(point), Second: second.At(point)))
                .Where(values => values.First.IsFinite() && values.Second.IsFinite())
                .Select(values => Samples.Close(values.First, values.Second)),
        ];
    }
}
