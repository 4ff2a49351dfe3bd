using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;
using static GlmDerive.Tests.Analysis.Examples;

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

    /// <summary>A row's level or number in a term is read from that model's own prediction.</summary>
    [Theory]
    [InlineData("Holders > 100", "Holders > 400")]
    [InlineData(
        "cut(Holders, c(0, 50, Inf), labels = c('few', 'many'))",
        "cut(Holders, c(0, 300, Inf), labels = c('few', 'many'))"
    )]
    [InlineData("cut(Holders, c(0, median(Holders), Inf), labels = c('few', 'many'))", null)]
    [InlineData("log(Holders)", "Holders / 1000")]
    [InlineData("scale(Holders)", null)]
    public void Terms_of_one_name_that_are_computed_differently_stay_apart(string first, string? second)
    {
        GlmFit frequency = Glm.Fit("Claims ~ V", Motor, new PoissonFamily(), new() { Definitions = [$"V = {first}"] }),
            severity = Glm.Fit(
                "Paid / Claims ~ V",
                Motor,
                new GammaFamily(),
                Log with
                {
                    Definitions = [$"V = {second ?? first}"],
                    Subset = "Claims > 9",
                }
            );

        Tariff tariff = Glm.Tariff(frequency, Motor, new() { Severity = severity });

        double Relativity(string term, GlmFit fit, int row)
        {
            double x =
                (Math.Log(fit.Model.Predict(Motor)[row].Value!.Value) - fit.Coefficients[0].Estimate!.Value)
                / fit.Coefficients[1].Estimate!.Value;
            TariffRow[] own = [.. tariff.Rows.Where(cell => cell.Term == term)];
            return own[0].IsPerUnit ? Math.Pow(own[0].Relativity!.Value, x) : own[(int)Math.Round(x)].Relativity!.Value;
        }

        Assert.Equal(["V (frequency)", "V (severity)"], tariff.Rows.Select(row => row.Term).Distinct());
        Assert.All(Enumerable.Range(0, Motor.RowCount), row =>
            Close.To(
                frequency.Model.Predict(Motor)[row].Value!.Value * severity.Model.Predict(Motor)[row].Value!.Value,
                tariff.BaseRate
                    * Relativity("V (frequency)", frequency, row)
                    * Relativity("V (severity)", severity, row),
                1e-10
            )
        );
    }

    [Fact]
    public void Terms_that_are_computed_alike_share_their_rows()
    {
        GlmFit frequency = Glm.Fit("Claims ~ Age + Group", Motor, new PoissonFamily());

        Tariff tariff = Glm.Tariff(frequency, Motor, new() { Severity = Severity });

        Assert.Equal(["Age", "Group"], tariff.Rows.Select(row => row.Term).Distinct());
    }

    /// <summary>Under the canonical link each level's expected count is its actual one.</summary>
    [Theory]
    [InlineData("a", "")]
    [InlineData("z", "")]
    [InlineData("z", "; zi ~ 1")]
    public void A_level_without_claims_keeps_its_exposure(string level, string parts)
    {
        Table policies = new(
            Column.FromText("make", [.. Enumerable.Repeat("m", 6), .. Enumerable.Repeat("n", 6), level, level]),
            Column.FromText("fuel", Enumerable.Range(0, 14).Select(row => row % 2 == 0 ? "diesel" : "petrol")),
            Column.FromNumbers("years", Enumerable.Repeat(0.5, 14).ToArray()),
            Column.FromNumbers("n", new double[] { 4, 0, 6, 3, 0, 5, 0, 7, 5, 0, 8, 4, 0, 0 })
        );
        string formula = $"n ~ make + fuel + offset(log(years)){parts}";
        IFittedModel fit =
            parts == ""
                ? Glm.Fit(formula, policies, new PoissonFamily())
                : Glm.FitLikelihood(formula, policies, new PoissonFamily());

        Tariff tariff = Glm.Tariff(fit, policies, new() { Base = TariffBase.Largest });

        TariffRow free = tariff.Rows.Single(row => row.Level == level);
        Assert.Equal((null, 0), (free.Relativity, free.Expected));
        Match([1, 3.5, 3.5], [free.Exposure, tariff.Rows[3].Exposure, tariff.Rows[4].Exposure]);
        Assert.Equal("undetermined", Assert.Single(tariff.Warnings).Code);
    }

    [Fact]
    public void Money_paid_without_a_claim_is_warned_of()
    {
        GlmFit frequency = Glm.Fit("Claims ~ Age + offset(log(Holders))", Motor, new PoissonFamily());
        double[] paid = [.. Motor["Paid"].Numbers.ToArray().Select(amount => amount + 1)];
        Table late = new([.. Motor.Columns.Where(column => column.Name != "Paid"), Column.FromNumbers("Paid", paid)]);

        Validation validation = Glm.Validate(frequency, late, new() { Severity = Severity });

        Assert.Equal("cost-without-claims", Assert.Single(validation.Warnings).Code);
        Assert.Equal(validation.Warnings, Glm.Tariff(frequency, late, new() { Severity = Severity }).Warnings);
        Assert.Empty(Glm.Validate(frequency, Motor, new() { Severity = Severity }).Warnings);
    }

    [Fact]
    public void An_offset_under_a_logit_is_no_exposure_even_in_the_tail()
    {
        GlmFit frequency = Glm.Fit("I(Claims > 20) ~ offset(ifelse(Claims == 0, -30, 1))", Motor, new BinomialFamily());

        Validation validation = Glm.Validate(frequency, Motor, new() { Severity = Severity, By = "District" });

        Assert.All(validation.Groups, group => Assert.Equal(16, group.Exposure));
    }

    [Fact]
    public void A_level_that_the_severity_has_not_seen_is_refused_by_model_or_skipped()
    {
        GlmFit frequency = Glm.Fit("Claims ~ Age + offset(log(Holders))", Motor, new PoissonFamily()),
            severity = Glm.Fit(
                "Paid / Claims ~ factor(District)",
                Motor,
                new GammaFamily(),
                Log with
                {
                    Subset = "District < 4",
                }
            );

        Refused("severity model", () => Glm.Validate(frequency, Motor, new() { Severity = severity }));
        Refused("TariffOptions.SkipUnseenLevels", () => Glm.Tariff(frequency, Motor, new() { Severity = severity }));
        Validation rest = Glm.Validate(frequency, Motor, new() { Severity = severity, SkipUnseenLevels = true });
        Assert.Equal((48, "unseen-level"), (rest.Observations, Assert.Single(rest.Warnings).Code));
    }

    /// <summary>The cumulative hazards of survival::survreg, summed by group.</summary>
    [Fact]
    public void Censored_times_have_events_against_expected_by_group()
    {
        IReadOnlyList<GroupAmounts> groups = Glm.Validate(
            LungFit(),
            Data("likelihood/lung"),
            new() { By = "ecog" }
        ).Groups;

        Assert.Equal(["0", "1", "2", "3", null], groups.Select(group => group.Value));
        Assert.Equal([37, 82, 44, 1, 1], groups.Select(group => group.Actual));
        Match(
            [54.635559177809, 82.650801393698, 27.347099602498, 0.255725602327],
            [.. groups.Take(4).Select(group => (double?)group.Expected)]
        );
    }

    [Fact]
    public void Two_models_are_judged_against_what_was_paid()
    {
        GlmFit frequency = Glm.Fit("Claims ~ Age + offset(log(Holders))", Motor, new PoissonFamily());

        Validation validation = Glm.Validate(frequency, Motor, new() { Severity = Severity, By = "District" });

        IReadOnlyList<GroupAmounts> districts = validation.Groups;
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
