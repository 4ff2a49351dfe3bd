using CsCheck;
using GlmDerive.Testing;
using GlmDerive.Tests.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Tests.Fitting;

public sealed class PenaltyTests
{
    private static readonly Table Data = Panels.Of(600, 40, 12);

    private static readonly (string Formula, Family Family, Link? Link)[] Models =
    [
        ("y ~ x * z + size + market", new NormalFamily(variance: 1), null),
        ("count ~ x + z + firm + offset(size / 9)", new PoissonFamily(), null),
        ("I(count > 4) ~ x + z + market", new BinomialFamily(), new ProbitLink()),
        ("wait ~ 0 + x + market", new GammaFamily(shape: 1), new LogLink()),
        ("count ~ x + I(x + 0) + firm * market", new PoissonFamily(), null),
        ("y ~ firm * market * x", new NormalFamily(variance: 1), null),
    ];

    /// <summary>
    /// The score comes from the unpenalised likelihood, and the standard deviations from the plain design matrix.
    /// </summary>
    [Fact]
    public void Every_solution_meets_its_optimality_conditions_over_all_columns() =>
        Gen.Select(Gen.Int[0, Models.Length - 1], Gen.OneOfConst(0, 0.3, 1), Gen.Double[-6, -1], Gen.Bool)
            .Always(
                draw =>
                {
                    ((string formula, Family family, Link? link), double alpha, double lambda) = (
                        Models[draw.Item1],
                        draw.Item2,
                        Math.Exp(draw.Item3)
                    );
                    var options = new FitOptions { Link = link };
                    GlmFit fit = Glm.Fit(
                        formula,
                        Data,
                        family,
                        options with
                        {
                            Penalty = new(alpha) { Lambda = lambda, Standardise = draw.Item4 },
                        }
                    );
                    MeetsConditions(
                        fit,
                        Data,
                        Glm.Likelihood(formula, Data, family, options).Score(Same.Estimates(fit))
                    );
                },
                samples: 40
            );

    [Fact]
    public void A_large_factor_stays_level_codes()
    {
        Table data = Panels.Of(4500, 1500, 12);

        GlmFit fit = Glm.Fit(
            "count ~ x + firm",
            data,
            new PoissonFamily(),
            new() { Penalty = new(0.9) { Lambda = 0.02 } }
        );

        Assert.InRange(fit.Coefficients.Count(c => c.Estimate == 0), 100, 1400);
        MeetsConditions(fit, data, fit.Likelihood.Score(Same.Estimates(fit)));
    }

    [Fact]
    public void A_likelihood_fit_is_penalised_in_the_slopes_of_every_part()
    {
        const double Lambda = 0.03;
        LikelihoodFit fit = Glm.FitLikelihood(
            "y ~ x + z; variance ~ x + z",
            Data,
            new NormalFamily(),
            new() { Penalty = PenaltyOptions.Lasso with { Lambda = Lambda, Standardise = false } }
        );

        // The normal's score, by hand.
        double[] b = [.. fit.Coefficients.Select(c => c.Estimate!.Value)],
            score = new double[6];
        for (int row = 0; row < Data.RowCount; row++)
        {
            double[] x = [1, Data["x"].Numbers.Span[row], Data["z"].Numbers.Span[row]];
            double residual = Data["y"].Numbers.Span[row] - x.Zip(b).Sum(p => p.First * p.Second),
                variance = Math.Exp(x.Zip(b[3..]).Sum(p => p.First * p.Second));
            for (int j = 0; j < 3; j++)
            {
                score[j] += x[j] * residual / variance / Data.RowCount;
                score[3 + j] += x[j] * ((residual * residual / variance) - 1) / 2 / Data.RowCount;
            }
        }

        Assert.Contains(0, b);
        Assert.All(Enumerable.Range(0, 6), j =>
            Assert.InRange(
                Math.Abs(score[j] - (j % 3 == 0 ? 0 : Lambda * Math.Sign(b[j]))),
                0,
                b[j] == 0 ? Lambda : 1e-8
            )
        );
        Assert.Null(fit.Aic);
    }

