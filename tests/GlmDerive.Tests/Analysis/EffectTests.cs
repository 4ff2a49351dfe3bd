using GlmDerive.Families;
using GlmDerive.Testing;
using GlmDerive.Tests.Fitting;

namespace GlmDerive.Tests.Analysis;

/// <summary>Laws of marginal effects. Their figures against marginaleffects are in the command line's tests.</summary>
public sealed class EffectTests
{
    private static readonly Table Data = Panels.Of(400, 10, 3);

    /// <summary>With no other column, every row has the same prediction, so the mean is that prediction.</summary>
    [Theory]
    [InlineData("wait ~ x", "weibull")]
    [InlineData("count ~ x; zi ~ x", "poisson")]
    [InlineData("count ~ s(x)", "quasi-poisson")]
    public void The_mean_of_one_prediction_has_its_standard_error(string formula, string name)
    {
        Family family = BuiltIn.FindFamily(name)!;
        Dictionary<string, object?> row = new() { ["x"] = 0.5 };
        IFittedModel fit = formula.Contains(';')
            ? Glm.FitLikelihood(formula, Data, family)
            : Glm.Fit(formula, Data, family);
        Prediction expected = (fit as GlmFit)?.Model.Predict(row) ?? ((LikelihoodFit)fit).Model.Predict(row);

        EffectEstimate mean = Glm.Effects(fit, Data, new("x") { At = [0.5] }).Means[0];

        Close.To(expected.Value!.Value, mean.Estimate, 1e-9);
        Close.To(expected.StandardError!.Value, mean.StandardError, 1e-5);
    }

    [Fact]
    public void The_slope_of_a_linear_model_is_its_coefficient_however_the_rows_are_read()
    {
        GlmFit fit = Glm.Fit("y ~ x + market", Data, new NormalFamily(), new() { Cluster = "firm" });

        MarginalEffects effects = Glm.Effects(fit, new Batches(Data, 77), new("x") { By = "market" });

        Assert.Equal(["m00000", "m00001", "m00002"], effects.Slopes.Select(slope => slope.By));
        Assert.All(effects.Slopes, slope => Close.To(fit.Coefficients["x"].Estimate!.Value, slope.Estimate, 1e-9));
        Assert.All(effects.Slopes, slope =>
            Close.To(fit.Coefficients["x"].StandardError!.Value, slope.StandardError, 1e-9)
        );
    }

    [Fact]
    public void The_differences_in_a_factor_responses_probabilities_sum_to_zero()
    {
        MarginalEffects effects = Glm.Effects(
            Glm.FitMultinomial("market ~ y + x", Data),
            Data,
            new("y") { At = [0, 2] }
        );

        Assert.Equal(["m00000", "m00001", "m00002"], effects.Contrasts.Select(contrast => contrast.Outcome));
        Assert.InRange(effects.Contrasts.Sum(contrast => contrast.Estimate!.Value), -1e-12, 1e-12);
        Assert.All(effects.Contrasts, contrast => Assert.InRange(contrast.StandardError!.Value, 0.01, 0.2));
    }

    [Fact]
    public void A_separated_level_has_no_mean_and_the_others_keep_theirs()
    {
        MarginalEffects effects = Glm.Effects(Glm.Fit("count ~ firm", Data, new PoissonFamily()), Data, new("firm"));

        Assert.Equal([true, false], effects.Means.Take(2).Select(mean => mean.Estimate is null));
        Assert.Equal(["undetermined", "separation"], effects.Warnings.Select(warning => warning.Code));
    }

    /// <summary>Under a log link a ratio is exp(β), whatever the other rows' rates.</summary>
    [Fact]
    public void Rows_of_a_separated_level_count_at_their_limit()
    {
        GlmFit fit = Glm.Fit("count ~ firm + x", Data, new PoissonFamily());

        EffectEstimate ratio = Glm.Effects(
            fit,
            Data,
            new("x") { At = [0, 1], Contrast = EffectContrast.Ratio }
        ).Contrasts[0];

        Close.To(Math.Exp(fit.Coefficients["x"].Estimate!.Value), ratio.Estimate, 1e-9);
        Close.To(ratio.Estimate!.Value * fit.Coefficients["x"].StandardError!.Value, ratio.StandardError, 1e-7);
    }

