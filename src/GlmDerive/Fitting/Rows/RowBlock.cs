using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// One thread's current block of observations: responses, symbols and prior weights, and the family's terms for them.
/// </summary>
internal sealed class RowBlock : IDisposable
{
    /// <summary>
    /// Where a separated row that lies beyond the mean's range is evaluated: e^±700 is still a number.
    /// </summary>
    private const double FarPredictor = 700;

    private readonly IBlockReader reader;
    private readonly long firstRow;
    private readonly SymbolPlan plan;
    private readonly Panel weights = new(4);
    private readonly double[] rowSymbols;
    private readonly List<BasisView> views = [];
    private readonly double constantPrior;
    private PredictorRange? commonRange;
    private Panel? scratch;
    private bool symbolsAreStale = true;
    private bool liveIsUniform;

    public RowBlock(Observations observations, IDesignBatch batch, long firstRow)
    {
        (Observations, Batch, this.firstRow, plan) = (observations, batch, firstRow, observations.Plan);
        reader = batch.OpenReader();
        rowSymbols = [.. observations.Symbols];
        Terms = new RowBuffers(rowSymbols.Length) { Count = 1 };
        Design = null!;
        for (int s = 0; s < rowSymbols.Length; s++)
        {
            Terms.Symbol(s)[0] = rowSymbols[s];
        }

        observations.Model.Scale(Terms);
        constantPrior = plan.KnownDispersion / Terms.Scale[0];
    }

    public Observations Observations { get; }

    public IDesignBatch Batch { get; }

    public DesignBlock Design { get; private set; }

    public RowBuffers Terms { get; }

    public int Count { get; private set; }

    /// <summary>Each row's weight in the deviance: the user's weight, the trials, and the known part of 1/a.</summary>
    public Span<double> Prior => weights.Column(0, Count);

    /// <summary>The prior weight in the search, which is 0 for a row that a limit fits exactly.</summary>
    public Span<double> Live => Observations.Separated is null ? Prior : weights.Column(1, Count);

    /// <summary>Some row takes no part in the search.</summary>
    public bool AnyIdle { get; private set; }

    /// <summary>What each log density is multiplied by, after <see cref="UseDensitySymbols"/>.</summary>
    public Span<double> Multiplicity => weights.Column(2, Count);

    /// <summary>Room for one value a row, for the length of one accumulator's call.</summary>
    public Span<double> Spare => weights.Column(3, Count);

    public ReadOnlySpan<double> UserWeights =>
        plan.WeightsExtra == SymbolPlan.None ? default : Design.Extras[plan.WeightsExtra].Span;

    private RowModel Model => Observations.Model;

    /// <summary>Moves to the complete rows among these; false if there are none.</summary>
    public bool Read(int start, int count)
    {
        Design = reader.Read(start, count);
        Terms.Count = Count = Design.Count;
        if (Count == 0)
        {
            return false;
        }

        foreach (BasisView view in views)
        {
            view.Invalidate();
        }

        LoadSymbols();
        LoadResponseAndPrior();
        Model.Statistic(Terms);
        if (Observations.Separated is not null)
        {
            RestSeparatedRows();
        }

        AnyIdle = !liveIsUniform && Spans.Range(Live).Least <= 0;
        return true;
    }

    /// <summary>The block's columns in a basis.</summary>
    public BasisView In(Basis basis)
    {
        foreach (BasisView known in views)
        {
            if (known.Basis == basis)
            {
                return known.Loaded(Design);
            }
        }

        views.Add(new BasisView(basis));
        return views[^1].Loaded(Design);
    }

    public Panel Scratch(int columns)
    {
        if (scratch is null || scratch.Columns < columns)
        {
            scratch?.Dispose();
            scratch = new Panel(columns);
        }

        return scratch;
    }

    public long InputRow(int row) => firstRow + Design.BatchRow(row);

    public string Place(int row) => Batch.Place(Design.BatchRow(row));

    public bool IsSeparated(int row) => Observations.Separated?.Contains(InputRow(row)) == true;

    public ReadOnlySpan<double> SymbolsOf(int row)
    {
        for (int s = 0; s < rowSymbols.Length; s++)
        {
            rowSymbols[s] = Terms.Symbol(s)[row];
        }

        return rowSymbols;
    }

    public PredictorRange RangeOf(int row) =>
        plan.RangesVary
            ? Model.PredictorRange(SymbolsOf(row))
            : commonRange ??= Model.PredictorRange(Observations.Symbols);

    /// <summary>The way that η runs off to fit this row exactly: −1 or 1, or 0 if no infinite η does.</summary>
    public int EscapeOf(int row) => RangeOf(row).Escape(Terms.Statistic[row]);

    /// <summary>Sets η.</summary>
    public void Predict(Predictor predictor)
    {
        Span<double> eta = Terms.Eta[..Count];
        predictor.Fill(In(predictor.Basis), eta);
        for (int row = 0; Observations.Separated is not null && row < Count; row++)
        {
            if (IsSeparated(row))
            {
                eta[row] = Live[row] == 0 ? EscapeOf(row) * FarPredictor : LimitPredictor(row);
            }
        }
    }

    /// <summary>Multiplies a term by the live weights. A row of weight 0 gives 0 even if its term is NaN.</summary>
    public Span<double> Weigh(Span<double> term)
    {
        term = term[..Count];
        if (!liveIsUniform)
        {
            Spans.Multiply(term, term, Live);
        }
        else if (constantPrior != 1)
        {
            Spans.Scale(term, constantPrior);
        }

        return Silence(term);
    }

