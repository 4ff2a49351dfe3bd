namespace GlmDerive.Algebra;

/// <summary>
/// A number times whole powers of primitive polynomials that share no divisor. Only adding ever multiplies them out.
/// </summary>
internal sealed class RationalFunction
{
    private const int HighestPower = 10_000;

    private readonly AtomTable atoms;

    private RationalFunction(AtomTable atoms, Rational coefficient) => (this.atoms, Coefficient) = (atoms, coefficient);

    public Rational Coefficient { get; private set; }

    public List<(Polynomial Base, int Power)> Factors { get; } = [];

    public static RationalFunction Of(Expr expr, AtomTable atoms)
    {
        RationalFunction result;
        do
        {
            atoms.WasRefined = false;
            result = Convert(expr, atoms);
        } while (atoms.WasRefined);
        return result;
    }

    public Polynomial Numerator() =>
        Factors
            .Where(factor => factor.Power > 0)
            .Aggregate(Polynomial.Of(Coefficient), (product, factor) => product * factor.Base.Pow(factor.Power));

    private static RationalFunction Convert(Expr expr, AtomTable atoms)
    {
        if (expr is Sum)
        {
            return Add(
                [.. expr.Operands.Select(term => Convert(term, atoms)).Where(term => term.Coefficient.Sign != 0)],
                atoms
            );
        }

        var result = new RationalFunction(atoms, expr.Coefficient);
        foreach (
            (Expr root, Expr exponent) in expr
                .Factors.Where(factor => factor is not Number)
                .Select(factor => factor.AsPower)
        )
        {
            foreach (Expr term in Expansion.Expand(exponent).Terms)
            {
                Rational times = term.Coefficient;
                if (
                    term is Number
                    && root is Sum or Product or Number
                    && times.Magnitude.Floor.Numerator <= HighestPower
                )
                {
                    result.MultiplyBy(Convert(root, atoms), (int)times.Floor.Numerator);
                    times -= times.Floor;
                }

                if (times.Sign != 0)
                {
                    (int variable, int power) = atoms.Find(root, term.WithoutCoefficient(), times);
                    result.Insert(Polynomial.Variable(variable), power);
                }
            }
        }

        return result;
    }

    private static RationalFunction Add(RationalFunction[] terms, AtomTable atoms)
    {
        (Polynomial Base, int Power)[] shared =
        [
            .. terms
                .SelectMany(term => term.Factors)
                .Select(factor => factor.Base)
                .Distinct()
                .Select(root => (root, terms.Min(term => term.PowerOf(root)))),
        ];
        Polynomial total = terms.Aggregate(
            Polynomial.Of(0),
            (sum, term) =>
                sum
                + shared.Aggregate(
                    Polynomial.Of(term.Coefficient),
                    (product, factor) =>
                        term.PowerOf(factor.Base) - factor.Power is > 0 and var excess
                            ? product * factor.Base.Pow(excess)
                            : product
                )
        );
        var result = new RationalFunction(atoms, total.IsZero ? 0 : total.Content);
        if (total.IsZero)
        {
            return result;
        }

        total = total.Primitive;
        foreach ((Polynomial root, int power) in shared)
        {
            // What cancels is nearly always a factor already in hand, and dividing is far cheaper than looking for one.
            int found = 0;
            for (; total.Over(root) is { } quotient; found++)
            {
                total = quotient;
            }

            result.Insert(root, power + found);
        }

        result.InsertFactorsOf(total);
        return result;
    }

    private int PowerOf(Polynomial root) => Factors.Find(factor => factor.Base.Equals(root)).Power;

    private void MultiplyBy(RationalFunction other, int times)
    {
        Coefficient *= other.Coefficient.Pow(times);
        foreach ((Polynomial root, int power) in other.Factors)
        {
            Insert(
                root,
                Math.Abs((long)power * times) <= HighestPower
                    ? power * times
                    : throw new TooLargeException($"it holds a power above {HighestPower}")
            );
        }
    }

    private void InsertFactorsOf(Polynomial polynomial)
    {
        foreach (int variable in polynomial.Variables.ToArray())
        {
            if (polynomial.Terms.Min(term => term.Power(variable)) is > 0 and var lowest)
            {
                polynomial = polynomial.Over(Polynomial.Variable(variable, lowest))!;
                Insert(Polynomial.Variable(variable), lowest);
            }
        }

        if (!polynomial.IsConstant && Divisors.Find(polynomial, atoms.IsPlainSymbol) is { } divisor)
        {
            InsertFactorsOf(divisor);
            InsertFactorsOf(polynomial.Over(divisor)!);
        }
        else
        {
            Insert(polynomial, 1);
        }
    }

    private void Insert(Polynomial root, int power)
    {
        for (int index = 0; power != 0 && !root.IsConstant && index < Factors.Count; index++)
        {
            Work.Spend(1);
            (Polynomial other, int otherPower) = Factors[index];
            bool mayShare =
                root.Terms.Length > 1
                && other.Terms.Length > 1
                && !(Divisors.IsLinearSomewhere(root) && Divisors.IsLinearSomewhere(other));
            if (
                (
                    root.Equals(other) ? root
                    : mayShare ? Divisors.Greatest(root, other)
                    : null
                ) is
                { IsConstant: false } common
            )
            {
                Factors.RemoveAt(index);
                Insert(common, power + otherPower);
                Insert(other.Over(common)!, otherPower);
                Insert(root.Over(common)!, power);
                return;
            }
        }

        if (power != 0 && !root.IsConstant)
        {
            Factors.Add((root, power));
        }
    }
}