    [Theory]
    [InlineData("ifelse(x > 0, 1, 0)")]
    [InlineData("floor(x / 2)")]
    [InlineData("x + I(x %% 1)")]
    [InlineData("I(z * (x > 0))")]
    [InlineData("x + offset(round(x, 1))")]
    [InlineData("poly(sign(x), 1)")]
    public void A_step_that_is_written_as_a_number_has_no_slope(string terms) =>
        Examples.Refused("no slope", () =>
            Glm.Effects(Glm.Fit($"y ~ {terms}", Data, new NormalFamily()), Data, new("x"))
        );

    [Theory]
    [InlineData("x + floor(z)")]
    [InlineData("I((z > -9) * x)")]
    [InlineData("ifelse(z > -9, x, 0)")]
    public void A_step_in_another_column_leaves_the_slope(string terms)
    {
        GlmFit fit = Glm.Fit($"y ~ {terms}", Data, new NormalFamily());

        Close.To(fit.Coefficients[1].Estimate!.Value, Glm.Effects(fit, Data, new("x")).Slopes[0].Estimate, 1e-9);
    }

    /// <summary>Expected: the coefficient times the mean of the term's derivative.</summary>
    [Theory]
    [InlineData("log1p(wealth)")]
    [InlineData("log(wealth + 1)")]
    [InlineData("asinh(wealth)")]
    public void A_term_that_bends_at_0_has_its_slope_whatever_the_range(string term)
    {
        double[] wealth = [.. Enumerable.Range(0, 60).Select(row => row % 5 == 0 ? 0 : Math.Exp(row / 3.5))];
        var rows = new Table(
            Column.FromNumbers("wealth", wealth),
            Column.FromNumbers("y", wealth.Select((x, row) => Math.Log(1 + x) + Math.Sin(row)).ToArray())
        );
        GlmFit fit = Glm.Fit($"y ~ {term}", rows, new NormalFamily());
        double derivative = wealth.Average(x => term[0] == 'a' ? 1 / Math.Sqrt(1 + (x * x)) : 1 / (1 + x));

        EffectEstimate slope = Glm.Effects(fit, rows, new("wealth")).Slopes[0];

        Close.To(fit.Coefficients[1].Estimate!.Value * derivative, slope.Estimate, 1e-7);
        Close.To(fit.Coefficients[1].StandardError!.Value * derivative, slope.StandardError, 1e-7);
    }

    [Fact]
    public void A_slope_leaves_out_the_rows_whose_value_is_imputed()
    {
        Table air = Examples.Data("airquality");
        GlmFit fit = Glm.Fit("Temp ~ ifelse(is.na(Ozone), 40, Ozone) + is.na(Ozone)", air, new NormalFamily());

        MarginalEffects effects = Glm.Effects(fit, air, new("Ozone"));

        Close.To(fit.Coefficients[1].Estimate!.Value, effects.Slopes[0].Estimate, 1e-9);
        Assert.Contains("37 rows in which 'Ozone' is missing", Assert.Single(effects.Warnings).Message);
    }

    [Theory]
    [InlineData("count", null, "no slope at some values of 'count'")]
    [InlineData("count", "-1", "'count' cannot be set to '-1', because a term is then undefined")]
    [InlineData("count", "NA", "'count' cannot be set to 'NA'")]
    [InlineData("count", "abc", "not a number")]
    [InlineData("market", "zz", "choose from 'm00000'")]
    public void A_value_that_is_not_in_the_data_is_not_blamed_on_a_row(string column, string? at, string reason)
    {
        GlmFit fit = Glm.Fit("y ~ sqrt(count) + market", Data, new NormalFamily());

        Examples.Refused(reason, () => Glm.Effects(fit, Data, new(column) { At = at is null ? null : [at] }));
    }

    [Fact]
    public void The_population_has_no_random_effects_and_needs_no_groups()
    {
        GlmFit fit = Glm.Fit("count ~ x + (1 | firm)", Data, new PoissonFamily());

        MarginalEffects effects = Glm.Effects(fit, new Table(Data["x"]), new("x") { At = [0], Population = true });

        Close.To(Math.Exp(fit.Coefficients[0].Estimate!.Value), effects.Means[0].Estimate, 1e-9);
    }

    [Theory]
    [InlineData("z", "not a column that the model's terms use")]
    [InlineData("band", "a definition")]
    [InlineData("x", "no slope")]
    public void What_cannot_be_set_is_refused(string column, string reason)
    {
        GlmFit fit = Glm.Fit(
            "y ~ band",
            Data,
            new NormalFamily(),
            new() { Definitions = ["band = cut(x, c(-9, 0, 9))"] }
        );

        Assert.Contains(reason, Assert.Throws<GlmInputException>(() => Glm.Effects(fit, Data, new(column))).Message);
    }
}
