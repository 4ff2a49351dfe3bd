using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>Tests a family's exponential form against its density.</summary>
internal sealed class FamilyChecks(FamilyDeclaration family, DensityChecks checks, IReadOnlyList<Point> samples)
{
    private readonly Symbol y = family.Response.Symbol,
        p = family.Parameter.Symbol;

    /// <summary>The moments of T and of the score, against the derived mean and variance.</summary>
    public void RequireMoments(FamilyDerivation derived)
    {
        Expr score = derived.LogDensity!.Derivative(p),
            variance = derived.Scale * derived.VarianceOfParameter,
            centred = derived.Statistic - derived.Mean;
        Expr[] functions = [Number.One, centred, centred.Pow(2), score, score.Pow(2), score.Derivative(p)];
        (double[] Totals, double Variance)[] found =
        [
            .. checks.Settled(functions).Select(at => (at.Values, variance.At(at.Point))),
        ];
        checks.Judge(Claim.MeanOfStatistic, found.Select(at => at.Totals[1] / Math.Sqrt(at.Variance)));
        checks.Judge(Claim.VarianceOfStatistic, found.Select(at => (at.Totals[2] / at.Variance) - 1));
        checks.Judge(Claim.ScoreHasMeanZero, found.Select(at => at.Totals[3] / Math.Sqrt(at.Totals[4])));
        checks.Judge(Claim.InformationIdentity, found.Select(at => (at.Totals[5] / at.Totals[4]) + 1));
    }

    /// <summary>Every formula that code is made from, against the density and against the others.</summary>
    public void RequireAgreement(FamilyDerivation derived)
    {
        if (!family.IsQuasi)
        {
            Expr form =
                (((derived.Statistic * derived.NaturalParameter!) - derived.InParameter.Cumulant!) / derived.Scale)
                + derived.BaseMeasure!;
            checks.Judge(
                Claim.FormIsDensity,
                samples
                    .Select(
                        (point, index) =>
                            point.With(y, Samples.Inside(family.Response.Set.At(point), 0.9 - (0.3 * index)))
                    )
                    .Select(point =>
                        Difference(form.At(point), Evaluator.CompileLog(family.Density, null, point)(0).Log)
                    )
            );
        }

        checks.Judge(
            Claim.LinkUndoesMean,
            samples.Select(point =>
            {
                Coordinate exact = derived.InParameter;
                Point all = point
                    .With(derived.Mu, exact.Mean.At(point))
                    .With(derived.Theta, exact.Theta?.At(point) ?? 0);
                return new[] { derived.InMean, derived.InTheta }
                    .OfType<Coordinate>()
                    .SelectMany(other =>
                        new[]
                        {
                            (other.Theta, exact.Theta),
                            (other.Cumulant, exact.Cumulant),
                            (other.Mean, exact.Mean),
                            (other.MeanSlope / other.ThetaSlope, derived.VarianceOfParameter),
                        }
                    )
                    .Select(pair => pair.Item1 is null ? 0 : Difference(pair.Item1.At(all), pair.Item2!.At(all)))
                    .Aggregate(0.0, Math.Max);
            })
        );
    }

    /// <summary>NaN where either overflows.</summary>
    private static double Difference(double a, double b) =>
        (a - b).IsFinite() ? Math.Abs(a - b) / (1 + Math.Abs(b)) : double.NaN;
}
