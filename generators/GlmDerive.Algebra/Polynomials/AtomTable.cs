using System.Numerics;

namespace GlmDerive.Algebra;

/// <summary>
/// The variables of a rational function: whatever is not a sum, a product or a whole power. Powers of one base share a
/// variable where their exponents are proportional, so that e^(2x), e^(−x) and e^(x/2) are t⁴, t⁻² and t.
/// </summary>
internal sealed class AtomTable
{
    private const int FinestRoot = 12;
    private const int HighestPower = 200;

    private readonly List<(Expr Base, Expr Exponent, int Root)> atoms = [];

    /// <summary>A variable now stands for a finer root than earlier powers were counted in.</summary>
    public bool WasRefined { get; set; }

    /// <summary>The variable for root^(times·exponent), and the power of it.</summary>
    public (int Variable, int Power) Find(Expr root, Expr exponent, Rational times)
    {
        if (times.Denominator > FinestRoot || BigInteger.Abs(times.Numerator) > HighestPower)
        {
            (exponent, times) = (exponent * times.Magnitude, times.Sign);
        }

        int needed = (int)times.Denominator;
        int variable = atoms.FindIndex(atom => atom.Base == root && atom.Exponent == exponent);
        Work.Spend(atoms.Count);
        if (variable < 0)
        {
            variable = atoms.Count;
            atoms.Add((root, exponent, needed));
        }
        else if (atoms[variable].Root % needed != 0)
        {
            atoms[variable] = (
                root,
                exponent,
                atoms[variable].Root * needed / (int)BigInteger.GreatestCommonDivisor(atoms[variable].Root, needed)
            );
            WasRefined = true;
        }

        return (variable, (int)(times * atoms[variable].Root).Numerator);
    }

    public bool IsPlainSymbol(int variable) => atoms[variable] is (Symbol, var exponent, 1) && exponent == Number.One;

    public Expr Power(int variable, int power) =>
        atoms[variable].Base.Pow(atoms[variable].Exponent * new Rational(power, atoms[variable].Root));

    public Expr ToExpr(Polynomial polynomial) =>
        Sum.Of(
            polynomial.Terms.Select(term =>
                Product.Of([
                    term.Coefficient,
                    .. term.Powers.Select((power, variable) => power == 0 ? Number.One : Power(variable, power)),
                ])
            )
        );
}
