using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;
using GlmDerive.Tests.Formulas;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// A factor that is eliminated gives what its dummy columns give, which are fitted with dense matrices.
/// </summary>
public sealed class LargeFactorTests
{
    private static readonly Table Data = Panels.Of(4000, 1000, 12);

    [Theory]
    [InlineData("y ~ x + firm + market", "normal", CovarianceKind.Expected)]
    [InlineData("y ~ size + firm + x + I(2 * size)", "normal", CovarianceKind.Expected)]
    [InlineData("y ~ x + firm", "normal", CovarianceKind.HC3)]
    [InlineData("count ~ x + firm", "poisson", CovarianceKind.Expected)]
    [InlineData("wait ~ x + firm", "weibull", CovarianceKind.Expected)]
    public void An_ordinary_large_factor_has_the_figures_of_its_dummy_columns(
        string formula,
        string family,
        CovarianceKind covariance
    )
    {
        var options = new FitOptions { Covariance = covariance };
        GlmFit blocks = Glm.Fit(formula, Data, BuiltIn.FindFamily(family)!, options),
            dense = Glm.Fit("y ~ .", Dummies(formula), blocks.Family, options);

        Assert.NotNull(blocks.Optimum.Estimable.Elimination);
        Assert.Null(dense.Optimum.Estimable.Elimination);
        Assert.Equal(dense.Rank, blocks.Rank);
        Close.To(dense.LogLikelihood!.Value, blocks.LogLikelihood!.Value, 1e-9);
        Assert.All(dense.Coefficients.Zip(blocks.Coefficients), pair => Agree(pair.First, pair.Second));
        foreach ((RowDiagnostics? first, RowDiagnostics? second) in dense.Rows().Zip(blocks.Rows()).Take(60))
        {
            Close.To(first!.Value.Leverage ?? -1, second!.Value.Leverage ?? -1, 1e-6);
        }

        foreach (
            (Prediction first, Prediction second) in dense
                .Model.Predict(dense.Design.Data)
                .Zip(Reloaded(blocks.Model).Predict(Data))
                .Take(60)
        )
        {
            Assert.Equal(first.Status, second.Status);
            Close.To(first.StandardError ?? 0, second.StandardError ?? 0, 1e-6);
        }
    }

    [Theory]
    [InlineData("y", "normal", CovarianceKind.Expected, null)]
    [InlineData("y", "normal", CovarianceKind.HC2, null)]
    [InlineData("count", "poisson", CovarianceKind.HC1, "market")]
    [InlineData("wait", "weibull", CovarianceKind.HC0, null)]
    public void Absorbed_factors_give_what_they_give_as_terms(
        string response,
        string family,
        CovarianceKind covariance,
        string? cluster
    )
    {
        Table data = Panels.Of(4000, 1000, 12, isConnected: false);
        var options = new FitOptions { Covariance = covariance, Cluster = cluster };
        GlmFit absorbed = Glm.Fit(
                $"{response} ~ x + size + z | firm + market",
                data,
                BuiltIn.FindFamily(family)!,
                options
            ),
            terms = Glm.Fit($"{response} ~ firm + market + x + size + z", data, absorbed.Family, options);

        Assert.Equal(["x", "size", "z"], absorbed.Coefficients.Select(c => c.Name));
        Assert.Equal(4000 - (1000 + 12 - 3 + 2), absorbed.ResidualDegreesOfFreedom);
        Assert.All(absorbed.Coefficients, c => Agree(terms.Coefficients[c.Name], c));
        Close.To(
            terms.Model.Predict(data)[7].Value!.Value,
            Reloaded(absorbed.Model).Predict(data)[7].Value!.Value,
            1e-7
        );
    }

