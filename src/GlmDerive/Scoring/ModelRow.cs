using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Scoring;

/// <summary>A row's part in a likelihood, each term times the prior weight.</summary>
internal readonly record struct RowContribution(double Prior, double Deviance, double Score, double Information);

/// <summary>One thread's current row of new data, as a GLM sees it.</summary>
internal sealed class ModelRow(RowReading reading, TableBatch batch)
    : RowCursor(
        batch,
        reading.Model.Encoding,
        reading.Weighting.WeightsExtra == RowReading.None ? null : reading.Model.Weights
    )
{
    private readonly ModelContents model = reading.Model;
    private readonly RowWeighting weighting = reading.Weighting;
    private readonly string owner = $"the {reading.Model.Family.Name} family";
    private RowBuffers? buffers;

    public SparseVector Design { get; } = new();

    public double[] Symbols { get; } = [.. reading.Symbols];

    /// <summary>x·β, without the offset.</summary>
    public double LinearPart => Design.Dot(model.Linear.Values);

    /// <summary>The trials of which <c>cbind</c> makes the response a proportion; otherwise 1.</summary>
    public double Denominator => Block.Failures.IsEmpty || weighting.Total != RowReading.None ? 1 : Total;

    public double Response => Denominator == 0 ? 0 : Block.Response.Span[Row] / Denominator;

    /// <summary>
    /// The symbols under which this row's own density holds: its trials, or the dispersion over its weight.
    /// </summary>
    public double[] DensitySymbols()
    {
        RowBuffers terms = WithSymbols();
        weighting.UseDensitySymbols(Block, Row, terms, dispersion: null, stackalloc double[1]);
        return [.. Symbols.Select((_, s) => terms.Symbol(s)[0])];
    }

    /// <exception cref="GlmInputException">The response is outside the family's support.</exception>
    public RowContribution TermsAt(double eta)
    {
        RowModel formulas = model.Formulas;
        if (!formulas.Support(Symbols).Bounds(Response))
        {
            throw InvalidResponse(Response, $"outside the {model.Family.Name} family's support");
        }

        RowBuffers terms = WithSymbols();
        double prior = 0;
        weighting.LoadResponseAndPrior(
            Block,
            Row,
            terms,
            weighting.ConstantPrior(Symbols, terms),
            new Span<double>(ref prior)
        );
        terms.Eta[0] = eta;
        formulas.Statistic(terms);
        formulas.Evaluate(terms, RowOutputs.Deviance);
        return new RowContribution(prior, prior * terms.Deviance[0], prior * terms.Score[0], prior * terms.Weight[0]);
    }

    public override void Dispose()
    {
        base.Dispose();
        buffers?.Dispose();
    }

    protected override void Load()
    {
        Design.Clear();
        model.Encoding.Layout.AddRow(Block, Row, Design);
        for (int s = 0; s < Symbols.Length; s++)
        {
            if (weighting.ExtraOf[s] is not RowReading.None and var extra)
            {
                Symbols[s] = Block.Extras[extra].Span[Row];
                RequireInSet(
                    model.Formulas.SymbolSet(s, Symbols),
                    Symbols[s],
                    model.Family.Symbols[s].Name,
                    reading.Extras[extra],
                    owner
                );
            }
            else if (s == weighting.Total)
            {
                Symbols[s] = Total;
            }
        }
    }

    private RowBuffers WithSymbols()
    {
        buffers ??= new RowBuffers(Symbols.Length) { Count = 1 };
        for (int s = 0; s < Symbols.Length; s++)
        {
            buffers.Symbol(s)[0] = Symbols[s];
        }

        return buffers;
    }
}
