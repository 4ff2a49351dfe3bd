using System.Numerics;
using GlmDerive.Families.Calculations;
using GlmDerive.Numerics;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families;

/// <summary>
/// A generated family under a link. Its loops are written once here, and compiled anew for each pair.
/// </summary>
internal sealed class GeneratedModel<TFamily, TLinkage> : RowModel
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : struct, ILinkage
{
    private readonly FamilyDefinition family;
    private readonly int dispersion;

    /// <summary>Null where it depends on a symbol.</summary>
    private readonly PredictorRange? fixedRange;

    public GeneratedModel(FamilyDefinition family)
    {
        (this.family, dispersion) = (family, family.DispersionIndex);
        if (
            !Array.Exists(family.Symbols, symbol =>
                (symbol.Uses & (SymbolUses.Ranges | (TLinkage.IsAroundParameter ? SymbolUses.Mean : 0))) != 0
            )
        )
        {
            fixedRange = PredictorRange(new double[family.Symbols.Length]);
        }
    }

    public override bool IsCanonical => TLinkage.IsCanonical;

    public override bool StatisticIsResponse => !family.TransformsResponse;

    public override bool ShapeIsEntangled =>
        family.NuisanceIndex is >= 0 and var nuisance
        && dispersion < 0
        && (
            family.Uses(nuisance, SymbolUses.Statistic)
            || MeanDependsOn(nuisance)
            || (IsCanonical && family.Uses(nuisance, SymbolUses.Cumulant))
        );

    public override bool MeanDependsOn(int symbol) =>
        TLinkage.IsAroundParameter && family.Uses(symbol, SymbolUses.Mean);

    public override bool RangesDependOn(int symbol) => family.Uses(symbol, SymbolUses.Ranges);

    public override ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols) =>
        family.Scalars.SymbolSet(symbol, symbols);

    public override ValueSet Support(ReadOnlySpan<double> symbols) => family.Scalars.Set(FamilySet.Support, symbols);

    public override PredictorRange PredictorRange(ReadOnlySpan<double> symbols)
    {
        if (fixedRange is { } known)
        {
            return known;
        }

        (var first, var last) = TLinkage.Ends<Bounded>(
            Bounded.Exact(symbols, stackalloc Bounded[symbols.Length]),
            family.MeanFalls
        );
        (first, last) = first.Eta.Value[0] <= last.Eta.Value[0] ? (first, last) : (last, first);
        return new(first.Eta.Value[0] + 0.0, last.Eta.Value[0] + 0.0, first.Mean.Value[0], last.Mean.Value[0]);
    }

    public override double Predictor(double mean, ReadOnlySpan<double> symbols)
    {
        PredictorRange range = PredictorRange(symbols);
        return
            mean > Math.Min(range.MeanAtLower, range.MeanAtUpper)
            && mean < Math.Max(range.MeanAtLower, range.MeanAtUpper)
            ? Escalation.One(default(PredictorAtMean<TLinkage>), [mean, .. symbols])
            : double.NaN;
    }

    public override (double Value, double Slope) Predict(
        PredictedQuantity quantity,
        double eta,
        ReadOnlySpan<double> symbols
    )
    {
        if (!IsValid(eta, symbols))
        {
            return (double.NaN, double.NaN);
        }

        if (quantity == PredictedQuantity.Response && family.TransformsResponse)
        {
            return ExpectedResponse<TFamily, TLinkage>.At(eta, symbols.ToArray(), Support(symbols), dispersion);
        }

        Span<double> results = stackalloc double[2];
        Escalation.Run(
            new QuantityAtPredictor<TFamily, TLinkage>(quantity == PredictedQuantity.Parameter),
            Join(stackalloc double[1 + symbols.Length], [eta], symbols),
            results
        );
        return (results[0], results[1]);
    }

    public override double LogDensity(double y, double eta, ReadOnlySpan<double> symbols)
    {
        Span<double> result = [double.NaN];
        if (IsValid(eta, symbols) && !family.IsQuasi)
        {
            Escalation.Run(
                new DensityAtPredictor<TFamily, TLinkage>(dispersion),
                Join(stackalloc double[2 + symbols.Length], [eta, y], symbols),
                result,
                Escalation.NegligibleInLog
            );
        }

        return result[0];
    }

    public override void Scale(RowBuffers rows)
    {
        Span<Bounded> symbols = stackalloc Bounded[rows.SymbolCount];
        for (int row = 0; row < rows.Count; row += Lanes.Count)
        {
            TFamily.Scale<Bounded>(rows.SymbolsAt(row, symbols)).Value.CopyTo(rows.Scale[row..]);
        }
    }

    public override double Dispersion(double nuisance) => TFamily.Dispersion<Bounded>(nuisance).Value[0];

    public override void NuisanceAt(Span<double> dispersions)
    {
        int row = 0;
        for (; row + Lanes.Count <= dispersions.Length; row += Lanes.Count)
        {
            TFamily.Nuisance(new Bounded(new Lanes(dispersions[row..]), Lanes.Zero)).Value.CopyTo(dispersions[row..]);
        }

        for (; row < dispersions.Length; row++)
        {
            dispersions[row] = TFamily.Nuisance<Bounded>(dispersions[row]).Value[0];
        }
    }

    public override void Statistic(RowBuffers rows)
    {
        if (family.TransformsResponse)
        {
            Run(
                default(StatisticOfResponse<TFamily>),
                rows,
                [RowColumn.Response],
                [(RowColumn.Statistic, Accuracy.Own)]
            );
            MarkUnderflows(rows);
        }
        else
        {
            rows.Response[..rows.Count].CopyTo(rows.Statistic);
        }
    }

    public override void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false)
    {
        extras |= family.IntegratesNumerically ? RowOutputs.Mean : 0;
        Span<(RowColumn Column, Accuracy Accuracy)> outputs =
        [
            (RowColumn.Objective, Accuracy.Objective),
            (RowColumn.Score, Accuracy.Difference),
            (RowColumn.Weight, Accuracy.Own),
            (RowColumn.Mean, Accuracy.Own),
            (RowColumn.Deviance, Accuracy.Difference),
            (RowColumn.Pearson, Accuracy.Difference),
            (RowColumn.ObservedWeight, Accuracy.Difference),
            (RowColumn.WeightSlope, Accuracy.Difference),
        ];
        int count = 3;
        for (int extra = 0; 3 + extra < outputs.Length; extra++)
        {
            outputs[count] = outputs[3 + extra];
            count += ((int)extras >> extra) & 1;
        }

        RunWhereValid(
            new SolverTerms<TFamily, TLinkage>(extras),
            rows,
            RowColumn.Statistic,
            outputs[..count],
            mayBeRough
        );
        if (family.IntegratesNumerically)
        {
            QuasiIntegrals<TFamily>.Fill(rows);
        }

        for (int row = 0; (extras & RowOutputs.Deviance) != 0 && row < rows.Count; row += Lanes.Count)
        {
            Vector.Max(new Lanes(rows.Deviance[row..]), Lanes.Zero).CopyTo(rows.Deviance[row..]);
        }
    }

    public override void SaturatedLogDensity(RowBuffers rows) =>
        Run(
            new SaturatedDensity<TFamily>(dispersion),
            rows,
            [RowColumn.Response],
            [(RowColumn.LogDensity, Accuracy.Logarithm)]
        );

    public override void ShapeDerivatives(RowBuffers rows) =>
        RunWhereValid(
            new ShapeTerms<TFamily, TLinkage>(family.NuisanceIndex, dispersion),
            rows,
            RowColumn.Response,
            [
                (RowColumn.LogDensity, Accuracy.Logarithm),
                (RowColumn.ShapeScore, Accuracy.Difference),
                (RowColumn.ShapeCurvature, Accuracy.Difference),
                (RowColumn.ShapeCross, Accuracy.Difference),
            ]
        );

    private static Span<double> Join(Span<double> room, ReadOnlySpan<double> first, ReadOnlySpan<double> rest)
    {
        first.CopyTo(room);
        rest.CopyTo(room[first.Length..]);
        return room;
    }

    private static void Run<TCalculation>(
        TCalculation calculation,
        RowBuffers rows,
        ReadOnlySpan<RowColumn> inputs,
        ReadOnlySpan<(RowColumn, Accuracy)> outputs,
        bool mayBeRough = false
    )
        where TCalculation : struct, ICalculation
    {
        if (rows.Count > 0)
        {
            new BlockEscalation<TCalculation>(calculation, rows, inputs, outputs).Run(mayBeRough);
        }
    }

    /// <summary>
    /// A statistic that has underflowed would pass for one on the edge of its range, so it becomes NaN.
    /// </summary>
    private static void MarkUnderflows(RowBuffers rows)
    {
        const double Least = 1e-290;
        (double exactAt, bool found) = (double.NaN, false);
        for (int row = 0; row < rows.Count; row++)
        {
            if (Math.Abs(rows.Statistic[row]) < Least && rows.Response[row] != exactAt)
            {
                BigFloat.Precision = 1200;
                found =
                    found
                    || !TFamily
                        .Statistic<BigFloat>(
                            rows.Response[row],
                            [
                                .. Enumerable
                                    .Range(0, rows.SymbolCount)
                                    .Select(symbol => (BigFloat)rows.Symbol(symbol)[row]),
                            ]
                        )
                        .IsZero;
                (rows.Statistic[row], exactAt) = found ? (double.NaN, exactAt) : (0, rows.Response[row]);
            }
        }
    }

    private bool IsValid(double eta, ReadOnlySpan<double> symbols) =>
        PredictorRange(symbols) is var range && eta >= range.Lower && eta <= range.Upper && double.IsFinite(eta);

    /// <summary>Rows whose η is out of range are calculated at one that is not, and then given NaN.</summary>
    private void RunWhereValid<TCalculation>(
        TCalculation calculation,
        RowBuffers rows,
        RowColumn observed,
        ReadOnlySpan<(RowColumn Column, Accuracy)> outputs,
        bool mayBeRough = false
    )
        where TCalculation : struct, ICalculation
    {
        if (fixedRange is { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity })
        {
            Run(calculation, rows, [RowColumn.Eta, observed], outputs, mayBeRough);
            return;
        }

        Span<double> valid = rows[RowColumn.ValidEta];
        Span<Bounded> symbols = stackalloc Bounded[rows.SymbolCount];
        Lanes lower = new(fixedRange?.Lower ?? 0),
            upper = new(fixedRange?.Upper ?? 0);
        rows.PadSymbols();
        for (int row = 0; row < rows.Count; row += Lanes.Count)
        {
            if (
                fixedRange is null
                && TLinkage.Ends<Bounded>(rows.SymbolsAt(row, symbols), family.MeanFalls) is var (first, last)
            )
            {
                (lower, upper) = (
                    Vector.Min(first.Eta.Value, last.Eta.Value),
                    Vector.Max(first.Eta.Value, last.Eta.Value)
                );
            }

            var eta = new Lanes(rows.Eta[row..]);
            VectorMath
                .Choose(
                    Vector.GreaterThanOrEqual<double>(eta, lower) & Vector.LessThanOrEqual<double>(eta, upper),
                    eta,
                    Root.Inside(new Bounded(lower, default), new Bounded(upper, default)).Value
                )
                .CopyTo(valid[row..]);
        }

        Run(calculation, rows, [RowColumn.ValidEta, observed], outputs, mayBeRough);
        for (int row = valid[..rows.Count].CommonPrefixLength(rows.Eta); row < rows.Count; row++)
        {
            for (int output = 0; valid[row] != rows.Eta[row] && output < outputs.Length; output++)
            {
                rows[outputs[output].Column][row] = double.NaN;
            }
        }
    }
}
