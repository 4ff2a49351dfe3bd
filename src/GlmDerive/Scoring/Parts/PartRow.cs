using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Likelihoods;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;
using GlmDerive.Scoring.Sampling;

namespace GlmDerive.Scoring.Parts;

/// <summary>One thread's current row, as a model of several parts sees it.</summary>
internal sealed class PartRow(PartReading reading, TableBatch batch)
    : RowCursor(batch, reading.Model.Encoding, reading.Weights)
{
    private readonly PartModel model = reading.Model;
    private readonly SymbolSources sources = reading.Sources;
    private readonly DeclaredSymbol[] declared = reading.Model.Choice.Symbols;
    private readonly string owner = reading.Model.Choice.Title;
    private readonly RowBuffers terms = new(reading.Model.Structure.SymbolCount);
    private readonly double[] multiplicity = new double[DesignBlock.Capacity];

    public RowPredictors Predictors { get; } = new(reading.Model, reading.Symbols);

    /// <summary>What the row's log-likelihood is multiplied by. It needs the row as it was fitted.</summary>
    public double Multiplicity => multiplicity[Row];

    /// <summary>The trials of which <c>cbind</c> makes the response a proportion; otherwise 1.</summary>
    public double Denominator => Block.Failures.IsEmpty || sources.Total != SymbolSources.None ? 1 : Total;

    /// <summary>The weight, times any trials.</summary>
    public double Cases =>
        sources.Trials == SymbolSources.None
            ? UserWeight
            : Predictors.Symbols[sources.Trials] * (Block.Failures.IsEmpty ? 1 : UserWeight);

    /// <summary>The response, or a factor's level. It needs the row as it was fitted.</summary>
    public Observation Observed
    {
        get
        {
            if (model.Structure is not DensityStructure { Likelihood: DensityLikelihood likelihood } structure)
            {
                return new(Block.Response.Span[Row], Block.Response.Span[Row]);
            }

            double lower = terms.Response[Row],
                upper = model.Encoding.IsCensored ? terms.Symbol(likelihood.UpperEndSymbol)[Row] : lower;
            return structure.IsTruncated
                ? new(
                    lower,
                    upper,
                    terms.Symbol(likelihood.TruncatedBelowSymbol)[Row],
                    terms.Symbol(likelihood.TruncatedAboveSymbol)[Row]
                )
                : new(lower, upper);
        }
    }

    /// <summary>Of the row as it was observed, times its multiplicity.</summary>
    public double LogLikelihood() =>
        Multiplicity
        * (
            model.Density is null
                ? Math.Log(Predictors.Probabilities()[(int)Observed.Lower])
                : Observed.LogLikelihood(Predictors.Distribution())
        );

    /// <summary>Null for a multinomial, whose levels have no order.</summary>
    public double? QuantileResidual(int seed)
    {
        double uniform = Uniforms.At(seed, InputRow, Uniforms.ResidualDraw);
        return model.Choice.Categories switch
        {
            null => QuantileResiduals.Of(Predictors.Distribution(), Observed, uniform),
            CategoryModel.Ordinal => QuantileResiduals.Of(Predictors.Probabilities(), (int)Observed.Lower, uniform),
            _ => null,
        };
    }

    /// <summary>Refuses a response that a fit would refuse.</summary>
    public void RequirePossible()
    {
        Observation observed = Observed;
        double shown = double.IsFinite(observed.Lower) ? observed.Lower : observed.Upper;
        if (!observed.CouldBeSeen)
        {
            throw InvalidResponse(shown, "outside the range to which the model is truncated");
        }

        if (model.Density is { } density && observed.IsExact && !density.Admits(shown, Predictors.Symbols))
        {
            throw InvalidResponse(shown, $"outside the support of {owner}");
        }
    }

    public override void ReadBlock(int start)
    {
        base.ReadBlock(start);
        terms.Count = Block.Count;
        if (reading.IsAsFitted)
        {
            model.Structure.Load(Block, 0, terms, multiplicity.AsSpan(0, Block.Count));
            return;
        }

        sources.LoadSymbols(Block, 0, terms, reading.Symbols);
        ReadOnlySpan<double> unspent = sources.SpendOnTrials(Block, 0, terms);
        if (model.Density?.WeightSymbol is { } divisor)
        {
            terms.Symbol(divisor).Fill(1);
            unspent.CopyTo(terms.Symbol(divisor));
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        terms.Dispose();
    }

    protected override void Load()
    {
        Predictors.Read(Block, Row);
        double[] symbols = Predictors.Symbols;
        for (int s = 0; s < symbols.Length; s++)
        {
            symbols[s] = terms.Symbol(s)[Row];
        }

        for (int s = 0; s < declared.Length && TakesPart; s++)
        {
            if (sources.Varies(s) || s == sources.Trials)
            {
                string? column =
                    model.Choice.ColumnOf(declared[s].Name)
                    ?? (model.Encoding.HasFailures ? model.Encoding.ResponseName : reading.Weights);
                RequireInSet(model.Density!.SymbolSet(s, symbols), symbols[s], declared[s].Name, column, owner);
            }
        }
    }
}
