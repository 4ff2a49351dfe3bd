namespace GlmDerive.Algebra;

/// <summary>
/// A sparse polynomial with rational coefficients in numbered variables. Its terms descend in lexicographic order.
/// </summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private Polynomial(Term[] terms) => Terms = terms;

    public Term[] Terms { get; }

    public bool IsZero => Terms.Length == 0;

    public bool IsConstant => IsZero || Terms[0].Powers.Length == 0;

    public IEnumerable<int> Variables =>
        Enumerable.Range(0, IsZero ? 0 : Terms.Max(term => term.Powers.Length)).Where(variable => Degree(variable) > 0);

    /// <summary>The number that leaves whole coefficients with no common divisor, the first of them positive.</summary>
    public Rational Content =>
        Terms.Aggregate((Rational)0, (common, term) => Rational.CommonDivisor(common, term.Coefficient))
        * Terms[0].Coefficient.Sign;

    public Polynomial Primitive => IsZero ? this : this * Of(1 / Content);

    public static Polynomial operator +(Polynomial left, Polynomial right) => Of(left.Terms.Concat(right.Terms));

    public static Polynomial operator -(Polynomial left, Polynomial right) =>
        Of(left.Terms.Concat(right.Terms.Select(term => term with { Coefficient = -term.Coefficient })));

    public static Polynomial operator *(Polynomial left, Polynomial right) =>
        Of(
            left.Terms.SelectMany(a =>
                right.Terms.Select(b => new Term(a.Coefficient * b.Coefficient, Combine(a.Powers, b.Powers, 1)))
            )
        );

    public static Polynomial Of(Rational constant) => Of([new Term(constant, [])]);

    public static Polynomial Variable(int variable, int power = 1) =>
        new([new Term(1, Combine([], [.. new int[variable], power], 1))]);

    public int Degree(int variable) => IsZero ? 0 : Terms.Max(term => term.Power(variable));

    public Polynomial Pow(int exponent) =>
        Enumerable.Repeat(this, exponent).Aggregate(Of(1), (product, next) => product * next);

    /// <summary>The polynomials in the other variables that multiply each power of one, lowest first.</summary>
    public SortedDictionary<int, Polynomial> Coefficients(int variable) =>
        new(
            Terms
                .GroupBy(term => term.Power(variable))
                .ToDictionary(group => group.Key, group => Of(group.Select(term => term.Lowered(variable, group.Key))))
        );

    public Polynomial Derivative(int variable) =>
        Of(
            Terms
                .Where(term => term.Power(variable) > 0)
                .Select(term =>
                    term.Lowered(variable, 1) with
                    {
                        Coefficient = term.Coefficient * term.Power(variable),
                    }
                )
        );

    public Polynomial At(int variable, Rational value) =>
        Of(
            Terms.Select(term =>
                term.Lowered(variable, term.Power(variable)) with
                {
                    Coefficient = term.Coefficient * value.Pow(term.Power(variable)),
                }
            )
        );

    /// <summary>The quotient, if there is no remainder.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        List<Term> quotient = [];
        for (Polynomial rest = this; !rest.IsZero;)
        {
            int[] powers = Combine(rest.Terms[0].Powers, divisor.Terms[0].Powers, -1);
            if (powers.Any(power => power < 0))
            {
                return null;
            }

            var next = new Term(rest.Terms[0].Coefficient / divisor.Terms[0].Coefficient, powers);
            quotient.Add(next);
            rest -= divisor * new Polynomial([next]);
        }

        return new Polynomial([.. quotient]);
    }

    public bool Equals(Polynomial? other) =>
        Terms.Length == other?.Terms.Length
        && Terms.Zip(other.Terms, (a, b) => a.Coefficient == b.Coefficient && Compare(a, b) == 0).All(same => same);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() =>
        Terms.Aggregate(
            0,
            (hash, term) => unchecked((hash * 31) + term.Powers.Length + term.Coefficient.GetHashCode())
        );

    private static Polynomial Of(IEnumerable<Term> terms)
    {
        List<Term> sorted = [],
            merged = [];
        foreach (Term term in terms)
        {
            Work.Spend(2);
            sorted.Add(term);
        }

        sorted.Sort(Compare);
        foreach (Term term in sorted)
        {
            if (merged.Count > 0 && Compare(merged[^1], term) == 0)
            {
                merged[^1] = term with { Coefficient = term.Coefficient + merged[^1].Coefficient };
            }
            else
            {
                merged.Add(term);
            }
        }

        merged.RemoveAll(term => term.Coefficient.Sign == 0);
        return new Polynomial([.. merged]);
    }

    private static int Compare(Term left, Term right)
    {
        int order = 0;
        for (int variable = 0; order == 0 && variable < Math.Max(left.Powers.Length, right.Powers.Length); variable++)
        {
            order = right.Power(variable) - left.Power(variable);
        }

        return order;
    }

    private static int[] Combine(int[] left, int[] right, int times)
    {
        int length = Math.Max(left.Length, right.Length);
        while (length > 0 && At(length - 1) == 0)
        {
            length--;
        }

        var powers = new int[length];
        for (int variable = 0; variable < length; variable++)
        {
            powers[variable] = At(variable);
        }

        return powers;

        int At(int variable) =>
            (variable < left.Length ? left[variable] : 0) + (variable < right.Length ? times * right[variable] : 0);
    }

    /// <summary>A coefficient and each variable's power, with no zeros at the end.</summary>
    public readonly record struct Term(Rational Coefficient, int[] Powers)
    {
        public int Power(int variable) => variable < Powers.Length ? Powers[variable] : 0;

        public Term Lowered(int variable, int by) =>
            this with
            {
                Powers = Combine(Powers, [.. new int[variable], by], -1),
            };
    }
}
