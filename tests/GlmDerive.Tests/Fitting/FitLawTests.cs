using CsCheck;
using GlmDerive.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Tests.Fitting;

/// <summary>What must hold for any family, link and design.</summary>
public sealed class FitLawTests
{
    private const int Rows = 150;

    [Fact]
    public void The_score_is_zero_at_the_answer() =>
        RandomModel.Any.Always(model =>
        {
            GlmFit fit = model.Fit(model.Simulate(Rows));
            Vector<double> score = fit.Likelihood.Score(Same.Estimates(fit));

            // In standard errors, the length of the step that the score asks for.
            Assert.InRange(
                Math.Sqrt(score * fit.Likelihood.ExpectedInformation(Same.Estimates(fit)).Solve(score)),
                0,
                1e-8
            );
        });

    [Fact]
    public void The_score_and_the_observed_information_are_the_likelihoods_derivatives() =>
        RandomModel.Any.Always(
            model =>
            {
                GlmFit fit = model.Fit(model.Simulate(Rows));
                GlmLikelihood likelihood = fit.Likelihood;
                Vector<double> at = Vector<double>.Build.Dense(model.Truth),
                    step = Vector<double>.Build.Dense([1, -2, 1.5, 0.5, -1]) * 1e-6 * at[0];

                Vector<double> change = likelihood.Score(at - step) - likelihood.Score(at + step);
                Assert.InRange(
                    (change - (2 * likelihood.ObservedInformation(at) * step)).L2Norm(),
                    0,
                    1e-6 * change.L2Norm()
                );
                Assert.Equal(model.Family.HasDensity, likelihood.LogLikelihood(at) is not null);
                double rise = model.Family.HasDensity
                    ? (likelihood.LogLikelihood(at + step) - likelihood.LogLikelihood(at - step))!.Value
                    : (DevianceAt(at - step) - DevianceAt(at + step)) / (2 * fit.Dispersion!.Value);
                Close.To(2 * likelihood.Score(at) * step, rise, 1e-5, 1e-11);

                // A quasi-likelihood is minus half the scaled deviance, which a trace gives at its start.
                double DevianceAt(Vector<double> start) =>
                    Glm.Fit(
                            fit.Formula,
                            fit.Problem.Source,
                            fit.Family,
                            fit.Options with
                            {
                                Start = [.. start],
                                Trace = true,
                            }
                        )
                        .Trace[0]
                        .Deviance!.Value;
            },
            samples: 60
        );

    [Theory]
    [InlineData(Solver.Irls)]
    [InlineData(Solver.Fisher)]
    [InlineData(Solver.Newton)]
    [InlineData(Solver.Gradient)]
    public void The_solvers_agree(Solver solver) =>
        RandomModel.Any.Always(
            model => Same.Figures(model.Fit(model.Simulate(Rows)), model.Fit(model.Simulate(Rows), solver)),
            samples: 40,
            seed: (ulong)solver
        );

    [Fact]
    public void The_order_of_the_rows_changes_nothing() =>
        RandomModel.Any.Always(
            model =>
            {
                RandomModel.Row[] rows = model.Simulate(700),
                    shuffled = [.. rows];
                new Random(model.Seed).Shuffle(shuffled);
                Same.Figures(model.Fit(rows), model.Fit(shuffled));
            },
            samples: 40
        );

    [Fact]
    public void A_columns_unit_and_origin_change_only_its_own_coefficient_and_the_intercept() =>
        RandomModel
            .Any.Select(Gen.Int[-40, 40])
            .Always(sample =>
            {
                (RandomModel model, double unit) = (sample.Item1, Math.ScaleB(1, sample.Item2));
                RandomModel.Row[] rows =
                [
                    .. model.Simulate(Rows).Select(row => row with { x = Math.Round(row.x * 1024) / 1024 }),
                ];
                GlmFit plain = model.Fit(rows),
                    moved = model.Fit(rows.Select(row => row with { x = (row.x + 1.7e9) * unit }));

                Close.To(plain.Deviance!.Value, moved.Deviance, 1e-9);
                Assert.Equal(plain.Iterations, moved.Iterations);
                Close.To(plain.Coefficients["x"].Estimate!.Value, moved.Coefficients["x"].Estimate * unit, 1e-8);
                Assert.All(
                    plain.Coefficients.Skip(1),
                    c => Close.To(c.Statistic!.Value, moved.Coefficients[c.Name].Statistic, 1e-8, 1e-9)
                );
            });

    [Fact]
    public void The_responses_unit_changes_no_test() =>
        RandomModel
            .Any.Where(model =>
                model.FamilyName is "normal" or "gamma" or "inverse-gaussian" or "tweedie" or "quasi-poisson"
            )
            .Select(Gen.OneOfConst(1e-9, 1e12))
            .Always(
                sample =>
                {
                    (RandomModel model, double unit) = sample;
                    RandomModel.Row[] rows = model.Simulate(Rows);
                    GlmFit plain = model.Fit(rows),
                        scaled = model.Fit(rows.Select(row => row with { y = row.y * unit }));
                    Assert.All(
                        plain.Coefficients.Skip(1),
                        c => Close.To(c.Statistic!.Value, scaled.Coefficients[c.Name].Statistic, 1e-7, 1e-7)
                    );
                },
                samples: 60
            );

    [Fact]
    public void A_weight_of_two_gives_the_coefficients_of_a_repeated_row() =>
        RandomModel.Any.Always(
            model =>
            {
                RandomModel.Row[] rows = model.Simulate(Rows);
                GlmFit repeated = model.Fit([.. rows, .. rows[..50]]),
                    weighted = model.Fit(rows.Select((row, index) => index < 50 ? row with { w = 2 * row.w } : row));

                Close.To(repeated.Deviance!.Value, weighted.Deviance, 1e-8);
                Assert.All(
                    repeated.Coefficients,
                    c =>
                        Close.To(
                            c.Estimate!.Value,
                            weighted.Coefficients[c.Name].Estimate,
                            0,
                            1e-7 * c.StandardError!.Value
                        )
                );
            },
            samples: 60
        );

    [Fact]
    public void A_row_of_weight_zero_is_as_good_as_absent() =>
        RandomModel.Any.Always(
            model =>
            {
                RandomModel.Row[] rows = model.Simulate(Rows);
                Same.Figures(
                    model.Fit(rows),
                    model.Fit([rows[0] with { w = 0, x = -1e6 }, .. rows, rows[1] with { w = 0, x = 1e6 }])
                );
            },
            samples: 40
        );

    /// <summary>
    /// The mean squared error over the standard errors is 1, give or take √(2/300) and the coefficients' correlation.
    /// </summary>
    [Fact]
    public void Simulated_data_give_back_their_coefficients()
    {
        List<double> errors = [];
        RandomModel.Any.Always(
            model =>
                errors.AddRange(
                    model
                        .Fit(model.Simulate(3000))
                        .Coefficients.Zip(
                            model.Truth,
                            (c, truth) => (c.Estimate!.Value - truth) / c.StandardError!.Value
                        )
                ),
            samples: 60
        );

        Assert.All(errors, error => Assert.InRange(error, -4.5, 4.5));
        Assert.InRange(errors.Average(error => error * error), 0.7, 1.3);
    }
}
