using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler.Tests;

/// <summary>Laws that the generated code of every family must keep.</summary>
public class LawTests
{
    private const RowOutputs Everything =
        RowOutputs.Mean | RowOutputs.Deviance | RowOutputs.Pearson | RowOutputs.ObservedWeight | RowOutputs.WeightSlope;

    public static TheoryData<string> Families => [.. Corpus.AllNames];

    public static TheoryData<string> Densities =>
        [.. Corpus.AllNames.Where(name => Corpus.Compile(name).Family?.Declaration.IsQuasi == false)];

    public static TheoryData<string> Links => [.. Corpus.LinkNames];

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_check_is_decided(string name)
    {
        Assert.Empty(Corpus.Compile(name).Diagnostics);
        Assert.All(
            Corpus.Compile(name).Family!.Checks,
            check => Assert.True(check.IsDecided && check.WorstError < 1e-5, check.ToString())
        );
    }

    // By sums and the trapezium rule, which share nothing with the compiler's own quadrature.
    [Theory]
    [MemberData(nameof(Densities))]
    public void The_density_totals_one_and_has_the_derived_moments(string name)
    {
        FamilyDerivation derived = Corpus.Compile(name).Family!;
        Dictionary<Symbol, double> point = Mild(derived);
        Family family = Corpus.Family(name, point);
        (double mu, var support) = (derived.Mean.At(point), derived.Declaration.Response.Set.At(point));
        RowModel model = family.Bind(new IdentityLink().Around(family.ParameterName));
        double parameter = point[derived.Declaration.Parameter.Symbol];
        (double Y, double Width)[] nodes =
            support.Step != 0
                ?
                [
                    .. Enumerable
                        .Range(0, 1200)
                        .Select(index => (Math.Max(support.Lower, -600) + (index * support.Step), 1.0))
                        .Where(node => node.Item1 <= support.Upper + 1e-9),
                ]
                :
                [
                    .. Enumerable
                        .Range(-1500, 3001)
                        .Select(index => (Place(index), (Place(index + 1e-2) - Place(index - 1e-2)) / 2e-2)),
                ];
        (double T, double Y, double Mass)[] masses =
        [
            .. nodes
                .Where(node => node.Width > 0 && Math.Abs(node.Y) < (double.IsFinite(support.Lower) ? 1e99 : 600))
                .Select(node =>
                    (node.Y, Mass: node.Width * Math.Exp(model.LogDensity(node.Y, parameter, family.Values())))
                )
                .Where(node => node.Mass > 0)
                .Select(node => (family.Statistic(node.Y), node.Y, node.Mass)),
        ];
        double variance = derived.Scale.At(point) * family.Variance(mu);

        Close.To(1, masses.Sum(node => node.Mass), 1e-4, what: "the total");
        Close.To(
            family.Mean(family.NaturalParameter(mu)),
            masses.Sum(node => node.Mass * node.T),
            0,
            1e-4 * Math.Sqrt(variance),
            "E[T]"
        );
        Close.To(variance, masses.Sum(node => node.Mass * (node.T - mu) * (node.T - mu)), 1e-3, what: "Var[T]");
        if (
            model.Predict(PredictedQuantity.Response, parameter, family.Values()).Value is var expected
            && double.IsFinite(expected)
        )
        {
            Close.To(expected, masses.Sum(node => node.Mass * node.Y), 2e-3, 1e-4, "E[Y]");
        }

        double Place(double index) =>
            Samples.Inside(support, 0.004 + Math.Sinh(index / (double.IsFinite(support.Lower) ? 300 : 450)));
    }

