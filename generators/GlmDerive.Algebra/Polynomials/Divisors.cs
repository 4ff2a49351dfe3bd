namespace GlmDerive.Algebra;

/// <summary>Common divisors of polynomials, and the factors that they reveal.</summary>
internal static class Divisors
{
    private static readonly Rational[] LikelyRoots = [1, -1, 2, -2, new(1, 2), new(-1, 2), 3, -3];

    /// <summary>Of the first degree in some variable: with no content, it cannot be factored.</summary>
    public static bool IsLinearSomewhere(Polynomial polynomial) =>
        polynomial.Variables.Any(variable => polynomial.Degree(variable) == 1);

    /// <summary>The primitive greatest common divisor, by Euclid's algorithm on pseudo-remainders.</summary>
    public static Polynomial Greatest(Polynomial a, Polynomial b)
    {
        if (a.IsZero || b.IsZero)
        {
            return (a + b).Primitive;
        }

        if (
            a.Variables.Intersect(b.Variables).OrderBy(shared => Math.Min(a.Degree(shared), b.Degree(shared))).ToArray()
            is not [var variable, ..]
        )
        {
            return Polynomial.Of(1);
        }

        (Polynomial contentA, Polynomial contentB) = (Content(a, variable), Content(b, variable));
        Polynomial common = Greatest(contentA, contentB);
        if (AreSurelyCoprime(a, b, variable))
        {
            return common;
        }

        (a, b) = (a.Over(contentA)!, b.Over(contentB)!);
        while (!b.IsZero)
        {
            Polynomial rest = PseudoRemainder(a, b, variable);
            (a, b) = (b, rest.IsZero ? rest : rest.Over(Content(rest, variable))!.Primitive);
        }

        return (common * a).Primitive;
    }

    /// <summary>
    /// A proper divisor: a variable, a content, a repeated factor or a small rational root. It does not find every one.
    /// </summary>
    public static Polynomial? Find(Polynomial polynomial, Func<int, bool> mayTakeRoots)
    {
        int[] variables = [.. polynomial.Variables];
        foreach (int variable in variables)
        {
            if (Content(polynomial, variable) is { IsConstant: false } content)
            {
                return content;
            }
        }

        if (IsLinearSomewhere(polynomial))
        {
            return null;
        }

        if (Greatest(polynomial, polynomial.Derivative(variables[0])) is { IsConstant: false } repeated)
        {
            return repeated;
        }

        return variables is [var only] && mayTakeRoots(only) && polynomial.Degree(only) <= 4
            ? LikelyRoots
                .Where(root => polynomial.At(only, root).IsZero)
                .Select(root => (Polynomial.Variable(only) - Polynomial.Of(root)).Primitive)
                .FirstOrDefault()
            : null;
    }

    private static Polynomial Content(Polynomial polynomial, int variable) =>
        polynomial
            .Coefficients(variable)
            .Values.OrderBy(part => part.Terms.Length)
            .Aggregate(Polynomial.Of(0), Greatest);

    /// <summary>A common factor survives giving the other variables values, and most pairs have none.</summary>
    private static bool AreSurelyCoprime(Polynomial a, Polynomial b, int variable)
    {
        int[] others = [.. a.Variables.Union(b.Variables).Where(other => other != variable)];
        (Polynomial plainA, Polynomial plainB) = (Specialise(a), Specialise(b));
        return others.Length > 0
            && plainA.Degree(variable) == a.Degree(variable)
            && Greatest(plainA, plainB).IsConstant;

        Polynomial Specialise(Polynomial polynomial) =>
            others.Aggregate(polynomial, (part, other) => part.At(other, 3 + (other * other) + other));
    }

    private static Polynomial PseudoRemainder(Polynomial a, Polynomial b, int variable)
    {
        int degree = b.Degree(variable);
        Polynomial lead = b.Coefficients(variable)[degree];
        while (!a.IsZero && a.Degree(variable) is var top && top >= degree)
        {
            a = (a * lead) - (b * a.Coefficients(variable)[top] * Polynomial.Variable(variable, top - degree));
        }

        return a;
    }
}