    /// <summary>
    /// A second factor of over 4,000 levels is solved by iteration, and its redundancies come from the graph.
    /// </summary>
    [Theory]
    [InlineData("y", "normal")]
    [InlineData("count", "poisson")]
    public void Two_huge_absorbed_factors_meet_their_score_equations_with_the_graphs_degrees_of_freedom(
        string response,
        string family
    )
    {
        const int Rows = 60_000,
            Firms = 6000,
            Markets = 4500;
        Table data = Panels.Of(Rows, Firms, Markets, isConnected: false);

        GlmFit fit = Glm.Fit($"{response} ~ x + size | firm + market", data, BuiltIn.FindFamily(family)!);

        Assert.True(fit.Optimum.At.Columns.Elimination!.IsIterative);
        Assert.Equal(Rows - (Firms + data["market"].Levels.Count - 3 + 1), fit.ResidualDegreesOfFreedom);
        Assert.Null(fit.Coefficients["size"].Estimate);
        Assert.InRange((fit.Coefficients["x"].Estimate - 0.3) / fit.Coefficients["x"].StandardError ?? 9, -3, 3);
        double[] residuals = [.. fit.Rows().Select(row => row!.Value.Response - row.Value.Fitted!.Value)];
        Assert.All((string[])["firm", "market"], name =>
            Assert.InRange(
                residuals
                    .Index()
                    .GroupBy(row => data[name].Codes.Span[row.Index])
                    .Max(level => Math.Abs(level.Sum(row => row.Item))),
                0,
                1e-6
            )
        );
    }

    [Fact]
    public void A_likelihood_fit_eliminates_a_factor_in_any_part()
    {
        LikelihoodFit blocks = Glm.FitLikelihood("y ~ x | firm; variance ~ z", Data, new NormalFamily());
        Table dummies = new([.. Dummies("y ~ x + firm").Columns, Data["z"]]);

        LikelihoodFit dense = Glm.FitLikelihood("y ~ . - z; variance ~ z", dummies, new NormalFamily());

        Close.To(dense.LogLikelihood, blocks.LogLikelihood, 1e-10);
        Agree(dense.Coefficients[1], blocks.Coefficients["x"]);
        Agree(dense.Coefficients["variance~z"], blocks.Coefficients["variance~z"]);
    }

    [Fact]
    public void A_levels_own_slopes_are_aliased_where_its_rows_are_too_few()
    {
        GlmFit fit = Glm.Fit("y ~ firm * x", Panels.Of(1990, 1000, 12), new NormalFamily());

        Assert.Equal(1990, fit.Rank);
        Assert.Equal(
            [.. Enumerable.Range(990, 10).Select(firm => $"firmf{firm:00000}:x")],
            fit.Coefficients.Where(c => c.Estimate is null).Select(c => c.Name)
        );
    }

    [Fact]
    public void The_model_file_grows_in_proportion_to_the_levels()
    {
        long Bytes(int firms)
        {
            using var stream = new MemoryStream();
            ModelFiles.ModelWriter.Write(
                Glm.Fit("y ~ x + firm", Panels.Of(3 * firms, firms, 12), new NormalFamily()).Model.Contents,
                stream
            );
            return stream.Length;
        }

        Assert.InRange((double)Bytes(20_000) / Bytes(2000), 9, 11);
    }

    private static GlmModel Reloaded(GlmModel model)
    {
        string path = Path.GetTempFileName();
        ModelFile.Save(model, path);
        GlmModel loaded = ModelFile.Load(path, model.Family);
        File.Delete(path);
        return loaded;
    }

    private static Table Dummies(string formula)
    {
        Design design = DesignMatrix.Learn(formula, Data);
        List<double[]> rows = DesignMatrix.Rows(design);
        Column Of(string name, Index column) => Column.FromNumbers(name, rows.Select(row => row[column]).ToArray());
        return new([Of("y", ^1), .. Enumerable.Range(1, design.Layout.ColumnCount - 1).Select(j => Of($"c{j}", j))]);
    }

    private static void Agree(Coefficient expected, Coefficient actual)
    {
        Assert.Equal(
            (actual.Name, expected.Limit, expected.Estimate is null),
            (actual.Name, actual.Limit, actual.Estimate is null)
        );
        Close.To(expected.Estimate ?? 0, actual.Estimate ?? 0, 0, 1e-6 * (expected.StandardError ?? 1), actual.Name);
        Close.To(expected.StandardError ?? 0, actual.StandardError ?? 0, 1e-6, 0, actual.Name);
    }
}
