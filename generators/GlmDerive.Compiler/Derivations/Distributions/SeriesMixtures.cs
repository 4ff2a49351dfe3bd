using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// The mean of a density that is a series of standard ones, as a compound Poisson's is. Each term is integrated in
/// closed form, and the terms' totals are then a density of counts in the index. The caller must verify the result.
/// </summary>
internal static class SeriesMixtures
{
    /// <summary>Null unless each term's mean is linear in the index, whose own mean has a closed form.</summary>
    public static Moment? Mean(Symbol y, Density density, Assumptions assumptions, IReadOnlyList<Point> samples)
    {
        if (
            density.Formula.Factors.OfType<Series>().ToArray() is not [{ Lower: Number, Upper.IsConstant: true } series]
            || density.Breaks.Count > 0
        )
        {
            return null;
        }

        Symbol index = Accumulation.FreshIndex("n", [density.Formula, y, .. samples[0].Keys]);
        Expr term = density.Formula / series * series.Body.Replace(series.Index, index);
        Assumptions ofTerms = assumptions.With(index, series.Lower, series.Upper);
        Point[] atTerms = [.. samples.Select((point, place) => point.With(index, series.Lower.At(point) + 1 + place))];
        if (
            new ClosedForms(y, ofTerms, atTerms).Of(new Density(y, term, density.Support))
                is not { Mean.Value: { } ofTerm } each
            || ofTerm.Exists != 1
            || Expansion.PolynomialIn(Expansion.Expand(ofTerm.Value), index, 1) is not [var intercept, var slope]
        )
        {
            return null;
        }

        DeclaredSet indices = new(series.Lower, series.Upper)
        {
            IncludesLower = true,
            IncludesUpper = series.Upper is Number,
            Step = 1,
        };
        Expr weight = Component.Tidied(each.Total.Value, ofTerms);
        return
            new ClosedForms(index, ofTerms, samples).Of(new Density(index, weight, indices))
                is { Mean.Value: { } count } weights
            ? count with
            {
                Value = Component.Tidied(
                    Sum.Of(density.Masses.Select(mass => mass.At * mass.Probability))
                        + (weights.Total.Value * (intercept + (slope * count.Value))),
                    assumptions
                ),
            }
            : null;
    }
}
