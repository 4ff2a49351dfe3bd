using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Analysis;

public sealed class TariffTests
{
    private static readonly Table Motor = TableFile.Read(Repository.PathOf("tests/Data/motor.csv"));

    private static readonly GlmFit Severity = Glm.Fit(
        "Paid / Claims ~ Age + Group",
        Motor,
        new GammaFamily(),
        new()
        {
            Link = new LogLink(),
            Weights = "Claims",
            Subset = "Claims > 0",
        }
    );

    [Theory]
    [InlineData("factor(District) + Group + Age", TariffBase.First)]
    [InlineData("ordered(Age) + C(Group, contr.sum)", TariffBase.Largest)]
    [InlineData("Group * Age + District", TariffBase.Largest)]
    [InlineData("0 + Age + Group:District", TariffBase.First)]
    [InlineData("Group + (1 | Age)", TariffBase.Largest)]
    [InlineData("District + offset(0 * District) | Age", TariffBase.Largest)]
    public void The_base_rate_times_the_relativities_is_the_prediction(string terms, TariffBase baseLevel)
    {
        GlmFit frequency = Glm.Fit($"Claims ~ offset(log(Holders)) + {terms}", Motor, new PoissonFamily());

        Tariff tariff = Glm.Tariff(frequency, Motor, new() { Severity = Severity, Base = baseLevel });

        for (int row = 0; row < Motor.RowCount; row++)
        {
            string[] own =
            [
                .. ((string[])["District", "Group", "Age"]).Select(name => Motor[name].GetText(row)!),
                "per unit",
            ];
            double rate = tariff
                .Rows.Where(cell => cell.Level.Split([":", ", "], StringSplitOptions.None).All(own.Contains))
                .Aggregate(tariff.BaseRate!.Value, (product, cell) =>
                    product * Math.Pow(cell.Relativity!.Value, cell.IsPerUnit ? Motor["District"].Numbers.Span[row] : 1)
                );
            Close.To(
                frequency.Model.Predict(Motor)[row].Value!.Value * Severity.Model.Predict(Motor)[row].Value!.Value,
                rate * Motor["Holders"].Numbers.Span[row],
                1e-12
            );
        }
    }

    [Fact]
    public void Two_models_are_judged_against_what_was_paid()
    {
        GlmFit frequency = Glm.Fit("Claims ~ Age + offset(log(Holders))", Motor, new PoissonFamily());

        Validation validation = Glm.Validate(frequency, Severity, Motor);

        IReadOnlyList<GroupAmounts> districts = Glm.ValidateBy("District", frequency, Motor, Severity);
        Close.To(Motor["Paid"].Numbers.ToArray().Sum(), validation.Actual, 1e-12);
        Assert.Equal((64, null), (validation.Observations, validation.Deviance));
        Assert.Equal(["1", "2", "3", "4"], districts.Select(group => group.Value));
        Close.To(validation.Expected!.Value, districts.Sum(group => group.Expected), 1e-12);
        Close.To(Motor["Holders"].Numbers.ToArray().Sum(), districts.Sum(group => group.Exposure), 1e-12);
    }

    [Fact]
    public void A_lognormal_severity_has_its_variance_in_the_base_rate()
    {
        LikelihoodFit fit = Glm.FitLikelihood("Holders ~ Age", Motor, new LognormalFamily());

        Close.To(fit.Model.Predict(Motor)[0].Value!.Value, Glm.Tariff(fit, Motor).BaseRate, 1e-9);
    }

    [Theory]
    [InlineData("Claims ~ ns(Holders, 3)", "log", "ns(Holders, 3) is a curve")]
    [InlineData("Claims ~ s(Holders)", "log", "s(Holders) is a curve")]
    [InlineData("Claims ~ Age", "sqrt", "no product of relativities")]
    public void What_no_table_reproduces_is_refused_by_name(string formula, string link, string reason) =>
        Assert.Contains(
            reason,
            Assert
                .Throws<GlmInputException>(() =>
                    Glm.Tariff(
                        Glm.Fit(formula, Motor, new PoissonFamily(), new() { Link = BuiltIn.FindLink(link) }),
                        Motor
                    )
                )
                .Message
        );
}
