using GlmDerive.Families.Densities;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Likelihoods;

/// <summary>
/// g(P(Y ≤ level)) = ζ − η. Predictor 0 is η, and predictor k is the threshold ζ between levels k − 1 and k. A row
/// whose two thresholds are out of order is invalid.
/// </summary>
internal sealed class OrdinalLikelihood : CategoryLikelihood
{
    private readonly LinkDefinition link;

    /// <exception cref="GlmInputException">The link is not one for a probability.</exception>
    public OrdinalLikelihood(int levelCount, Link link)
        : base(levelCount) =>
        this.link = link is { Parameter: null, Definition: { Means: ( <= 0, >= 1) } definition }
            ? definition
            : throw new GlmInputException(
                "invalid-link",
                "An ordinal model needs a link on (0, 1), such as logit, "
                    + $"probit or cloglog, and {link.Name} is not one."
            );

    public override int PredictorCount => LevelCount;

    public override void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false)
    {
        if (rows.Count == 0)
        {
            return;
        }

        // Each row's two thresholds, less η, are the predictors of a smaller block. An end level has its one twice.
        using var cuts = new RowBuffers(0, 2) { Count = rows.Count };
        for (int row = 0; row < rows.Count; row++)
        {
            int level = (int)rows.Response[row];
            cuts.EtaOf(0)[row] = rows.EtaOf(Math.Max(level, 1))[row] - rows.Eta[row];
            cuts.EtaOf(1)[row] = rows.EtaOf(Math.Min(level + 1, LevelCount - 1))[row] - rows.Eta[row];
            cuts.Response[row] =
                level == 0 ? -1
                : level == LevelCount - 1 ? 1
                : 0;
        }

        LogTerms.Calculate(
            new Between(link),
            cuts,
            [cuts.EtaColumn(0), cuts.EtaColumn(1), RowColumn.Response],
            2,
            mayBeRough
        );
        LogTerms.Fill(rows, PredictorCount, 0);
        cuts.LogDensity.CopyTo(rows.LogDensity);
        for (int row = 0; row < rows.Count; row++)
        {
            Spread(cuts, rows, row);
        }

        Objectives.Fill(rows);
    }

    private void Spread(RowBuffers cuts, RowBuffers rows, int row)
    {
        int level = (int)rows.Response[row];
        double cross = cuts.WeightOf(1, 0)[row];
        for (int side = 0; side < 2; side++)
        {
            if (level + side is var k && k > 0 && k < LevelCount)
            {
                (double score, double weight) = (cuts.ScoreOf(side)[row], cuts.WeightOf(side, side)[row]);
                (rows.ScoreOf(k)[row], rows.WeightOf(k, k)[row], rows.WeightOf(k, 0)[row]) = (
                    score,
                    weight,
                    -weight - cross
                );
                rows.Score[row] -= score;
                rows.Weight[row] += weight + cross;
            }
        }

        if (level > 0 && level < LevelCount - 1)
        {
            rows.WeightOf(level + 1, level)[row] = cross;
        }
    }

    /// <summary>
    /// The lower and the upper threshold, and −1 for the first level or 1 for the last → the terms of ln(G(upper) −
    /// G(lower)), as the larger less the smaller of two tails on the nearer side.
    /// </summary>
    private readonly struct Between(LinkDefinition link) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T>
        {
            const LinkParts All = LinkParts.Log | LinkParts.Complement | LinkParts.Curvature;
            LinkPoint<T> low = default,
                high = default;
            link.At(inputs[0], All, ref low);
            link.At(inputs[1], All, ref high);
            T isEnd = T.Abs(inputs[2]),
                usesUpperTails = T.IfLess(0, isEnd, inputs[2], low.Value - 0.5);
            T large = Side(low.LogComplement, high.Log),
                largeSlope = Side(low.LogComplementSlope, high.LogSlope),
                largeCurvature = Side(low.LogComplementCurvature, high.LogCurvature);
            T logRatio = Inner(Side(high.LogComplement, low.Log) - large, -1),
                smallSlope = Inner(Side(high.LogComplementSlope, low.LogSlope), 0),
                smallCurvature = Inner(Side(high.LogComplementCurvature, low.LogCurvature), 0);
            T logRest = T.Log1MExp(logRatio),
                odds = Inner(T.Exp(logRatio - logRest), 0),
                both = odds * (1 + odds);
            (T largeScore, T smallScore) = ((1 + odds) * largeSlope, -(odds * smallSlope));
            T largeWeight = (both * largeSlope * largeSlope) - ((1 + odds) * largeCurvature),
                smallWeight = (both * smallSlope * smallSlope) + (odds * smallCurvature);
            outputs[0] = large + Inner(logRest, 0);
            (outputs[1], outputs[2]) = (Side(largeScore, smallScore), Side(smallScore, largeScore));
            (outputs[3], outputs[4], outputs[5]) = (
                Side(largeWeight, smallWeight),
                -(both * largeSlope * smallSlope),
                Side(smallWeight, largeWeight)
            );
            T isOrdered = Inner(T.IfLess(0, (inputs[1] - inputs[0]) * link.Direction, 1, 0), 1);
            DensityTerms.KeepWhere(
                isOrdered * IsProbability(low.Value) * IsProbability(high.Value),
                LogTerms.Invalid,
                outputs
            );

            T Side(T upperTails, T lowerTails) => T.IfLess(0, usesUpperTails, upperTails, lowerTails);

            T Inner(T value, T atEnd) => T.IfLess(0, isEnd, atEnd, value);

            static T IsProbability(T p) => T.IfLess(-1, p, T.IfLess(p, 0, 0, T.IfLess(1, p, 0, 1)), 0);
        }
    }
}
