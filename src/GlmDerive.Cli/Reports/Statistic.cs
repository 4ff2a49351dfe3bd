using GlmDerive.Families;

namespace GlmDerive.Cli.Reports;

/// <summary>Computes T(y), which is what a fitted mean is the mean of.</summary>
internal sealed class Statistic(GlmFit fit) : IDisposable
{
    private readonly RowModel model = fit.Problem.Observations.Model;
    private readonly RowBuffers buffers = new(fit.Family.Symbols.Count) { Count = 1 };

    public double Of(double response, ReadOnlySpan<double> symbols)
    {
        if (model.StatisticIsResponse)
        {
            return response;
        }

        buffers.Response[0] = response;
        for (int s = 0; s < symbols.Length; s++)
        {
            buffers.Symbol(s)[0] = symbols[s];
        }

        model.Statistic(buffers);
        return buffers.Statistic[0];
    }

    public void Dispose() => buffers.Dispose();
}
