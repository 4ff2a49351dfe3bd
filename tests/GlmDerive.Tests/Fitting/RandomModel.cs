using CsCheck;
using GlmDerive.Families;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// Data simulated from <c>y ~ x + z + g</c> under some family and link, with means well inside their range. The
/// samplers are Math.NET's.
/// </summary>
internal sealed record RandomModel(string FamilyName, string LinkName, int Seed)
{
    public const string Formula = "y ~ x + z + g";

    private static readonly (string Family, string Links)[] Pairs =
    [
        ("normal", "identity log inverse"),
        ("binomial", "logit probit cloglog loglog cauchit log identity"),
        ("quasi-binomial", "logit"),
        ("poisson", "log sqrt identity"),
        ("quasi-poisson", "log"),
        ("negative-binomial", "log sqrt"),
        ("gamma", "inverse log identity"),
        ("exponential", "inverse log"),
        ("inverse-gaussian", "inverse-squared log"),
        ("tweedie", "log"),
    ];

    public static Gen<RandomModel> Any { get; } =
        Gen.OneOfConst([.. Pairs.SelectMany(pair => pair.Links.Split(' ').Select(link => (pair.Family, link)))])
            .Select(Gen.Int[1, 1_000_000], (pair, seed) => new RandomModel(pair.Family, pair.link, seed));

    public Family Family => FamilyName == "tweedie" ? new TweedieFamily(p: 1.5) : BuiltIn.FindFamily(FamilyName)!;

    public FitOptions Options => new() { Link = BuiltIn.FindLink(LinkName), Weights = "w" };

    /// <summary>The intercept, x, z, gb and gc.</summary>
    public double[] Truth
    {
        get
        {
            var random = new Random(Seed);
            double centre = LinkName switch
            {
                "log" when IsProportion => -1.2,
                "identity" when IsProportion => 0.5,
                "identity" or "sqrt" => 4,
                "inverse" or "inverse-squared" => 0.5,
                _ => 0.6,
            };
            return [centre, .. Enumerable.Range(0, 4).Select(_ => (random.NextDouble() - 0.5) * 0.35 * centre)];
        }
    }

    private bool IsProportion =>
        FamilyName.EndsWith("binomial", StringComparison.Ordinal) && FamilyName != "negative-binomial";

    public Row[] Simulate(int rows)
    {
        var random = new Random(Seed + 1);
        double[] beta = Truth;
        return
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row =>
                {
                    double x = (2 * random.NextDouble()) - 1,
                        z = ((2 * random.NextDouble()) - 1 + x) / 2,
                        trials = IsProportion ? random.Next(1, 9) : 1;
                    double eta = beta[0] + (beta[1] * x) + (beta[2] * z) + (row % 3 == 0 ? 0 : beta[2 + (row % 3)]);
                    return new Row(x, z, "abc"[row % 3].ToString(), trials, Draw(random, Mean(eta), (int)trials));
                }),
        ];
    }

    public GlmFit Fit(IEnumerable<Row> rows, Solver solver = Solver.Auto) =>
        Glm.Fit(Formula, Table.FromRecords(rows), Family, Options with { Solver = solver });

    public override string ToString() => $"{FamilyName}, {LinkName}, seed {Seed}";

    private double Mean(double eta) =>
        LinkName switch
        {
            "identity" => eta,
            "log" => Math.Exp(eta),
            "logit" => 1 / (1 + Math.Exp(-eta)),
            "probit" => Normal.CDF(0, 1, eta),
            "cloglog" => 1 - Math.Exp(-Math.Exp(eta)),
            "loglog" => Math.Exp(-Math.Exp(-eta)),
            "cauchit" => 0.5 + (Math.Atan(eta) / Math.PI),
            "sqrt" => eta * eta,
            "inverse" => 1 / eta,
            _ => 1 / Math.Sqrt(eta),
        };

    private double Draw(Random random, double mean, int trials) =>
        FamilyName switch
        {
            "normal" => Normal.Sample(random, mean, 0.3),
            "binomial" or "quasi-binomial" => (double)Binomial.Sample(random, mean, trials) / trials,
            "poisson" or "quasi-poisson" => Poisson.Sample(random, mean),
            "negative-binomial" => Poisson.Sample(random, Gamma.Sample(random, 1.5, 1.5 / mean)),
            "gamma" => Gamma.Sample(random, 4, 4 / mean),
            "exponential" => Exponential.Sample(random, 1 / mean),
            "inverse-gaussian" => InverseGaussian.Sample(random, mean, 10),
            _ => Poisson.Sample(random, 2 * Math.Sqrt(mean)) is > 0 and var claims
                ? Gamma.Sample(random, claims, 2 / Math.Sqrt(mean))
                : 0,
        };

    internal sealed record Row(double x, double z, string g, double w, double y);
}
