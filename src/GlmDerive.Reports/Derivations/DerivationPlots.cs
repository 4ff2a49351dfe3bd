using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using Bounds = (double Lower, double Upper, double Step);

namespace GlmDerive.Reports.Derivations;

/// <summary>Draws a density, a variance function or a link, at round values of the symbols.</summary>
internal sealed class DerivationPlots
{
    private const int CurvePoints = 120;
    private const int MostStems = 60;
    private const double Nudge = 1e-7;

    private readonly DistributionDeclaration declared;
    private readonly DistributionDerivation? general;
    private readonly Dictionary<Symbol, double> point = [];

    private readonly Bounds parameters;

    /// <param name="declared">Its first parameter differs between the curves.</param>
    /// <param name="general">Null for a quasi family.</param>
    /// <param name="others">The value that the other parameters have, where their sets allow it.</param>
    private DerivationPlots(DistributionDeclaration declared, DistributionDerivation? general, double others)
    {
        (this.declared, this.general) = (declared, general);

        // A symbol's set may hold others, which have a value by the time that it comes.
        foreach ((Symbol symbol, double value) in Samples.Of(declared)[0])
        {
            point[symbol] = Others.FirstOrDefault(other => other.Symbol == symbol) is { } found
                ? Round(found, others)
                : value;
        }

        parameters = declared.Parameters[0].Set.At(point);
    }

    private Symbol Varied => declared.Parameters[0].Symbol;

    private IEnumerable<DeclaredSymbol> Others =>
        declared.Parameters.Skip(1).Concat(declared.Known).OrderBy(symbol => symbol.Range.Start);

    public static Gallery Of(FamilyDerivation derived)
    {
        (DerivationPlots plots, Chart[] density) = Clearest(derived.Declaration.AsDistribution(), derived.General);
        return new Gallery([.. density, plots.Variance(derived)]);
    }

    public static Gallery Of(DistributionDerivation derived) => new(Clearest(derived.Declaration, derived).Density);

    public static Gallery Of(LinkDerivation link)
    {
        static Func<double, double> Function(Expr formula, Symbol of) =>
            Evaluator.Compile(formula, of, new Dictionary<Symbol, double>());

        (double first, double last) = link.Predictors;
        Dot[] curve = link.Function is { } function
            ?
            [
                .. Sweep(link.Declaration.Mean.Set.At(new Dictionary<Symbol, double>()))
                    .Select(mean => new Dot(Function(function, link.Declaration.Mean.Symbol)(mean), mean)),
            ]
            :
            [
                .. Sweep((Math.Min(first, last), Math.Max(first, last), 0))
                    .Select(eta => new Dot(eta, Function(link.Inverse!, LinkDeclaration.Eta)(eta))),
            ];
        return new Gallery([
            new Chart(
                "The inverse link",
                Curve("Linear predictor η", "Mean", curve),
                $"The mean at each value of the linear predictor."
            ),
        ]);
    }

    /// <summary>
    /// Of a few values of the other parameters, takes those whose densities are easiest to tell apart. There is no
    /// chart if round values leave no support.
    /// </summary>
    private static (DerivationPlots Plots, Chart[] Density) Clearest(
        DistributionDeclaration declared,
        DistributionDerivation? general
    )
    {
        double[] tried = declared.Parameters.Count > 1 ? [2, 5, 0.5] : [2];
        (DerivationPlots plots, Dot[][] curves) = tried
            .Select(others => new DerivationPlots(declared, general, others))
            .Select(plots => (plots, curves: plots.Densities()))
            .MaxBy(found => found.curves is [var first, _, var last] ? Contrast(first, last) : -1);
        return (plots, curves.Length == 0 ? [] : [plots.Density(curves)]);
    }

    /// <summary>The share of the plot that lies between two curves.</summary>
    private static double Contrast(Dot[] first, Dot[] last) =>
        Math.Round(
            first.Zip(last, (a, b) => Math.Abs(a.Y - b.Y)).Where(double.IsFinite).Sum()
                / first.Length
                / first.Concat(last).Max(dot => dot.Y),
            2
        );

