using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Families.Likelihoods;
using GlmDerive.Foundation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Passes.Likelihoods;

/// <summary>
/// A family or a distribution with a predictor for each free parameter; perhaps with extra zeros, censored or
/// truncated.
/// </summary>
internal sealed class DensityStructure : LikelihoodStructure
{
    private const string Inflation = "zi",
        Hurdle = "hurdle";

    private readonly DeclaredSymbol[] symbols;

    public DensityStructure(LikelihoodChoice choice, DesignEncoding encoding)
        : base(choice, encoding)
    {
        symbols = choice.Symbols;
        Sources = FindSources();
        Density = WithZeros(BaseDensity());
        Constants =
        [
            .. symbols.Select(symbol => symbol.Value ?? 1),
            .. Density.WeightSymbol is null ? [] : (double[])[1],
        ];
        IsTruncated = choice.TruncateBelow is not null || choice.TruncateAbove is not null || encoding.HasEntry;
        Likelihood = new DensityLikelihood(Density, encoding.IsCensored, IsTruncated);
        Parts = new StructurePart[encoding.Parts.Length];
        for (int k = 0; k < Parts.Length; k++)
        {
            (DesignPart part, DensityPredictor predictor) = (encoding.Parts[k], Density.Predictors[k]);
            var layout = new PredictorLayout(part.Layout, k, k == 0 ? 0 : Parts[k - 1].Layout.EndColumn);
            string link =
                k == 0 && choice.Family is { } family ? (choice.Link ?? family.DefaultLink).Name : predictor.Link.Name;
            Parts[k] = new(predictor.Name, link, layout)
            {
                IsConstant = part is { Layout: { ColumnCount: 1, HasIntercept: true }, HasOffset: false },
            };
        }

        Names =
        [
            .. Parts.SelectMany(
                (part, k) => part.Layout.Design.ColumnNames.Select(name => k == 0 ? name : $"{part.Name}~{name}")
            ),
        ];
    }

    /// <summary>Y before censoring and truncation, with any extra zeros.</summary>
    public RowDensity Density { get; }

    public SymbolSources Sources { get; }

    /// <summary>The density's symbols, with 1 for each that is free or varies by row, and for the weight.</summary>
    public double[] Constants { get; }

    public bool IsTruncated { get; }

    public override StructurePart[] Parts { get; }

    public override string[] Names { get; }

    public override DensityLikelihood Likelihood { get; }

    public override int SymbolCount => Likelihood.SymbolCount;

    public override bool IsDiscrete => Density.IsDiscrete;

    /// <summary>The written parts that name no free symbol. They come last.</summary>
    private DesignPart[] OtherParts => Encoding.Parts[(Choice.FreeSymbols.Length + (Choice.Family is null ? 0 : 1))..];

    public override bool Load(DesignBlock design, int start, RowBuffers terms, Span<double> multiplicity)
    {
        Sources.LoadResponse(design, start, terms);
        bool isUniform = LoadSymbols(design, start, terms, multiplicity);
        if (Encoding.IsCensored)
        {
            design.ResponseUpper.Span.Slice(start, terms.Count).CopyTo(terms.Symbol(Likelihood.UpperEndSymbol));
        }

        if (IsTruncated)
        {
            Span<double> below = terms.Symbol(Likelihood.TruncatedBelowSymbol)[..terms.Count];
            int extra = design.Extras.Length;
            LoadEnd(
                Choice.TruncateAbove,
                double.PositiveInfinity,
                terms.Symbol(Likelihood.TruncatedAboveSymbol)[..terms.Count]
            );
            LoadEnd(Choice.TruncateBelow, double.NegativeInfinity, below);
            for (int row = 0; Encoding.HasEntry && row < below.Length; row++)
            {
                below[row] = Math.Max(below[row], design.Entry.Span[start + row]);
            }

            // The ends that are columns are the last extras.
            void LoadEnd(string? end, double open, Span<double> values)
            {
                if ((end is null ? open : LikelihoodChoice.NumberOf(end)) is { } constant)
                {
                    values.Fill(constant);
                }
                else
                {
                    design.Extras[--extra].Span.Slice(start, values.Length).CopyTo(values);
                }
            }
        }

        return isUniform;
    }

    /// <summary>
    /// The part of <see cref="Load"/> that gives each row's own density: its symbols, its trials, and the weight that
    /// divides its dispersion.
    /// </summary>
    public bool LoadSymbols(DesignBlock design, int start, RowBuffers terms, Span<double> multiplicity)
    {
        Sources.LoadSymbols(design, start, terms, Constants);
        ReadOnlySpan<double> weights = Sources.UserWeights(design, start, terms.Count),
            unspent = Sources.SpendOnTrials(design, start, terms);
        multiplicity.Fill(1);
        if (weights.IsEmpty && design.Failures.IsEmpty)
        {
            return true;
        }

        for (int row = 0; row < multiplicity.Length; row++)
        {
            bool takesPart =
                (weights.IsEmpty || weights[row] != 0)
                && (design.Failures.IsEmpty || SymbolSources.TotalOf(design, start + row) != 0);
            double weight = takesPart && !unspent.IsEmpty ? unspent[row] : 1;
            multiplicity[row] =
                !takesPart ? 0
                : Density.WeightSymbol is null ? weight
                : 1;
            if (Density.WeightSymbol is { } divisor)
            {
                terms.Symbol(divisor)[row] = weight;
            }
        }

        return false;
    }

    private static GlmInputException InvalidPart(string message) => new("invalid-part", message);

