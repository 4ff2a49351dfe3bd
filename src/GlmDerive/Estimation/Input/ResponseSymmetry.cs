using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// A statistic such as e^(−y/s) or y^k leaves a double's range long before y does. Where a shift or a change of unit in
/// y only shifts η, the responses are moved to near 0 or 1 first. The symmetry is found by trying it on the density.
/// </summary>
internal static class ResponseSymmetry
{
    /// <summary>A statistic beyond this, or below its inverse, has squares that are near overflow.</summary>
    private const double LargeStatistic = 1e100;

    /// <summary>Two log densities this near are one.</summary>
    private const double Agreement = 1e-9;

    private const double Rounding = 1e-13;

    /// <summary>Null where there is no such symmetry, or no need of it.</summary>
    public static ResponseTransform? Find(GlmObservations rows)
    {
        RowModel model = rows.Model;
        if (model.StatisticIsResponse || !rows.Family.HasDensity || rows.Plan.SymbolsVary || rows.Design.HasFailures)
        {
            return null;
        }

        ValueSet support = model.Support(rows.Symbols);
        if (support is not { Step: 0, Lower: 0 or double.NegativeInfinity, Upper: double.PositiveInfinity })
        {
            return null;
        }

        double typical = (rows with { Thinning = int.MaxValue }).Run(new TypicalResponsePass()).Value;
        bool statisticIsSafe =
            Math.Abs(StatisticAt(rows, typical, rows.Symbols)) is < LargeStatistic and > 1 / LargeStatistic;
        if ((statisticIsSafe && !(rows.Plan.EstimatesShape && model.ShapeIsEntangled)) || !(typical > support.Lower))
        {
            return null;
        }

        // One unit of the symmetry: y + 1 on the line, and e·y on the positive numbers.
        bool isShift = support.Lower < 0;
        double PredictorOf(double y) => model.Predictor(StatisticAt(rows, y, rows.Symbols), rows.Symbols);
        var unit = new ResponseTransform(
            isShift ? 1 : 0,
            isShift ? 1 : Math.E,
            PredictorOf(isShift ? 2 : Math.E) - PredictorOf(1)
        );
        double units = isShift ? typical : Math.Log(typical);

        // A huge y magnifies the rounding of η's shift. So that is measured over a step that moves η by about 1, and is
        // mostly a whole number.
        double step = isShift ? 1 / Math.Abs(unit.PredictorShift) : 1;
        double measured = isShift ? (PredictorOf(1 + step) - PredictorOf(1)) / step : unit.PredictorShift;
        double whole = Math.Round(measured),
            perUnit = Math.Abs(measured - whole) < Rounding * Math.Abs(whole) ? whole : measured;
        return double.IsFinite(perUnit) && Holds(rows, unit, PredictorOf(1))
            ? new(isShift ? typical : 0, isShift ? 1 : typical, units * perUnit)
            : null;
    }

    private static bool Holds(GlmObservations rows, ResponseTransform transform, double eta)
    {
        double[] other = [.. rows.Symbols];
        if (rows.Plan.EstimatesShape || rows.Plan.EstimatesDispersion)
        {
            other[rows.Plan.Nuisance] = rows.Model.SymbolSet(rows.Plan.Nuisance, other).FromLine.ValueAt(0.4);
        }

        (double Response, double Eta, double[] Symbols)[] trials =
        [
            (1.3, eta, rows.Symbols),
            (0.6, eta + 0.2, other),
            (2.9, eta + 0.5, other),
        ];
        return Array.TrueForAll(
            trials,
            at =>
            {
                double moved =
                    rows.Model.LogDensity(transform.Move(at.Response), at.Eta - transform.PredictorShift, at.Symbols)
                    + transform.LogJacobian;
                return Math.Abs(moved - rows.Model.LogDensity(at.Response, at.Eta, at.Symbols))
                    <= Agreement * (1 + Math.Abs(moved));
            }
        );
    }

    private static double StatisticAt(GlmObservations rows, double response, double[] symbols)
    {
        using var terms = new RowBuffers(symbols.Length);
        rows.Plan.ConstantPrior(symbols, terms);
        terms.Response[0] = response;
        rows.Model.Statistic(terms);
        return terms.Statistic[0];
    }

    private sealed record TypicalResponsePass : RowPass<FirstValue>
    {
        public override FirstValue NewSums(Observations observations) => new();

        public override void Add(RowBlock block, FirstValue sums)
        {
            if (double.IsNaN(sums.Value) && block.Active.ContainsAnyExcept(0))
            {
                sums.Value = Typical.Value(block, block.Terms.Response);
            }
        }
    }

    private sealed class FirstValue : ISums<FirstValue>
    {
        public double Value { get; set; } = double.NaN;

        public void Merge(FirstValue later) => Value = double.IsNaN(Value) ? later.Value : Value;

        public void Transfer(Archive archive) => Value = archive.Value(Value);
    }
}
