using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>An exposure that stands in an offset without its logarithm.</summary>
public sealed class ExposureTests
{
    [Fact]
    public void It_is_fitted_as_written_with_a_warning()
    {
        GlmFit fit = Fit("insurance", "Claims ~ Group + Age + offset(Holders/1000)", new PoissonFamily());

        GlmWarning warning = Assert.Single(fit.Warnings);
        Assert.Equal("unlogged-offset", warning.Code);
        Assert.Contains("write offset(log(Holders/1000))", warning.Message, StringComparison.Ordinal);

        // R 4.5's deviances, as written and with the logarithm.
        Match([996.283357392], [fit.Deviance]);
        Assert.Contains("deviance of 65.291", warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_that_it_defeats_says_so() =>
        Assert.Contains(
            "write offset(log(Holders))",
            Assert
                .Throws<GlmConvergenceException>(() =>
                    Fit("insurance", "Claims ~ Age + offset(Holders)", new PoissonFamily())
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_column_that_holds_a_logarithm_already_gets_no_warning()
    {
        Table policies = Data("insurance");
        Table logged = new([
            .. policies.Columns,
            Column.FromNumbers("t", policies["Holders"].Numbers.ToArray().Select(t => Math.Log(t)).ToArray()),
        ]);

        Assert.Empty(Glm.Fit("Claims ~ Group + Age + offset(t)", logged, new PoissonFamily()).Warnings);
    }
}
