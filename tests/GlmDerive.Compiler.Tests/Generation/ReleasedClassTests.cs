using GlmDerive.Families;
using GlmDerive.Families.Densities;

namespace GlmDerive.Compiler.Tests;

/// <summary>Classes that the generator of version 1.0.0 wrote still compile, and do what today's classes do.</summary>
public class ReleasedClassTests
{
    private static readonly Lazy<object[]> Released = new(() =>
        Declare.Instances(
            [File.ReadAllText(Corpus.DataFile("ReleasedClasses.txt"))],
            ["GammaFamily", "NegativeBinomialFamily", "ZeroTruncatedPoissonFamily", "CloglogLink"]
        )
    );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_released_family_fits_and_has_every_member(int index)
    {
        var released = (Family)Released.Value[index];
        var table = new Table(
            Column.FromNumbers("y", new double[] { 1, 9, 2, 14, 3, 1, 25, 6 }),
            Column.FromNumbers("x", new double[] { 1, 2, 3, 4, 5, 6, 7, 8 })
        );

        Assert.All(
            Figures(BuiltIn.FindFamily(released.Name)!).Zip(Figures(released)),
            pair => Close.To(pair.First, pair.Second, 1e-8)
        );

        double[] Figures(Family family)
        {
            GlmFit fit = Glm.Fit("y ~ x", table, family, new FitOptions { Link = new LogLink() });
            RowDensity density = RowDensity.Of(family, new LogLink(), nuisanceIsFree: true);
            (double[] etas, double[] symbols) = (
                [.. new[] { 1.2, 0.5 }.Take(density.PredictorCount)],
                new double[density.SymbolCount]
            );
            family = family.Symbols.Aggregate(family, (set, symbol) => set.Fix(symbol.Name, 2.5));
            return
            [
                fit.Deviance!.Value,
                family.Variance(3),
                family.Mean(family.NaturalParameter(3)),
                family.UnitDeviance(5, 3),
                family.DistributionAt(3).Quantile(0.9),
                family.DistributionAt(3).Variance(),
                .. density.Terms(Probability.Density, 4, etas, symbols),
                .. density.Terms(Probability.UpperTail, 4, etas, symbols),
            ];
        }
    }

    [Fact]
    public void A_released_link_has_its_members()
    {
        var link = (Link)Released.Value[3];

        Close.To(1 - Math.Exp(-1), link.Mean(0), 1e-14);
        Close.To(Math.Exp(-1), link.MeanSlope(0), 1e-14);
        Close.To(Math.Log(Math.Log(2)), link.Predictor(0.5), 1e-14);
    }
}
