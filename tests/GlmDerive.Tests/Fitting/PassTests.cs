using System.Diagnostics.CodeAnalysis;
using CsCheck;
using GlmDerive.Contingency;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// A pass is data: it and its sums survive being written as bytes, and it does not matter how the rows are cut.
/// </summary>
public sealed class PassTests
{
    private static readonly Table Data = Simulate();

    /// <summary>Between them these fits, with their analyses, make every kind of pass.</summary>
    private static readonly Dictionary<string, (string Formula, Family Family, FitOptions Options)> Models = new()
    {
        ["levels"] = (
            "count ~ x * g + ns(z, df = 3) + offset(log(size))",
            new PoissonFamily(),
            new() { Covariance = CovarianceKind.HC3 }
        ),
        ["separated"] = ("barren ~ x + g", new PoissonFamily(), new() { Cluster = "g" }),
        ["separated among many"] = ("barren ~ x + z + I(x + z) + g * factor(place)", new PoissonFamily(), new()),
        ["drifting"] = ("signed ~ g", new NormalFamily(), new() { Link = new LogLink() }),
        ["boundary"] = ("barren ~ g", new PoissonFamily(), new() { Link = new IdentityLink() }),
        ["firth"] = ("I(barren > 0) ~ x + g", new BinomialFamily(), new() { Firth = true }),
        ["shape"] = ("size ~ scale(x)", new WeibullFamily(), new() { Covariance = CovarianceKind.HC0 }),
        ["timestamps"] = (
            "size ~ 0 + g + I(x + 1e9)",
            new GammaFamily(),
            new() { Link = new LogLink(), Solver = Solver.Irls }
        ),
        ["unlogged"] = ("count ~ x + offset(size)", new PoissonFamily(), new()),
        ["narrow link"] = ("I(size / 3) ~ x", new GammaFamily(), new() { Link = new LogitLink() }),
        ["path"] = (
            "count ~ x + z + g",
            new PoissonFamily(),
            new()
            {
                Penalty = new() { Folds = 3, Lambdas = [1, 0.1, 0.01] },
            }
        ),
        ["smooth and random"] = ("count ~ s(x) + (1 | place)", new PoissonFamily(), new()),
        ["no supremum"] = ("signed ~ x", new LaplaceFamily(centre: 0), new()),
    };

    public static TheoryData<string> Names => [.. Models.Keys.Except(["separated among many", "smooth and random"])];

    [Fact]
    public void Every_kind_of_pass_survives_being_written_and_read_back()
    {
        HashSet<Type> seen = [];
        foreach (string name in Models.Keys)
        {
            GlmFit local = Fit(name, new Batches(Data, 1700), null),
                remote = Fit(name, new Batches(Data, 1700), data => new ThroughBytes(data, seen));
            Same.Bits(local, remote);
            if (name == "separated")
            {
                Assert.Equal(local.Intervals(IntervalMethod.Profile), remote.Intervals(IntervalMethod.Profile));
            }
        }

        // Only a refusal looks for a row.
        Assert.Throws<GlmInputException>(() =>
            Glm.Fit("g ~ x", Data, new BinomialFamily(), new() { Executor = data => new ThroughBytes(data, seen) })
        );

        var through = new FitOptions { Executor = data => new ThroughBytes(data, seen) };
        Assert.Equal(
            "boundary",
            Glm.Fit("I(x - floor(x)) ~ 1", Data, new GlmDerive.StudentTDistribution(), through).Warnings[0].Code
        );
        const string Parts = "barren ~ 0 + g; hurdle ~ x";
        Assert.Equal(
            Glm.FitLikelihood(Parts, Data, new PoissonFamily()).Coefficients,
            Glm.FitLikelihood(Parts, Data, new PoissonFamily(), through).Coefficients
        );
        Table panel = Panels.Of(30_000, 5000, 4100);
        Same.Bits(
            Glm.Fit("count ~ x | firm + market", panel, new PoissonFamily()),
            Glm.Fit("count ~ x | firm + market", panel, new PoissonFamily(), through)
        );
        var cells = Design.Learn("~ g", Data, new DesignRequest([], null), default);
        Assert.Equal(
            [1000, 1000, 1000],
            new ThroughBytes(Data, seen).Run(new CellCountPass(cells, [3]), default).Values
        );

        var far = new FarRows(Data, rows => new ThroughBytes(rows, seen));
        Assert.Contains("exact", Glm.FitLikelihood("Surv(size, x > 0.2) ~ z", far, new WeibullFamily()).ToString());
        Assert.Equal(2000, Glm.Fit("count ~ x", far, new PoissonFamily(), new() { Subset = "g != 'g1'" }).Observations);
        var rare = new FarRows(RemoteRowsTests.RareEvents(secondEventAt: null), rows => new ThroughBytes(rows, seen));
        Assert.Contains("more than one event", Glm.Fit(RemoteRowsTests.OfEvents, rare, new PoissonFamily()).ToString());

        static bool IsKind(Type type) =>
            type is { IsAbstract: false, IsGenericTypeDefinition: false }
            && (
                type.IsAssignableTo(typeof(Summands))
                || type.IsAssignableTo(typeof(RowObjective))
                || type.GetMethod("NewSums") is not null
            );
        Assert.Empty(typeof(Glm).Assembly.GetTypes().Where(IsKind).Except(seen).Select(type => type.Name));
    }

