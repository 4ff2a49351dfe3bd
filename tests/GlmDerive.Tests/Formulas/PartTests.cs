using GlmDerive.Designs;
using GlmDerive.Formulas;
using static GlmDerive.Tests.Formulas.Sources;

namespace GlmDerive.Tests.Formulas;

/// <summary>
/// Further parts, censored responses and factor responses. The codings of Surv are those of R's survival.
/// </summary>
public class PartTests
{
    private const double Inf = double.PositiveInfinity;

    private static readonly DesignRequest Likelihood = Plain with { AllowsPartsAndCensoring = true };

    private static readonly Table Data = new(
        Numbers("y", 1, 0, 3, 2, 5),
        Numbers("x", 1, 2, 3, 4, 5),
        Numbers("z", 2, 4, NA, 8, 6),
        Texts("g", "a|b|c|b|a")
    );

    private static readonly Table Times = new(
        Numbers("entry", 0, 1, 3, 0),
        Numbers("T", 2, 4, 3, 7),
        Numbers("d01", 1, 0, 0, 1),
        Numbers("d12", 2, 1, 1, 2),
        Numbers("d012", 2, 1, 0, 2),
        Texts("flag", "TRUE|FALSE|FALSE|TRUE"),
        Texts("fate", "dead|alive|alive|dead"),
        Numbers("lo", NA, 1, 3, 5),
        Numbers("hi", 2, NA, 3, 6)
    );

    [Fact]
    public void Parts_share_their_complete_rows_and_keep_their_own_terms_and_offsets()
    {
        var design = DesignMatrix.Learn(
            "y ~ x + g; zi ~ 0 + g:x; inverse-squared(phi) ~ z + offset(2*x)",
            Data,
            Likelihood with
            {
                Parts = ["k", "phi"],
            }
        );

        foreach (var encoding in (DesignEncoding[])[design.Encoding, DesignMatrix.SavedAndRead(design.Encoding)])
        {
            Assert.Equal(
                [
                    "  True: (Intercept) x gb",
                    "k  False: (Intercept)",
                    "phi inverse-squared True: (Intercept) z",
                    "zi  True: ga:x gb:x",
                ],
                encoding.Parts.Select(part =>
                    $"{part.Name} {part.Link} {part.IsWritten}: {string.Join(' ', part.Layout.ColumnNames)}"
                )
            );
            var rows = encoding.Apply(Data, [], withResponse: true);
            Assert.Equal([1, 0, 2, 5], All(rows, block => block.Response));
            Assert.Equal([1, 2, 4, 5], All(rows, block => block.Parts[0].Dense[0]));
            Assert.Equal([2, 4, 8, 6], All(rows, block => block.Parts[2].Dense[0]));
            Assert.Equal([2, 4, 8, 10], All(rows, block => block.Parts[2].Offset));
            Assert.Empty(All(rows, block => block.Offset));
            var dense = DesignMatrix.Row(
                encoding,
                new()
                {
                    ["x"] = 7,
                    ["z"] = 1,
                    ["g"] = "b",
                },
                part: 3
            )!;
            Assert.Equal([0, 7], dense);
            Assert.Equal(2, encoding.FormatVersion);
        }
    }

    [Fact]
    public void A_formula_shows_its_parts_and_censoring_without_data()
    {
        var outline = Formula.Outline("Surv(t, d) ~ x; log(k) ~ z; zi ~ 1");

        Assert.Equal(["k", "zi"], outline.PartNames);
        Assert.Equal((true, false), (outline.IsCensored, Formula.Outline("y ~ x").IsCensored));
    }

    [Theory]
    [InlineData("Surv(T, d01)", new double[] { 2, 4, 3, 7 }, new[] { 2, Inf, Inf, 7 })]
    [InlineData("Surv(T, d12)", new double[] { 2, 4, 3, 7 }, new[] { 2, Inf, Inf, 7 })]
    [InlineData("survival::Surv(event = flag, time = T)", new double[] { 2, 4, 3, 7 }, new[] { 2, Inf, Inf, 7 })]
    [InlineData("Surv(T, fate == 'dead')", new double[] { 2, 4, 3, 7 }, new[] { 2, Inf, Inf, 7 })]
    [InlineData("Surv(T)", new double[] { 2, 4, 3, 7 }, new double[] { 2, 4, 3, 7 })]
    [InlineData("Surv(T, d12, type = 'left')", new[] { 2, -Inf, -Inf, 7 }, new double[] { 2, 4, 3, 7 })]
    [InlineData("Surv(lo, hi, type = 'interval2')", new[] { -Inf, 1, 3, 5 }, new[] { 2, Inf, 3, 6 })]
    [InlineData(
        "Surv(log2(entry*d01), T, type = 'interval2')",
        new[] { -Inf, -Inf, -Inf, -Inf },
        new double[] { 2, 4, 3, 7 }
    )]
    [InlineData("Surv(entry, T, d01)", new double[] { 2, 4, 3, 7 }, new[] { 2, Inf, Inf, 7 })]
    public void A_censored_response_arrives_as_intervals(string response, double[] lower, double[] upper)
    {
        var design = DesignMatrix.Learn(response + " ~ 1", Times, Likelihood);

        Assert.Empty(design.Warnings);
        foreach (
            var rows in (IDesignSource[])
                [design.Rows, DesignMatrix.SavedAndRead(design.Encoding).Apply(Times, [], withResponse: true)]
        )
        {
            Assert.Equal(lower, All(rows, block => block.Response));
            Assert.Equal(upper, All(rows, block => block.ResponseUpper));
            Assert.Equal(response == "Surv(entry, T, d01)" ? [0, 1, 3, 0] : [], All(rows, block => block.Entry));
        }
    }

