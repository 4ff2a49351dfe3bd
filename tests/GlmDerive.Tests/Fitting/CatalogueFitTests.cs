using GlmDerive.Families;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Tests.Fitting;

/// <summary>Every built-in family that has a density, on data that its own sampler draws.</summary>
public sealed class CatalogueFitTests
{
    private const string Formula = "y ~ x + g";

    /// <summary>Four degrees of freedom pass this once in ten thousand.</summary>
    private const double RareChiSquare = 23.5;

    public static TheoryData<string> Names =>
        [.. BuiltIn.Families.Where(family => family.HasDensity).Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Simulated_data_give_back_their_coefficients_by_any_solver(string name)
    {
        Family family = BuiltIn.FindFamily(name)!;
        family = family
            .Symbols.Where(symbol => symbol is { IsNuisance: false, Value: null })
            .Aggregate(family, (known, symbol) => known.Fix(symbol.Name, 1));
        GlmFit truth = Truth(family);
        Table rows = Rows(truth.Model.Simulate(Rows(new double[400]), seed: 1).Select(y => y!.Value));

        GlmFit fit = Glm.Fit(Formula, rows, family);

        Assert.Empty(fit.Warnings);
        // A dispersion at deviance/n is not quite the maximum, so then the truth may even do better.
        Family exact = truth.Nuisance is { } symbol ? family.Fix(symbol.Name, symbol.Value!.Value) : family;
        Assert.InRange(
            2 * (fit.LogLikelihood - Glm.Likelihood(Formula, rows, exact).LogLikelihood(Same.Estimates(truth)))!.Value,
            fit.DispersionIsEstimated ? double.MinValue : 0,
            RareChiSquare
        );
        Vector<double> estimates = Same.Estimates(fit),
            score = fit.Likelihood.Score(estimates);
        Assert.InRange(Math.Sqrt(score * fit.Likelihood.ExpectedInformation(estimates).Solve(score)), 0, 1e-7);
        Same.Figures(fit, Glm.Fit(Formula, rows, family, new FitOptions { Solver = Solver.Irls }));
        if (fit.Nuisance is { StandardError: not null, Value: { } shape } nuisance)
        {
            Assert.All(
                [0.999, 1.001],
                factor =>
                    Assert.True(
                        Glm.Fit(Formula, rows, family.Fix(nuisance.Name, factor * shape)).LogLikelihood
                            < fit.LogLikelihood
                    )
            );
        }
    }

    /// <summary>A fit to made-up responses that lie in the support and rise with x.</summary>
    private static GlmFit Truth(Family family)
    {
        ValueSet support = family
            .Bind(family.DefaultLink)
            .Support([.. family.Symbols.Select(symbol => symbol.Value ?? 1)]);
        var random = new Random(2);
        return Glm.Fit(
            Formula,
            Rows(
                Enumerable
                    .Range(0, 100)
                    .Select(row =>
                    {
                        // Counts must be overdispersed, and lifetimes must have a rising hazard, for their shapes to be
                        // finite.
                        double amount =
                            Math.Exp(0.5 * Math.Sin(row))
                            * Math.Pow(-Math.Log(random.NextDouble()), support.Step == 0 ? 0.6 : 1.3);
                        double y =
                            double.IsFinite(support.Upper) ? amount / (1 + amount)
                            : double.IsFinite(support.Lower) ? support.Lower + (3 * amount)
                            : Math.Log(amount);
                        return support.Step == 0 ? y : Math.Round(y);
                    })
            ),
            family
        );
    }

    private static Table Rows(IEnumerable<double> y) =>
        Table.FromRecords(
            y.Select(
                (value, row) =>
                    new
                    {
                        y = value,
                        x = Math.Sin(row),
                        g = row % 3 == 0 ? "a" : "b",
                    }
            )
        );
}