    /// <summary>Sets a term to 0 in the rows that take no part.</summary>
    public Span<double> Silence(Span<double> term)
    {
        term = term[..Count];
        Span<double> live = Live;
        for (int row = 0; AnyIdle && row < term.Length; row++)
        {
            term[row] = live[row] == 0 ? 0 : term[row];
        }

        return term;
    }

    /// <summary>
    /// Gives the symbols the values under which each row's own density holds: its trials, or its dispersion over its
    /// weight.
    /// </summary>
    /// <param name="dispersion">φ, where it is estimated.</param>
    public void UseDensitySymbols(double dispersion)
    {
        ReadOnlySpan<double> user = UserWeights;
        bool weightsAreSpent = false;
        symbolsAreStale = true;
        if (plan.Trials != SymbolPlan.None)
        {
            Span<double> trials = Terms.Symbol(plan.Trials)[..Count];
            if (!Design.Failures.IsEmpty && plan.Total == SymbolPlan.None)
            {
                Spans.Multiply(trials, trials, Totals());
            }
            else if (!user.IsEmpty)
            {
                Spans.Multiply(trials, trials, user);
                weightsAreSpent = true;
            }
        }

        bool divides = !user.IsEmpty && !weightsAreSpent;
        if (plan.DispersionSymbol != SymbolPlan.None && (plan.EstimatesDispersion || divides))
        {
            Span<double> nuisance = Terms.Symbol(plan.DispersionSymbol)[..Count];
            double? common =
                plan.EstimatesDispersion ? dispersion
                : plan.ExtraOf[plan.DispersionSymbol] == SymbolPlan.None ? Model.Dispersion(nuisance[0])
                : null;
            for (int row = 0; row < nuisance.Length; row++)
            {
                nuisance[row] = (common ?? Model.Dispersion(nuisance[row])) / (divides ? user[row] : 1);
            }

            Model.NuisanceAt(nuisance);
            weightsAreSpent = true;
        }

        if (user.IsEmpty || weightsAreSpent)
        {
            Multiplicity.Fill(1);
        }
        else
        {
            user.CopyTo(Multiplicity);
        }
    }

    public void Dispose()
    {
        reader.Dispose();
        Terms.Dispose();
        weights.Dispose();
        scratch?.Dispose();
        foreach (BasisView view in views)
        {
            view.Dispose();
        }
    }

    /// <summary>
    /// An η at which the mean is its limit. A mean that nears it only as a power of η needs more than one that does so
    /// exponentially.
    /// </summary>
    private double LimitPredictor(int row)
    {
        double eta = EscapeOf(row) * FarPredictor;
        return Math.Abs(Model.Predict(PredictedQuantity.Mean, eta, SymbolsOf(row)).Slope) < 1e-100 ? eta : eta * 1e50;
    }

    private Span<double> Totals()
    {
        Design.Response.Span.CopyTo(Spare);
        Spans.AddScaled(Spare, 1, Design.Failures.Span);
        return Spare;
    }

    private void LoadSymbols()
    {
        for (int s = 0; s < rowSymbols.Length; s++)
        {
            if (plan.ExtraOf[s] != SymbolPlan.None)
            {
                Design.Extras[plan.ExtraOf[s]].Span.CopyTo(Terms.Symbol(s));
            }
            else if (s == plan.Total)
            {
                Totals().CopyTo(Terms.Symbol(s));
            }
            else if (symbolsAreStale)
            {
                Terms.Symbol(s).Fill(Observations.Symbols[s]);
            }
        }

        symbolsAreStale = false;
    }

    private void LoadResponseAndPrior()
    {
        Span<double> prior = Prior,
            response = Terms.Response;
        Design.Response.Span.CopyTo(response);
        prior.Fill(constantPrior);
        liveIsUniform =
            !plan.SymbolsVary && UserWeights.IsEmpty && Design.Failures.IsEmpty && Observations.Separated is null;
        if (plan.SymbolsVary)
        {
            Model.Scale(Terms);
            bool dispersionVaries =
                plan.DispersionSymbol != SymbolPlan.None && plan.ExtraOf[plan.DispersionSymbol] != SymbolPlan.None;
            for (int row = 0; row < prior.Length; row++)
            {
                prior[row] =
                    plan.KnownDispersion
                    / (
                        Terms.Scale[row]
                        * (dispersionVaries ? Model.Dispersion(Terms.Symbol(plan.DispersionSymbol)[row]) : 1)
                    );
            }
        }

        if (!UserWeights.IsEmpty)
        {
            Spans.Multiply(prior, prior, UserWeights);
        }

        if (!Design.Failures.IsEmpty)
        {
            Span<double> totals = Totals();
            bool isProportion = plan.Total == SymbolPlan.None;
            for (int row = 0; row < prior.Length; row++)
            {
                prior[row] *= isProportion || totals[row] == 0 ? totals[row] : 1;
                response[row] /= isProportion && totals[row] != 0 ? totals[row] : 1;
            }
        }
    }

    private void RestSeparatedRows()
    {
        Span<double> live = Live;
        Prior.CopyTo(live);
        for (int row = 0; row < live.Length; row++)
        {
            if (IsSeparated(row) && RangeOf(row).IsLimit(Terms.Statistic[row]))
            {
                live[row] = 0;
            }
        }
    }
}
