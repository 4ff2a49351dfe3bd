using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

public class WeightTests
{
    [Theory]
    [InlineData("y ~ 1", "w", "'w' has the value -2. A weight cannot be negative")]
    [InlineData("cbind(y, w) ~ 1", null, "A number of failures cannot be negative")]
    public void A_negative_weight_or_count_is_refused(string formula, string? weights, string cause)
    {
        var table = new Table(
            Column.FromNumbers("y", new double[] { 1, 0, 1 }),
            Column.FromNumbers("w", new double[] { 3, -2, 1 })
        );
        var refusal = Assert.Throws<GlmInputException>(() =>
            Glm.Fit(formula, table, new BinomialFamily(), new FitOptions { Weights = weights })
        );
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    // With neither a dispersion nor trials, a weight multiplies the log density, so it must act as repeating the row
    // does.
    [Fact]
    public void A_weight_counts_in_the_likelihood_and_in_an_estimated_shape()
    {
        double[] counts = [0, 1, 9, 2, 25],
            weights = [3, 1, 2, 4, 1];
        GlmFit weighted = Glm.Fit(
            "y ~ 1",
            new Table(Column.FromNumbers("y", counts), Column.FromNumbers("w", weights)),
            new NegativeBinomialFamily(),
            new FitOptions { Weights = "w" }
        );
        double[] rows = [.. counts.SelectMany((count, row) => Enumerable.Repeat(count, (int)weights[row]))];
        GlmFit repeated = Glm.Fit("y ~ 1", new Table(Column.FromNumbers("y", rows)), new NegativeBinomialFamily());

        Close.To(repeated.Nuisance!.Value!.Value, weighted.Nuisance!.Value, 1e-7);
        Close.To(repeated.LogLikelihood!.Value, weighted.LogLikelihood, 1e-10);
    }
}