    [Fact]
    public void An_estimated_shape_is_that_of_the_likelihood_fit()
    {
        var options = new FitOptions { Penalty = PenaltyOptions.Lasso with { Lambda = 0.02 } };

        GlmFit fit = Glm.Fit("count ~ x + z + market", Data, new NegativeBinomialFamily(), options);

        LikelihoodFit joint = Glm.FitLikelihood("count ~ x + z + market", Data, new NegativeBinomialFamily(), options);
        Close.To(joint.Part("k").Value!.Value, fit.Nuisance!.Value!.Value, 1e-12);
        Close.To(joint.LogLikelihood, fit.LogLikelihood!.Value, 1e-10);
    }

    [Fact]
    public void The_seed_decides_the_folds_on_any_number_of_threads()
    {
        Table data = Panels.Of(20_000, 40, 12);
        double?[] Curve(int seed, int threads) =>
            [
                .. Glm.Fit(
                        "count ~ x + z",
                        data,
                        new PoissonFamily(),
                        new()
                        {
                            MaxThreads = threads,
                            Penalty = new() { Seed = seed, Lambdas = [1, 0.1, 0.01] },
                        }
                    )
                    .Penalty!.Path.Select(point => point.CvDeviance),
            ];

        Assert.Equal(Curve(1, 1), Curve(1, 4));
        Assert.NotEqual(Curve(1, 1), Curve(2, 1));
    }

    /// <summary>With as many folds as clusters, each cluster is one fold, whatever the seed.</summary>
    [Fact]
    public void A_cluster_is_held_out_whole()
    {
        double Deviance(FitOptions options) =>
            Glm.Fit("y ~ x + z", Data, new NormalFamily(), options).Penalty!.Path[50].CvDeviance!.Value;

        Close.To(
            Deviance(new() { Penalty = new() { FoldColumn = "market" } }),
            Deviance(
                new()
                {
                    Cluster = "market",
                    Penalty = new() { Folds = 12, Seed = 7 },
                }
            ),
            1e-9
        );
    }

    [Fact]
    public void The_default_path_starts_where_the_first_coefficient_enters_and_reports_its_progress()
    {
        var progress = new Fractions();

        GlmFit fit = Glm.Fit(
            "count ~ x + z + market",
            Data,
            new PoissonFamily(),
            new() { Penalty = PenaltyOptions.Lasso, Progress = progress }
        );

        IReadOnlyList<PathPoint> path = fit.Penalty!.Path;
        Assert.Equal((100, 0, 1), (path.Count, path[0].Nonzero, path[1].Nonzero));
        Close.To(1e-4, path[^1].Lambda / path[0].Lambda, 1e-12);
        Assert.Equal(progress.Order(), progress);
        Assert.Equal(1, progress[^1]);
    }

    [Fact]
    public void A_choice_at_an_end_of_the_path_is_named_and_invalid_figures_are_refused()
    {
        GlmFit fit = Glm.Fit("y ~ x + z", Data, new NormalFamily(), new() { Penalty = new() { Lambdas = [1, 0.3] } });

        Assert.Equal(["path-end"], fit.Warnings.Select(warning => warning.Code));
        Assert.Equal((null, null), (fit.Aic, fit.Coefficients[1].StandardError));
        Assert.All((Action[])[() => fit.Intervals(), () => fit.TestTerms(), () => fit.Estimate("x")], ask =>
            Assert.Contains("penalty", Assert.Throws<GlmInputException>(ask).Message)
        );
    }

    private static void MeetsConditions(GlmFit fit, Table data, Vector<double> score)
    {
        List<double[]> rows = DesignMatrix.Rows(DesignMatrix.Learn(fit.Formula, data));
        (double alpha, double lambda) = (fit.Penalty!.Alpha, fit.Penalty.Lambda);
        foreach ((int j, Coefficient coefficient) in fit.Coefficients.Index())
        {
            double mean = rows.Average(row => row[j]),
                b = coefficient.Estimate!.Value;
            double size =
                coefficient.Name == "(Intercept)" ? 0
                : fit.Options.Penalty!.Standardise ? Math.Sqrt(rows.Average(row => Math.Pow(row[j] - mean, 2)))
                : 1;
            double left =
                (score[j] / data.RowCount)
                - (lambda * ((alpha * size * Math.Sign(b)) + ((1 - alpha) * size * size * b)));
            Assert.True(
                Math.Abs(left) <= (b == 0 ? lambda * alpha * size : 0) + 1e-8,
                $"{fit.Formula}, {coefficient.Name}: {left}"
            );
        }
    }

    private sealed class Fractions : List<double?>, IProgress<GlmProgress>
    {
        public void Report(GlmProgress value) => Add(value.Fraction);
    }
}
