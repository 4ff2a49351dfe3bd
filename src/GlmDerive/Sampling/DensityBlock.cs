using GlmDerive.Families;

namespace GlmDerive.Sampling;

/// <summary>Takes a row's density at many responses at once, through the solver's vector kernels.</summary>
internal sealed class DensityBlock(Family family, RowModel model) : IDisposable
{
    private readonly RowBuffers rows = new(family.Symbols.Count);
    private readonly int dispersion = family.DispersionIndex;

    /// <summary>
    /// ln f at each response, as its supremum less half the scaled deviance. Not finite where either of those is not.
    /// </summary>
    public void Fill(ReadOnlySpan<double> responses, double eta, ReadOnlySpan<double> symbols, Span<double> logs)
    {
        rows.Count = 1;
        for (int s = 0; s < symbols.Length; s++)
        {
            rows.Symbol(s)[..responses.Length].Fill(symbols[s]);
        }

        model.Scale(rows);
        double factor = 0.5 / (rows.Scale[0] * (dispersion < 0 ? 1 : model.Dispersion(symbols[dispersion])));
        rows.Count = responses.Length;
        responses.CopyTo(rows.Response);
        rows.Eta[..rows.Count].Fill(eta);
        model.Statistic(rows);
        model.SaturatedLogDensity(rows);
        model.Evaluate(rows, RowOutputs.Deviance);
        rows.LogDensity[..rows.Count].CopyTo(logs);
        LinearAlgebra.Spans.AddScaled(logs[..rows.Count], -factor, rows.Deviance[..rows.Count]);
    }

    public void Dispose() => rows.Dispose();
}