    [Fact]
    public void A_pass_that_holds_a_delegate_is_refused() =>
        Assert.Contains(
            "plain data",
            Assert
                .Throws<InvalidOperationException>(() => PassCodec.Write(new FitOptions { Executor = _ => null! }, []))
                .Message
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_cutting_into_partitions_gives_the_same_fit(string name)
    {
        GlmFit whole = Fit(name, Data, null);
        Gen.Int[37, Data.RowCount]
            .Always(size => Same.Figures(whole, Fit(name, new Batches(Data, size), null)), samples: 3);
    }

    private static GlmFit Fit(string name, IRowSource rows, Func<IRowSource, IExecutor>? executor) =>
        Glm.Fit(Models[name].Formula, rows, Models[name].Family, Models[name].Options with { Executor = executor });

    private static Table Simulate()
    {
        const int Rows = 3000;
        var random = new Random(11);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];
        double[] x = Each(_ => Math.Round(random.NextDouble() * 1024) / 1024),
            size = Each(_ => 0.3 + (3 * random.NextDouble()));
        double[] count = Each(row =>
            MathNet.Numerics.Distributions.Poisson.Sample(random, 3 * size[row] * Math.Exp(x[row]))
        );
        return new Table(
            Column.FromNumbers("x", x),
            Column.FromNumbers("z", Each(_ => random.NextDouble())),
            Column.FromNumbers("size", size),
            Column.FromNumbers("place", Each(_ => random.Next(44))),
            Column.FromText("g", Enumerable.Range(0, Rows).Select(row => $"g{row % 3}")),
            Column.FromNumbers("count", count),
            Column.FromNumbers("barren", Each(row => row % 3 == 2 ? 0 : count[row] % 4)),
            Column.FromNumbers("signed", Each(row => row == 7 ? 0 : size[row] - (row % 3 == 2 ? 2.2 : 0)))
        );
    }

    /// <summary>As a cluster would: each partition gets the pass as bytes, and sends its sums back as bytes.</summary>
    private sealed class ThroughBytes(IRowSource data, HashSet<Type> seen) : IExecutor
    {
        private readonly LocalExecutor local = new(data, 1);

        [SuppressMessage("Performance", "CA1859", Justification = "The interface fixes the parameter's type.")]
        public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
            where TSums : class, ISums<TSums>
        {
            object copy = PassCodec.Read(PassCodec.Write(pass, []), []);
            Note(copy is BoundPass<TSums> bound ? bound.Pass : copy);
            TSums sums = local.Run((IPass<TSums>)copy, cancellation),
                received = pass.NewSums();
            received.Transfer(Archive.Reading(Archive.Write(sums.Transfer)));
            return received;
        }

        private void Note(object? part)
        {
            lock (seen)
            {
                seen.Add(part!.GetType());
            }

            foreach (
                var property in part.GetType()
                    .GetProperties()
                    .Where(property =>
                        property.PropertyType.IsAssignableTo(typeof(Summands))
                        || property.PropertyType == typeof(RowObjective)
                    )
            )
            {
                if (property.GetMethod is { IsStatic: false, IsVirtual: false })
                {
                    Note(property.GetValue(part));
                }
            }
        }
    }
}
