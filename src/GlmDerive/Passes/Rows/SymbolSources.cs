using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// Where a block's response, symbols and weights come from. Each method fills as many rows as the buffers count, from
/// the block's row <c>start</c> on.
/// </summary>
internal record SymbolSources
{
    public const int None = -1;

    /// <summary>For each symbol, its place among a block's extra columns.</summary>
    public required int[] ExtraOf { get; init; }

    public int WeightsExtra { get; init; } = None;

    /// <summary>The symbol that takes prior weights as numbers of trials.</summary>
    public int Trials { get; init; } = None;

    /// <summary>
    /// The symbol that takes the sum of <c>cbind</c>'s columns, where the response is the count itself.
    /// </summary>
    public int Total { get; init; } = None;

    public bool SymbolsVary => Total != None || ExtraOf.AsSpan().ContainsAnyExcept(None);

    public static double TotalOf(DesignBlock design, int row) => design.Response.Span[row] + design.Failures.Span[row];

    public bool Varies(int symbol) => ExtraOf[symbol] != None || symbol == Total;

    /// <summary>Empty if the model has none.</summary>
    public ReadOnlySpan<double> UserWeights(DesignBlock design, int start, int count) =>
        WeightsExtra == None ? default : design.Extras[WeightsExtra].Span.Slice(start, count);

    /// <summary>
    /// Fills the symbols that vary by row and, unless <paramref name="constants"/> is null, the others.
    /// </summary>
    public void LoadSymbols(DesignBlock design, int start, RowBuffers terms, double[]? constants)
    {
        for (int s = 0; s < ExtraOf.Length; s++)
        {
            if (ExtraOf[s] != None)
            {
                design.Extras[ExtraOf[s]].Span.Slice(start, terms.Count).CopyTo(terms.Symbol(s));
            }
            else if (s == Total)
            {
                for (int row = 0; row < terms.Count; row++)
                {
                    terms.Symbol(s)[row] = TotalOf(design, start + row);
                }
            }
            else if (constants is not null)
            {
                terms.Symbol(s).Fill(constants[s]);
            }
        }
    }

    /// <summary>Fills the response, which <c>cbind</c> makes a proportion unless a symbol takes the total.</summary>
    public void LoadResponse(DesignBlock design, int start, RowBuffers terms)
    {
        design.Response.Span.Slice(start, terms.Count).CopyTo(terms.Response);
        for (int row = 0; !design.Failures.IsEmpty && Total == None && row < terms.Count; row++)
        {
            terms.Response[row] /= TotalOf(design, start + row) is not 0 and var total ? total : 1;
        }
    }

    /// <summary>
    /// Multiplies the loaded trials by <c>cbind</c>'s totals or else by the weights, and returns the weights if they
    /// are not spent.
    /// </summary>
    public ReadOnlySpan<double> SpendOnTrials(DesignBlock design, int start, RowBuffers terms)
    {
        ReadOnlySpan<double> weights = UserWeights(design, start, terms.Count);
        if (Trials != None && !design.Failures.IsEmpty && Total == None)
        {
            for (int row = 0; row < terms.Count; row++)
            {
                terms.Symbol(Trials)[row] *= TotalOf(design, start + row);
            }
        }
        else if (Trials != None && !weights.IsEmpty)
        {
            Spans.Multiply(terms.Symbol(Trials)[..terms.Count], terms.Symbol(Trials), weights);
            return default;
        }

        return weights;
    }
}