    [Fact]
    public void New_rows_keep_the_coding_of_events_and_need_no_response_to_be_scored()
    {
        var encoding = DesignMatrix.SavedAndRead(
            DesignMatrix.Learn("Surv(T, d12) ~ entry", Times, Likelihood).Encoding
        );

        Assert.Equal(
            [Inf],
            All(
                encoding.Apply(
                    new Table(Numbers("T", 5), Numbers("d12", 1), Numbers("entry", 0)),
                    [],
                    withResponse: true
                ),
                block => block.ResponseUpper
            )
        );
        Assert.Equal(
            [9],
            All(encoding.Apply(new Table(Numbers("entry", 9)), [], withResponse: false), block => block.Dense[0])
        );
    }

    [Fact]
    public void An_interval_with_neither_end_is_missing()
    {
        var design = DesignMatrix.Learn(
            "Surv(lo, hi, type = 'interval2') ~ 1",
            new Table(Numbers("lo", 1, NA, NA), Numbers("hi", Inf, NA, 2)),
            Likelihood
        );

        Assert.Equal([1, -Inf], All(design.Rows, block => block.Response));
        Assert.Equal("rows-dropped", Assert.Single(design.Warnings).Code);
    }

    [Theory]
    [InlineData("Surv(T, d012)", "row 3: Surv(T, d012) has an event that is neither 1 (censored) nor 2 where d012 = 0")]
    [InlineData("Surv(T, hi)", "neither 0 (censored) nor 1")]
    [InlineData("Surv(T, fate)", "Say which text is the event")]
    [InlineData(
        "Surv(hi, lo, type = 'interval2')",
        "row 4: Surv(hi, lo, type = \"interval2\") has its lower end above its upper end where hi = 6 and lo = 5"
    )]
    [InlineData("Surv(log(lo - 2), hi, type = 'interval2')", "has an end that is undefined")]
    [InlineData("Surv(T, entry, d01)", "row 1: Surv(T, entry, d01) has an exit before its entry")]
    [InlineData("Surv(entry, T, 1 - d01)", "row 3: Surv(entry, T, 1 - d01) has an event at the time of its entry")]
    [InlineData("Surv(lo, hi, d01, type = 'interval')", "does not go with these arguments")]
    [InlineData("Surv(entry, T, d01, type = 'left')", "does not go with these arguments")]
    public void Impossible_censoring_is_refused(string response, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<GlmInputException>(() => DesignMatrix.Learn(response + " ~ 1", Times, Likelihood)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("g", "a b c", new double[] { 0, 1, 2, 1, 0 }, false)]
    [InlineData("y", "0 1 2 3 5", new double[] { 1, 0, 3, 2, 4 }, false)]
    [InlineData("ordered(g, levels = c('c', 'none', 'b', 'a'))", "c b a", new double[] { 2, 1, 0, 1, 2 }, true)]
    public void A_factor_response_has_any_number_of_levels(
        string response,
        string levels,
        double[] codes,
        bool hasEmptyLevel
    )
    {
        var design = DesignMatrix.Learn(response + " ~ x", Data, Plain with { ResponseIsFactor = true });
        var restored = DesignMatrix.SavedAndRead(design.Encoding);

        Assert.Equal(levels.Split(' '), restored.ResponseLevels);
        Assert.Equal(codes, All(design.Rows, block => block.Response));
        Assert.Equal(codes, All(restored.Apply(Data, [], withResponse: true), block => block.Response));
        Assert.Equal(hasEmptyLevel ? ["empty-level"] : [], design.Warnings.Select(warning => warning.Code));
    }
}