    private static Plot Curve(string across, string up, Dot[] curve, params double[] shown)
    {
        var plot = new Plot(
            Axis.Linear(across, curve.Select(dot => dot.X)),
            Axis.Linear(up, curve.Select(dot => dot.Y).Concat(shown))
        );
        plot.Line(curve);
        return plot;
    }

    private static IEnumerable<double> Between(double first, double last, int count) =>
        Enumerable.Range(0, count).Select(i => double.Lerp(first, last, i / (count - 1.0)));

    /// <summary>The ordinary values of a set.</summary>
    private static IEnumerable<double> Sweep(Bounds set) =>
        (
            double.IsFinite(set.Lower) && double.IsFinite(set.Upper)
                ? Between(-4, 4, CurvePoints)
                : Between(-1.7, 1.7, CurvePoints)
        ).Select(place => Samples.Inside(set with { Step = 0 }, place));

    private static bool IsInside(Bounds set, double value) =>
        set.Step == 0
            ? value > set.Lower && value < set.Upper
            : value >= set.Lower && value <= set.Upper && value % set.Step == 0;

    private static string Spelt(Symbol symbol) => UnicodePrinter.Instance.Inline(Notation.Of(symbol));

    private double Round(DeclaredSymbol symbol, double others)
    {
        Bounds set = symbol.Set.At(point);
        double[] liked =
            set.Step != 0 && declared.Response.Set.Has(symbol.Symbol) ? [10]
            : declared.Parameters.Contains(symbol) ? [others]
            : [symbol.Default?.At(point) ?? 2];
        return liked
            .Concat([2, 1.5, 1, 0.5, 0, -1])
            .Where(value => IsInside(set, value))
            .FirstOrDefault(Samples.Inside(set, 0));
    }

    private double[] Parameters() =>
        (double.IsFinite(parameters.Lower), double.IsFinite(parameters.Upper)) switch
        {
            (true, true) => [.. Between(parameters.Lower, parameters.Upper, 5).Take(1..^1)],
            (true, false) => [parameters.Lower + 1, parameters.Lower + 2, parameters.Lower + 4],
            (false, true) => [parameters.Upper - 4, parameters.Upper - 2, parameters.Upper - 1],
            _ => [-1, 0, 1],
        };

    /// <summary>Just beside a round value, where a formula may be 0/0.</summary>
    private (Func<double, double> Density, Bounds Support) At(double parameter)
    {
        Dictionary<Symbol, double> at = point.With(Varied, parameter + Nudge);
        Bounds support = general!.Support.At(at);
        Func<double, (double Log, double Sign)> density = Evaluator.CompileLog(
            general.Density,
            declared.Response.Symbol,
            at
        );
        return (y => y < support.Lower || y > support.Upper ? 0 : Math.Exp(density(y).Log), support);
    }

    private Dot[][] Densities()
    {
        (Func<double, double> Density, Bounds Support)[] curves = general is null ? [] : [.. Parameters().Select(At)];
        if (curves.Length == 0 || curves.Any(curve => !(curve.Support.Lower <= curve.Support.Upper)))
        {
            return [];
        }

        Bounds support = (
            curves.Min(curve => curve.Support.Lower),
            curves.Max(curve => curve.Support.Upper),
            curves[0].Support.Step
        );
        (double Low, double High)[] bulks = [.. curves.Select(curve => Bulk(curve.Density, curve.Support))];
        (double low, double high) = (bulks.Min(bulk => bulk.Low), bulks.Max(bulk => bulk.High));
        (low, high) = (
            low - support.Lower < (high - low) / 3 ? support.Lower : low,
            support.Upper - high < (high - low) / 3 ? support.Upper : high
        );
        double margin = (high - low) / (2 * CurvePoints);
        double[] ys =
            support.Step == 0
                ? [.. Between(low + margin, high - margin, CurvePoints)]
                :
                [
                    .. Between(low, high, MostStems)
                        .Select(y => support.Step * Math.Round(y / support.Step))
                        .Distinct(),
                ];
        return [.. curves.Select(curve => Array.ConvertAll(ys, y => new Dot(y, curve.Density(y))))];
    }

