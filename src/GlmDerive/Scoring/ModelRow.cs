using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;
using static System.FormattableString;

namespace GlmDerive.Scoring;

/// <summary>A row's part in a likelihood, each term times the prior weight.</summary>
internal readonly record struct RowContribution(double Prior, double Deviance, double Score, double Information);

/// <summary>One thread's current row of new data, as a model sees it.</summary>
internal sealed class ModelRow(RowReading reading, TableBatch batch) : IDisposable
{
    private const double CountRounding = 1e-7;

    private readonly GlmModel model = reading.Model;
    private readonly RowWeighting weighting = reading.Weighting;
    private readonly IBlockReader reader = batch.OpenReader();
    private DesignBlock block = null!;
    private RowBuffers? buffers;
    private int row;

    /// <summary>The row's place in its batch.</summary>
    public int Index => block.BatchRow(row);

    /// <summary>Its place among all the input rows, from 0.</summary>
    public long InputRow => batch.FirstRow + Index;

    public string Place => batch.Place(Index);

    /// <summary>Every column of the design.</summary>
    public double[] Design { get; } = new double[reading.Model.Coefficients.Count];

    public double[] Symbols { get; } = [.. reading.Symbols];

    public double Offset => block.Offset.IsEmpty ? 0 : block.Offset.Span[row];

    /// <summary>x·β, without the offset.</summary>
    public double LinearPart => Spans.Dot(Design, model.Contents.Linear.Values);

    public double UserWeight =>
        weighting.WeightsExtra == RowReading.None ? 1 : block.Extras[weighting.WeightsExtra].Span[row];

    /// <summary>The trials of which <c>cbind</c> makes the response a proportion; otherwise 1.</summary>
    public double Denominator => block.Failures.IsEmpty || weighting.Total != RowReading.None ? 1 : Total;

    public double Response => Denominator == 0 ? 0 : block.Response.Span[row] / Denominator;

    /// <summary>A row of weight 0, or with no trials, takes no part in a likelihood.</summary>
    public bool TakesPart => UserWeight != 0 && (block.Failures.IsEmpty || Total != 0);

    private double Total => block.Response.Span[row] + block.Failures.Span[row];

    public void ReadBlock(int start) =>
        (block, row) = (reader.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start)), -1);

    public bool MoveNext()
    {
        if (++row >= block.Count)
        {
            return false;
        }

        model.Encoding.CopyRow(block, row, Design);
        if (UserWeight < 0)
        {
            throw new GlmInputException(
                "negative-value",
                Invariant($"{Place}: '{model.Contents.Weights}' has the value {UserWeight}. ")
                    + Invariant($"A weight cannot be negative; correct the row or remove it."),
                model.Contents.Weights
            );
        }

        if (
            !block.Failures.IsEmpty && Math.Min(block.Response.Span[row], block.Failures.Span[row]) is < 0 and var count
        )
        {
            throw new GlmInputException(
                "negative-value",
                Invariant($"{Place}: '{model.Encoding.ResponseName}' has the value {count}. ")
                    + Invariant($"A count cannot be negative; correct the row or remove it."),
                model.Encoding.ResponseName
            );
        }

        for (int s = 0; s < Symbols.Length; s++)
        {
            if (weighting.ExtraOf[s] != RowReading.None)
            {
                Symbols[s] = block.Extras[weighting.ExtraOf[s]].Span[row];
                RequireInSet(s, Symbols, reading.Extras[weighting.ExtraOf[s]]);
            }
            else if (s == weighting.Total)
            {
                Symbols[s] = Total;
            }
        }

        return true;
    }

    /// <summary>
    /// The symbols under which this row's own density holds: its trials, or the dispersion over its weight.
    /// </summary>
    public double[] DensitySymbols()
    {
        RowBuffers terms = WithSymbols();
        weighting.UseDensitySymbols(block, row, terms, dispersion: null, stackalloc double[1]);
        return [.. Symbols.Select((_, s) => terms.Symbol(s)[0])];
    }

    /// <exception cref="GlmInputException">The response is outside the family's support.</exception>
    public RowContribution TermsAt(double eta)
    {
        RowModel formulas = model.Formulas;
        if (!formulas.Support(Symbols).Bounds(Response))
        {
            throw new GlmInputException(
                "invalid-response",
                Invariant($"{Place}: the response '{model.Encoding.ResponseName}' has the value {Response}, which ")
                    + Invariant($"is outside the {model.Family.Name} family's support. Correct the row or remove it."),
                model.Encoding.ResponseName
            );
        }

        RowBuffers terms = WithSymbols();
        double prior = 0;
        weighting.LoadResponseAndPrior(
            block,
            row,
            terms,
            weighting.ConstantPrior(Symbols, terms),
            new Span<double>(ref prior)
        );
        terms.Eta[0] = eta;
        formulas.Statistic(terms);
        formulas.Evaluate(terms, RowOutputs.Deviance);
        return new RowContribution(prior, prior * terms.Deviance[0], prior * terms.Score[0], prior * terms.Weight[0]);
    }

    /// <summary>Refuses a value that the family's declaration does not allow.</summary>
    public void RequireInSet(int symbol, double[] symbols, string? column)
    {
        ValueSet set = model.Formulas.SymbolSet(symbol, symbols);
        double value = symbols[symbol];
        if (
            !set.Bounds(value)
            || (set.Step != 0 && Math.Abs((value / set.Step) - Math.Round(value / set.Step)) > CountRounding)
        )
        {
            throw new GlmInputException(
                "invalid-symbol",
                Invariant($"{Place}: '{column}' gives '{model.Family.Symbols[symbol].Name}' the value {value}, ")
                    + Invariant($"which the {model.Family.Name} family does not allow. Correct the row or remove it."),
                column
            );
        }
    }

    public void Dispose()
    {
        reader.Dispose();
        buffers?.Dispose();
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
