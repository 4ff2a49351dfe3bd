using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// What a weight means, for fitting and for scoring alike: it counts trials, or divides the dispersion, or else
/// multiplies the log density. Each method fills as many rows as the buffers count, from a block's row <c>start</c> on.
/// </summary>
internal record RowWeighting(RowModel Model)
{
    public const int None = -1;

    /// <summary>For each symbol, its place among a block's extra columns.</summary>
    public required int[] ExtraOf { get; init; }

    public int WeightsExtra { get; init; } = None;

    /// <summary>The nuisance symbol, if it is a dispersion.</summary>
    public int DispersionSymbol { get; init; } = None;

    /// <summary>The symbol that takes prior weights as numbers of trials.</summary>
    public int Trials { get; init; } = None;

    /// <summary>
    /// The symbol that takes the sum of <c>cbind</c>'s columns, where the response is the count itself.
    /// </summary>
    public int Total { get; init; } = None;

    /// <summary>
    /// The part of a fixed dispersion that known symbols give, and that the prior weights therefore leave out.
    /// </summary>
    public double KnownDispersion { get; init; } = 1;

    public bool SymbolsVary => Total != None || ExtraOf.AsSpan().ContainsAnyExcept(None);

    private bool DispersionVaries => DispersionSymbol != None && Varies(DispersionSymbol);

    public bool Varies(int symbol) => ExtraOf[symbol] != None || symbol == Total;

    /// <summary>Empty if the model has none.</summary>
    public ReadOnlySpan<double> UserWeights(DesignBlock design, int start, int count) =>
        WeightsExtra == None ? default : design.Extras[WeightsExtra].Span.Slice(start, count);

    /// <summary>
    /// The prior weight of a row that has these symbols and a weight of 1. It overwrites the buffers' first row.
    /// </summary>
    public double ConstantPrior(double[] symbols, RowBuffers terms)
    {
        terms.Count = 1;
        for (int s = 0; s < symbols.Length; s++)
        {
            terms.Symbol(s)[0] = symbols[s];
        }

        Model.Scale(terms);
        return KnownDispersion / terms.Scale[0];
    }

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

    /// <summary>
    /// Fills the response, which <c>cbind</c> may make a proportion, and each row's weight in the deviance. True if
    /// those are all <paramref name="constantPrior"/>.
    /// </summary>
    public bool LoadResponseAndPrior(
        DesignBlock design,
        int start,
        RowBuffers terms,
        double constantPrior,
        Span<double> prior
    )
    {
        Span<double> response = terms.Response;
        design.Response.Span.Slice(start, prior.Length).CopyTo(response);
        prior.Fill(constantPrior);
        bool symbolsVary = SymbolsVary;
        if (symbolsVary)
        {
            Model.Scale(terms);
            for (int row = 0; row < prior.Length; row++)
            {
                prior[row] =
                    KnownDispersion
                    / (
                        terms.Scale[row]
                        * (DispersionVaries ? Model.Dispersion(terms.Symbol(DispersionSymbol)[row]) : 1)
                    );
            }
        }

        if (WeightsExtra != None)
        {
            Spans.Multiply(prior, prior, UserWeights(design, start, prior.Length));
        }

        for (int row = 0; !design.Failures.IsEmpty && row < prior.Length; row++)
        {
            double total = TotalOf(design, start + row);
            prior[row] *= Total == None || total == 0 ? total : 1;
            response[row] /= Total == None && total != 0 ? total : 1;
        }

        return !symbolsVary && WeightsExtra == None && design.Failures.IsEmpty;
    }

    /// <summary>
    /// Gives the loaded symbols the values under which each row's own density holds: its trials, or its dispersion over
    /// its weight.
    /// </summary>
    /// <param name="design">The rows.</param>
    /// <param name="start">The first of them.</param>
    /// <param name="terms">Their symbols.</param>
    /// <param name="dispersion">φ, if it is not the one that the symbols give.</param>
    /// <param name="multiplicity">Gets what is left of each weight, to multiply the log density.</param>
    public void UseDensitySymbols(
        DesignBlock design,
        int start,
        RowBuffers terms,
        double? dispersion,
        Span<double> multiplicity
    )
    {
        ReadOnlySpan<double> unspent = UserWeights(design, start, terms.Count);
        if (Trials != None && !design.Failures.IsEmpty && Total == None)
        {
            for (int row = 0; row < terms.Count; row++)
            {
                terms.Symbol(Trials)[row] *= TotalOf(design, start + row);
            }
        }
        else if (Trials != None && !unspent.IsEmpty)
        {
            Spans.Multiply(terms.Symbol(Trials)[..terms.Count], terms.Symbol(Trials), unspent);
            unspent = default;
        }

        if (DispersionSymbol != None && (dispersion is not null || !unspent.IsEmpty))
        {
            Span<double> nuisance = terms.Symbol(DispersionSymbol)[..terms.Count];
            double? common = dispersion ?? (DispersionVaries ? null : Model.Dispersion(nuisance[0]));
            for (int row = 0; row < nuisance.Length; row++)
            {
                nuisance[row] = (common ?? Model.Dispersion(nuisance[row])) / (unspent.IsEmpty ? 1 : unspent[row]);
            }

            Model.NuisanceAt(nuisance);
            unspent = default;
        }

        multiplicity.Fill(1);
        unspent.CopyTo(multiplicity);
    }

    private static double TotalOf(DesignBlock design, int row) => design.Response.Span[row] + design.Failures.Span[row];
}