    /// <summary>Where nearly all the mass lies, short of a heavy tail.</summary>
    private static (double Low, double High) Bulk(Func<double, double> density, Bounds support)
    {
        double[] ys = [.. Between(-9, 9, 900).Select(place => Samples.Inside(support, place)).Distinct()],
            below = new double[ys.Length];
        for (int i = 0; i < ys.Length; i++)
        {
            double mass = density(ys[i]) * (i + 1 < ys.Length ? ys[i + 1] - ys[i] : support.Step);
            below[i] = (i == 0 ? 0 : below[i - 1]) + (double.IsFinite(mass) ? mass : 0);
        }

        double Quantile(double share) => ys[Array.FindIndex(below, mass => mass >= share * below[^1])];
        double reach = (6 * (Quantile(0.5) - Quantile(0.1))) + (10 * support.Step);
        return (Quantile(0.005), Math.Min(Quantile(0.995), Quantile(0.5) + reach));
    }

    private Chart Density(Dot[][] curves)
    {
        double step = declared.Response.Set.Step?.At(point) ?? 0;

        // A pole at an end would flatten all the rest.
        double[] heights =
        [
            .. curves
                .SelectMany(curve =>
                    declared.IsDiscrete || curve.Max(dot => dot.Y) < 1.7 * curve[2..^2].Max(dot => dot.Y)
                        ? curve
                        : curve[2..^2]
                )
                .Select(dot => dot.Y)
                .Append(0),
        ];
        var plot = new Plot(
            Axis.Linear(Spelt(declared.Response.Symbol), curves[0].Select(dot => dot.X), whole: step == 1),
            Axis.Linear(declared.IsDiscrete ? "Probability" : "Density", heights),
            [.. Parameters().Select(value => $"{Spelt(Varied)} = {Numerals.Brief(value)}")]
        );
        double gap = Math.Min(step / 5, (curves[0][^1].X - curves[0][0].X) / 40);
        foreach ((int series, Dot[] curve) in curves.Index())
        {
            if (!declared.IsDiscrete)
            {
                plot.Line(curve, series);
                continue;
            }

            Dot[] tops = [.. curve.Select(dot => dot with { X = dot.X + ((series - 1) * gap) })];
            Array.ForEach(tops, top => plot.Bar(top with { Y = 0 }, top, series));
            plot.Points(tops, series, radius: 2.4);
        }

        return new Chart(declared.IsDiscrete ? "The probability function" : "The density", plot, Settings());
    }

    private Chart Variance(FamilyDerivation derived)
    {
        var letters = new Lettering(derived);
        Symbol p = derived.Declaration.Parameter.Symbol;
        Func<double, double> mean = Evaluator.Compile(derived.Mean, p, point),
            variance = Evaluator.Compile(derived.VarianceOfParameter, p, point);
        Dot[] curve = [.. Sweep(parameters).Select(parameter => new Dot(mean(parameter), variance(parameter)))];
        return new Chart(
            "The variance function",
            Curve(
                $"Mean {UnicodePrinter.Instance.Inline(letters.Mu)}",
                UnicodePrinter.Instance.Inline(letters.Variance),
                curve,
                0
            ),
            Settings()
        );
    }

    private Prose? Settings() =>
        !Others.Any()
            ? null
            : Prose.Of(
                $"At {Prose.List(Others.Select(symbol => Prose.Of(
                    $"{Notation.Of(symbol.Symbol)}\u00A0=\u00A0{Numerals.Brief(point[symbol.Symbol])}")))}."
            );
}
