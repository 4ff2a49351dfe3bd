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

    private readonly FamilyDerivation derived;
    private readonly Dictionary<Symbol, double> point = [];
    private readonly Bounds support;
    private readonly Bounds parameters;

    private DerivationPlots(FamilyDerivation derived, double nuisance)
    {
        this.derived = derived;
        FamilyDeclaration declared = derived.Declaration;

        // A symbol's set may hold others, which have a value by the time that it comes.
        foreach ((Symbol symbol, double value) in Samples.Of(declared)[0])
        {
            point[symbol] = declared.Symbols.FirstOrDefault(other => other.Symbol == symbol) is { } found
                ? Round(found, nuisance)
                : value;
        }

        (support, parameters) = (declared.Response.Set.At(point), declared.Parameter.Set.At(point));
    }

    /// <summary>
    /// Of a few values of the nuisance symbol, takes the one whose densities are easiest to tell apart.
    /// </summary>
    public static Gallery Of(FamilyDerivation derived)
    {
        double[] tried = derived.Declaration.Symbols.Any(symbol => symbol.IsNuisance) ? [2, 5, 0.5] : [2];
        (DerivationPlots plots, Dot[][] curves) = tried
            .Select(nuisance => new DerivationPlots(derived, nuisance))
            .Select(plots => (plots, curves: derived.Declaration.IsQuasi ? [] : plots.Densities()))
            .MaxBy(found => found.curves is [var first, _, var last] ? Contrast(first, last) : 0);
        return new Gallery([.. curves.Length == 0 ? [] : (Chart[])[plots.Density(curves)], plots.Variance()]);
    }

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

    private double Round(DeclaredSymbol symbol, double nuisance)
    {
        Bounds set = symbol.Set.At(point);
        double[] liked =
            set.Step != 0 && derived.Declaration.Response.Set.Has(symbol.Symbol) ? [10]
            : symbol.IsNuisance ? [nuisance]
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

    private Func<double, double> DensityAt(double parameter)
    {
        // Just beside a round value, where a formula may be 0/0.
        var at = new Dictionary<Symbol, double>(point) { [derived.Declaration.Parameter.Symbol] = parameter + Nudge };
        Func<double, (double Log, double Sign)> density = Evaluator.CompileLog(
            derived.Declaration.Density,
            derived.Declaration.Response.Symbol,
            at
        );
        return y => Math.Exp(density(y).Log);
    }

    private Dot[][] Densities()
    {
        (double Low, double High)[] bulks = [.. Parameters().Select(DensityAt).Select(Bulk)];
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
        return [.. Parameters().Select(DensityAt).Select(density => Array.ConvertAll(ys, y => new Dot(y, density(y))))];
    }

    /// <summary>Where nearly all the mass lies, short of a heavy tail.</summary>
    private (double Low, double High) Bulk(Func<double, double> density)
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
        FamilyDeclaration declared = derived.Declaration;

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
            Axis.Linear(Spelt(declared.Response.Symbol), curves[0].Select(dot => dot.X), whole: support.Step == 1),
            Axis.Linear(declared.IsDiscrete ? "Probability" : "Density", heights),
            [.. Parameters().Select(value => $"{Spelt(declared.Parameter.Symbol)} = {Numerals.Brief(value)}")]
        );
        double gap = Math.Min(support.Step / 5, (curves[0][^1].X - curves[0][0].X) / 40);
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

    private Chart Variance()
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
        derived.Declaration.Symbols.Count == 0
            ? null
            : Prose.Of(
                $"At {Prose.List(derived.Declaration.Symbols.Select(symbol => Prose.Of(
                    $"{Notation.Of(symbol.Symbol)}\u00A0=\u00A0{Numerals.Brief(point[symbol.Symbol])}")))}."
            );
}
