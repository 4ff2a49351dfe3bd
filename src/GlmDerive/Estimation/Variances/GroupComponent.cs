using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Variances;

/// <summary>Random effects that may be correlated within a level. F is a fixed scale times a free triangle.</summary>
/// <param name="Predictor">Whose terms they are.</param>
/// <param name="Term">The first of them.</param>
/// <param name="Columns">The model's columns, level by level.</param>
/// <param name="Names">The effects of one level.</param>
internal sealed record GroupComponent(int Predictor, DesignTerm Term, int[] Columns, string[] Names)
    : VarianceComponent(Predictor, Term, Columns, Names.Length)
{
    private Triangle Scale { get; init; } = new(0);

    public TermFactor Group => Term.Factors[^1];

    public override bool IsDiagonal => Width == 1;

    public override double[] Start =>
        [.. Enumerable.Range(0, Triangle.Start(Width)).Select(a => IsDeviation(a) ? 1.0 : 0)];

    public static IEnumerable<GroupComponent> Of(PredictorLayout predictor, int k) =>
        predictor
            .Design.Terms.Where(term => term.Role == TermRole.Random)
            .SelectMany(
                term => Enumerable.Range(0, term.Members.Length),
                (term, member) => (Term: term, Member: member)
            )
            .GroupBy(effect =>
                (effect.Term.Kind.Bracket, effect.Term.Kind.IsCorrelated ? 0 : effect.Term.FirstColumn + effect.Member)
            )
            .Select(effects => new GroupComponent(
                k,
                effects.First().Term,
                [
                    .. Enumerable
                        .Range(0, effects.First().Term.Factors[^1].Levels.Length)
                        .SelectMany(
                            _ => effects,
                            (level, effect) =>
                                predictor.FirstColumn
                                + effect.Term.FirstColumn
                                + (level * effect.Term.Members.Length)
                                + effect.Member
                        ),
                ],
                [.. effects.Select(effect => effect.Term.Members[effect.Member])]
            ));

    /// <summary>
    /// The scale is a root of the inverse of a level's average information, so slopes need no centring.
    /// </summary>
    public override VarianceComponent ScaledBy(Func<int, int, double> information)
    {
        const double Ridge = 1e-12;
        int levels = Columns.Length / Width;
        Triangle Average(bool withProducts) => Triangle.Of(Width, (i, j) => Enumerable
                    .Range(0, levels)
                    .Average(level => information(Columns[(level * Width) + i], Columns[(level * Width) + j]))
                    is var mean
                && i == j
                    ? (mean == 0 ? 1 : (1 + Ridge) * Math.Abs(mean))
                : withProducts ? mean
                : 0);
        CholeskyFactor average = CholeskyFactor.Of(Average(true)) is { SmallestPivot: > 0 } whole
            ? whole
            : CholeskyFactor.Of(Average(false));
        return this with { Scale = CholeskyFactor.Of(average.InverseProduct(default)).Lower };
    }

    public override bool IsDeviation(int parameter) =>
        Enumerable.Range(1, Width).Any(row => Triangle.Start(row) == parameter + 1);

    public override Triangle CovarianceRoot(double[] t) =>
        Scaled(a => IsDeviation(a) ? Deviation(t[a]) : Math.Sinh(t[a]));

    public override Triangle Slope(double[] t, int parameter) => Scaled(a => a == parameter ? Math.Cosh(t[a]) : 0);

    /// <summary>F·Fᵀ, with a parameter of 0 giving exactly 0.</summary>
    public Triangle Covariance(double[] t)
    {
        Triangle root = Scaled(a => Math.Sinh(t[a]));
        return Triangle.Of(Width, (i, j) => Spans.Dot(root.Row(j), root.Row(i)));
    }

    private Triangle Scaled(Func<int, double> entry) =>
        Triangle.Of(Width, (i, j) =>
            Enumerable.Range(j, i + 1 - j).Sum(k => Scale[i, k] * entry(Triangle.Start(k) + j))
        );
}
