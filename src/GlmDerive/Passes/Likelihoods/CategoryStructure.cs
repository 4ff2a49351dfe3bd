using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Likelihoods;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Passes.Likelihoods;

/// <summary>
/// A factor as the response: multinomial, with a predictor for each level but the first; or ordinal, with one predictor
/// and the thresholds.
/// </summary>
internal sealed class CategoryStructure : LikelihoodStructure
{
    /// <summary>For each of the response's levels, its number in the likelihood.</summary>
    private readonly double[] categoryOfLevel;

    public CategoryStructure(LikelihoodChoice choice, DesignEncoding encoding)
        : base(choice, encoding)
    {
        RefuseWhatHasNoMeaning();
        UsedLevels = [.. Enumerable.Range(0, encoding.ResponseLevels!.Length).Except(choice.EmptyLevels)];
        categoryOfLevel =
        [
            .. encoding.ResponseLevels.Select((_, level) => (double)Math.Max(Array.IndexOf(UsedLevels, level), 0)),
        ];
        string[] levels = Array.ConvertAll(UsedLevels, level => encoding.ResponseLevels[level]);
        DesignLayout design = encoding.Layout;
        if (choice.Categories == CategoryModel.Multinomial)
        {
            Likelihood = new MultinomialLikelihood(levels.Length);
            Parts =
            [
                .. levels[1..]
                    .Select(
                        (level, k) =>
                            new StructurePart(level, "logit", new PredictorLayout(design, 0, k * design.ColumnCount))
                    ),
            ];
            Names = [.. levels[1..].SelectMany(level => design.ColumnNames.Select(name => $"{level}~{name}"))];
            return;
        }

        Link link = choice.Link ?? new LogitLink();
        DesignLayout slopes = WithoutIntercept(design);
        string[] thresholds = [.. levels.Zip(levels[1..], (lower, upper) => $"{lower}|{upper}")];
        Likelihood = new OrdinalLikelihood(levels.Length, link);
        Parts =
        [
            new("location", link.Name, new PredictorLayout(slopes, 0, 0) { HasThresholds = true }),
            .. thresholds.Select(
                (name, k) =>
                    new StructurePart(name, link.Name, PredictorLayout.Constant(slopes.ColumnCount + k))
                    {
                        IsConstant = true,
                    }
            ),
        ];
        Names = [.. slopes.ColumnNames, .. thresholds];
    }

    /// <summary>The response's level for each of the likelihood's categories.</summary>
    public int[] UsedLevels { get; }

    public override StructurePart[] Parts { get; }

    public override string[] Names { get; }

    public override CategoryLikelihood Likelihood { get; }

    public override int SymbolCount => 0;

    public override bool IsDiscrete => true;

    public override bool Load(DesignBlock design, int start, RowBuffers terms, Span<double> multiplicity)
    {
        ReadOnlySpan<double> levels = design.Response.Span.Slice(start, terms.Count);
        for (int row = 0; row < levels.Length; row++)
        {
            terms.Response[row] = categoryOfLevel[(int)levels[row]];
            multiplicity[row] = Choice.Weights is null ? 1 : design.Extras[0].Span[start + row];
        }

        return Choice.Weights is null;
    }

    /// <summary>The same slots, with every column one earlier. The thresholds stand in for the intercept.</summary>
    private static DesignLayout WithoutIntercept(DesignLayout design) =>
        design with
        {
            ColumnNames = design.ColumnNames[1..],
            HasIntercept = false,
            DenseColumns = Array.ConvertAll(design.DenseColumns, column => column - 1),
            CodedSlots = Array.ConvertAll(
                design.CodedSlots,
                slot =>
                    slot with
                    {
                        ColumnOfCode = Array.ConvertAll(slot.ColumnOfCode, column => Math.Max(column - 1, -1)),
                    }
            ),
            Terms = Array.ConvertAll(design.Terms, term => term with { FirstColumn = term.FirstColumn - 1 }),
        };

    private void RefuseWhatHasNoMeaning()
    {
        bool isOrdinal = Choice.Categories == CategoryModel.Ordinal;
        string? fault =
            Encoding.Parts is [_, var further, ..] ? $"has no further parts, such as '{further.Name}'"
            : Encoding.ResponseLevels is null ? "takes one factor as its response, and not Surv or cbind"
            : Choice.TruncateBelow is not null || Choice.TruncateAbove is not null
                ? "cannot be truncated, since its response is a factor"
            : Encoding.ResponseLevels.Length - Choice.EmptyLevels.Length < 2
                ? $"needs rows in two levels of '{Encoding.ResponseName}' at least"
            : isOrdinal && !Encoding.Layout.HasIntercept
                ? "has thresholds in place of an intercept, which cannot be removed: leave out the 0 or the - 1"
            : !isOrdinal && Choice.Link is not null
                ? "has only its own link, ln(P(level)/P(first level)): leave out the link"
            : !isOrdinal && Encoding.HasOffset ? "takes no offset, since one would not say which level it favours"
            : null;
        if (fault is not null)
        {
            throw new GlmInputException(
                "invalid-model",
                $"{(isOrdinal ? "An ordinal" : "A multinomial")} model {fault}."
            );
        }
    }
}