    private SymbolSources FindSources()
    {
        (int extra, int trials, int total) = (Choice.Weights is null ? 0 : 1, SymbolSources.None, SymbolSources.None);
        int[] extraOf =
        [
            .. symbols.Select(symbol => Choice.ColumnOf(symbol.Name) is null ? SymbolSources.None : extra++),
        ];
        for (int s = 0; s < symbols.Length; s++)
        {
            bool isUnset = symbols[s] is { CanBeEstimated: false, Value: null } && extraOf[s] == SymbolSources.None;
            bool countsTrials = Choice.Family?.Symbols[s] is { IsNuisance: false, Role: SymbolRole.PriorWeight };
            if (
                countsTrials
                && trials == SymbolSources.None
                && (!isUnset || Encoding.HasFailures || Choice.Weights is not null)
            )
            {
                trials = s;
            }
            else if (isUnset && Encoding.HasFailures && total == SymbolSources.None)
            {
                total = s;
            }
            else if (isUnset)
            {
                throw new GlmInputException(
                    "unset-symbol",
                    $"The known symbol '{symbols[s].Name}' of {Choice.Title} needs a value. "
                        + $"Give it a number or a column: {SymbolPlan.HowToSet(symbols[s].Name)}."
                );
            }
        }

        return Encoding.HasFailures && trials == SymbolSources.None && total == SymbolSources.None
            ? throw new GlmInputException(
                "invalid-response",
                $"cbind(successes, failures) counts trials, which {Choice.Title} does not have, or has set "
                    + "already. Use one such as binomial or beta-binomial."
            )
            : new()
            {
                ExtraOf = extraOf,
                WeightsExtra = Choice.Weights is null ? SymbolSources.None : 0,
                Trials = trials,
                Total = total,
            };
    }

    private RowDensity BaseDensity()
    {
        string[] free = Choice.FreeSymbols;
        if (Choice.Family is { } family)
        {
            bool dividesDispersion =
                Choice.Weights is not null && (Sources.Trials == SymbolSources.None || Encoding.HasFailures);
            return RowDensity.Of(
                family,
                Choice.Link ?? family.DefaultLink,
                free.Length > 0,
                free.Length > 0 ? LinkOf(free[0], Encoding.Parts[1]) : null,
                dividesDispersion
            );
        }

        string linked = Choice.Link?.Parameter ?? free[0];
        return free.Contains(linked)
            ? RowDensity.Of(
                Choice.Distribution!,
                free.Select(
                    (name, k) => (name, LinkOf(name, Encoding.Parts[k]) ?? (name == linked ? Choice.Link?.Plain : null))
                )
            )
            : throw new GlmInputException(
                "invalid-link",
                $"The link is around '{linked}', but {Choice.Title} estimates only {string.Join(", ", free)}."
            );
    }

    private Link? LinkOf(string symbol, DesignPart part) =>
        Choice.PartLinks?.GetValueOrDefault(symbol) ?? WrittenLink(part);

    private Link? WrittenLink(DesignPart part) =>
        part.Link is not { } name ? null
        : Choice.Link?.Plain is { } own && NameKey.Of(own.Name) == NameKey.Of(name) ? own
        : BuiltIn.FindLink(name)
            ?? throw new GlmInputException(
                "invalid-link",
                $"'{name}' in {name}({part.Name}) ~ … is not a built-in link. "
                    + $"Choose from {string.Join(", ", BuiltIn.Links.Select(link => link.Name))}."
            );

    private RowDensity WithZeros(RowDensity density)
    {
        if (
            Array.Find(
                OtherParts,
                part =>
                    part.Name is not (Inflation or Hurdle) || Array.Exists(symbols, symbol => symbol.Name == part.Name)
            ) is
            { } stray
        )
        {
            throw InvalidPart(WhyNoPart(stray.Name!));
        }

        return OtherParts switch
        {
            [] => density,
            [_, _, ..] => throw InvalidPart(
                "A model takes zi or hurdle, but not both: a hurdle already decides every zero. Leave one out."
            ),
            [{ Link: not (null or "logit") } part] => throw InvalidPart(
                $"{part.Name} is always on the logit scale. Write it bare, as {part.Name} ~ …"
            ),
            [{ Name: Hurdle }] => density.Hurdle(),
            _ when density.MayHaveMassAtZero => density.ZeroInflated(),
            _ => throw InvalidPart(
                $"zi adds zeros to those of a count, but {Choice.Title} is continuous and has none of its "
                    + "own. For exact zeros beside it, write hurdle ~ … in place of zi."
            ),
        };
    }

    private string WhyNoPart(string name)
    {
        string first = Choice.Family?.ParameterName ?? Choice.FreeSymbols[0];
        string[] allowed = [.. Choice.FreeSymbols.Except([first]), Inflation, Hurdle];
        return Array.Find(symbols, symbol => symbol.Name == name) switch
        {
            _ when name == first => $"The formula's first part already models '{name}'. "
                + $"For a link around it, use {Advice.Option("FitOptions.Link", "--link")}.",
            { CanBeEstimated: true } => $"'{name}' is set, and so cannot also have a part. Leave out one of the two.",
            not null => $"'{name}' is a known symbol of {Choice.Title}, which is given and not estimated. "
                + $"Set it: {SymbolPlan.HowToSet(name)}.",
            null => $"The formula has a part for '{name}', which {Choice.Title} does not have. "
                + $"A further part may be {string.Join(", ", allowed)}.",
        };
    }
}
