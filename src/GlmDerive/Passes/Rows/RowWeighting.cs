using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// What a weight means, for fitting and for scoring alike: it counts trials, or divides the dispersion, or else
/// multiplies the log density. Each method fills as many rows as the buffers count, from a block's row <c>start</c> on.
/// </summary>
internal record RowWeighting(RowModel Model) : SymbolSources
{
    /// <summary>The nuisance symbol, if it is a dispersion.</summary>
    public int DispersionSymbol { get; init; } = None;

    /// <summary>
    /// The part of a fixed dispersion that known symbols give, and that the prior weights therefore leave out.
    /// </summary>
    public double KnownDispersion { get; init; } = 1;

    private bool DispersionVaries => DispersionSymbol != None && Varies(DispersionSymbol);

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
        LoadResponse(design, start, terms);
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
        ReadOnlySpan<double> unspent = SpendOnTrials(design, start, terms);

        if (DispersionSymbol != None && (dispersion is not null || !unspent.IsEmpty))
        {
            Span<double> nuisance = terms.Symbol(DispersionSymbol)[..terms.Count];
            double? common = dispersion ?? (DispersionVaries ? null : Model.Dispersion(nuisance[0]));
            for (int row = 0; common is null && row < nuisance.Length; row++)
            {
                nuisance[row] = Model.Dispersion(nuisance[row]);
            }

            if (common is { } shared)
            {
                nuisance.Fill(shared);
            }

            Spans.Divide(nuisance[..unspent.Length], unspent);

            Model.NuisanceAt(nuisance);
            unspent = default;
        }

        multiplicity.Fill(1);
        unspent.CopyTo(multiplicity);
    }
}