    // Expected: differences of the objective, and the family's own scalar members.
    [Theory]
    [MemberData(nameof(Families))]
    public void Kernels_agree_with_differences_under_every_kind_of_link(string name)
    {
        FamilyDerivation derived = Corpus.Compile(name).Family!;
        Dictionary<Symbol, double> point = Mild(derived);
        Family family = Corpus.Family(name, point);
        (double mu, double parameter, double y) = (
            derived.Mean.At(point),
            point[derived.Declaration.Parameter.Symbol],
            Samples.Inside(derived.Declaration.Response.Set.At(point), 0.9)
        );
        Link?[] links =
        [
            family.DefaultLink,
            derived.NaturalParameter is null ? null : Link.Canonical,
            Curved(mu),
            Curved(parameter).Around(family.ParameterName),
        ];
        foreach (Link link in links.OfType<Link>())
        {
            RowModel model = family.Bind(link);
            double eta = model.Predictor(mu, family.Values()),
                step = 1e-5 * (Math.Abs(eta) + 0.01);
            using RowBuffers rows = Rows(model, family, y, [eta - step, eta, eta + step]);
            model.Evaluate(rows, Everything);
            double Slope(Span<double> values) => (values[2] - values[0]) / (2 * step);
            double residual = family.Statistic(y) - mu;

            Close.To(mu, rows.Mean[1], 1e-10, 1e-12, $"{link}: mean");
            Close.To(Slope(rows.Objective), -2 * rows.Score[1], 1e-5, 1e-6, $"{link}: score");
            Close.To(
                Math.Pow(Slope(rows.Mean), 2) / family.Variance(mu),
                rows.Weight[1],
                1e-5,
                what: $"{link}: weight"
            );
            Close.To(-Slope(rows.Score), rows.ObservedWeight[1], 1e-5, 1e-6, $"{link}: observed weight");
            Close.To(Slope(rows.Weight) / rows.Weight[1], rows.WeightSlope[1], 1e-5, 1e-6, $"{link}: weight slope");
            Close.To(residual / Math.Sqrt(family.Variance(mu)), rows.Pearson[1], 1e-9, 1e-12, $"{link}: Pearson");
            Close.To(family.UnitDeviance(y, mu), rows.Deviance[1], 1e-9, 1e-12, $"{link}: deviance");
            Close.To(
                parameter,
                model.Predict(PredictedQuantity.Parameter, eta, family.Values()).Value,
                1e-9,
                what: $"{link}: parameter"
            );
            if (family.HasDensity)
            {
                model.SaturatedLogDensity(rows);
                Close.To(
                    family.LogDensity(y, mu),
                    double.IsFinite(rows.Deviance[1])
                        ? rows.LogDensity[1] - (rows.Deviance[1] / (2 * derived.Scale.At(point)))
                        : model.LogDensity(y, eta, family.Values()),
                    1e-9,
                    1e-11,
                    $"{link}: ln f"
                );
                ShapeDerivativesAgree(model, family, y, eta);
            }
        }

        static Link Curved(double value) =>
            value is > 0 and < 1 ? new ProbitLink()
            : value > 0 ? new SqrtLink()
            : new IdentityLink();
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void A_link_undoes_its_inverse_far_into_the_tails(string name)
    {
        Link link = BuiltIn.FindLink(name)!;
        LinkDerivation derived = Corpus.Compile(name).Link!;
        var precise = new HighPrecision(new Dictionary<Symbol, double>());
        foreach (
            double mu in new[] { -200, -30, -3, 1e-9, 0.4, 5, 30 }.Select(place =>
                Samples.Inside(derived.Declaration.Mean.Set.At(new Dictionary<Symbol, double>()), place)
            )
        )
        {
            double eta = link.Predictor(mu);
            Close.To(mu, link.Mean(eta), 1e-10, what: $"mean at {eta:R}");
            Close.To(
                precise.At(derived.Inverse!, LinkDeclaration.Eta, eta).ToDouble(),
                link.Mean(eta),
                1e-10,
                what: $"mean at {eta:R}"
            );
            Close.To(
                precise.At(derived.Inverse!.Derivative(LinkDeclaration.Eta), LinkDeclaration.Eta, eta).ToDouble(),
                link.MeanSlope(eta),
                1e-10,
                what: $"slope at {eta:R}"
            );
        }
    }

    private static void ShapeDerivativesAgree(RowModel model, Family family, double y, double eta)
    {
        if (family.Symbols.ToList().FindIndex(symbol => symbol.IsNuisance) is not (>= 0 and var nuisance))
        {
            return;
        }

        using RowBuffers rows = Rows(model, family, y, [eta, eta, eta, eta + 1e-6, eta - 1e-6]);
        (rows.Symbol(nuisance)[0], rows.Symbol(nuisance)[2]) = (
            rows.Symbol(nuisance)[1] - 1e-5,
            rows.Symbol(nuisance)[1] + 1e-5
        );
        model.ShapeDerivatives(rows);
        Close.To(model.LogDensity(y, eta, family.Values()), rows.LogDensity[1], 1e-9, 1e-10, "ln f");
        Close.To((rows.LogDensity[2] - rows.LogDensity[0]) / 2e-5, rows.ShapeScore[1], 1e-5, 1e-7, "shape score");
        Close.To(
            (rows.ShapeScore[2] - rows.ShapeScore[0]) / 2e-5,
            rows.ShapeCurvature[1],
            1e-5,
            1e-7,
            "shape curvature"
        );
        Close.To((rows.ShapeScore[3] - rows.ShapeScore[4]) / 2e-6, rows.ShapeCross[1], 1e-4, 1e-6, "mixed derivative");
    }

    private static RowBuffers Rows(RowModel model, Family family, double y, double[] etas)
    {
        var rows = new RowBuffers(family.Symbols.Count) { Count = etas.Length };
        etas.CopyTo(rows.Eta);
        rows.Response.Fill(y);
        for (int symbol = 0; symbol < family.Symbols.Count; symbol++)
        {
            rows.Symbol(symbol).Fill(family.Values()[symbol]);
        }

        model.Statistic(rows);
        return rows;
    }

    /// <summary>Values at which no density is steep at an end, or has a heavy tail.</summary>
    private static Dictionary<Symbol, double> Mild(FamilyDerivation derived)
    {
        Dictionary<Symbol, double> point = [];
        FamilyDeclaration family = derived.Declaration;
        foreach (DeclaredSymbol symbol in family.Symbols.Append(family.Parameter))
        {
            var set = (
                family.IsDiscrete && family.Response.Set.Has(symbol.Symbol) ? symbol.Set with { Step = 1 } : symbol.Set
            ).At(point);
            point[symbol.Symbol] = Samples.Inside(
                set,
                symbol != family.Parameter ? 0.8
                    : double.IsFinite(set.Upper) ? -0.3
                    : 0.9
            );
        }

        return point;
    }
}
