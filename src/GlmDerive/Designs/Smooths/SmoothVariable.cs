using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Designs.Smooths;

/// <summary>One argument of a smooth, with its spline.</summary>
internal sealed record SmoothMargin(NumericVariable Argument, SmoothKnots Knots);

/// <summary>
/// <c>s</c> and <c>te</c>: every product of one column from each margin, the first varying fastest. Each margin's
/// penalty is diagonal in its columns, and so in their products. Subtracting a constant changes no penalty, so the
/// smooth sums to 0 once the constant column is left out and the others are centred.
/// </summary>
/// <param name="label">The call.</param>
/// <param name="name">Its function and columns alone, as <c>s(age)</c>.</param>
/// <param name="margins">Its arguments.</param>
/// <param name="centres">Null for a smooth that multiplies a number, and so keeps its constant.</param>
internal sealed class SmoothVariable(string label, string name, SmoothMargin[] margins, SmoothCentres? centres)
    : NumberColumns(label, [.. margins.SelectMany(margin => margin.Argument.Inputs).Distinct()])
{
    public string Name => name;

    public SmoothMargin[] Margins => margins;

    public override int Width => ProductCount(margins) - Skipped;

    /// <summary>For each margin, each column's ∫f″² along it. A column that has none is not penalised.</summary>
    public double[][] Roughness =>
        [
            .. margins.Select(
                (margin, m) =>
                    Enumerable
                        .Range(Skipped, Width)
                        .Select(j => margin.Knots.Roughness[j / ProductCount(margins[..m]) % margin.Knots.Width])
                        .ToArray()
            ),
        ];

    private int Skipped => centres is null ? 0 : 1;

    private PiecewiseCubics Alone => field ??= margins[0].Knots.Splines.From(Skipped, centres?.Means);

    public static int ProductCount(SmoothMargin[] margins) =>
        margins.Aggregate(1, (count, margin) => count * margin.Knots.Width);

    /// <summary>All the products, before any is centred or left out.</summary>
    public static double[][] Products(SmoothMargin[] margins, Frame frame)
    {
        double[][]? products = null;
        foreach (var (argument, knots) in margins)
        {
            var (earlier, own) = (products, knots.Splines.Evaluate(argument.Evaluate(frame).Span, frame));
            products = earlier is null ? own : new double[earlier.Length * own.Length][];
            for (var j = 0; earlier is not null && j < products.Length; j++)
            {
                products[j] = frame.NewPadded();
                Spans.Multiply(
                    products[j].AsSpan(0, frame.Count),
                    earlier[j % earlier.Length],
                    own[j / earlier.Length]
                );
            }
        }

        return products!;
    }

    public override void Verify(Frame frame) => Array.ForEach(margins, margin => margin.Argument.Verify(frame));

    public override void MarkUndefined(Frame frame, Span<int> marks)
    {
        foreach (var margin in margins)
        {
            margin.Argument.MarkUndefined(frame, marks);
        }
    }

    public override void Evaluate(Frame frame, Span<ReadOnlyMemory<double>> columns)
    {
        var values = margins is [var only]
            ? Alone.Evaluate(only.Argument.Evaluate(frame).Span, frame)
            : Products(margins, frame)[Skipped..];
        for (var j = 0; j < values.Length; j++)
        {
            if (margins.Length > 1 && centres is not null)
            {
                Spans.Shift(values[j].AsSpan(0, frame.Count), -centres.Means[j + 1]);
            }

            columns[j] = values[j].AsMemory(0, frame.Count);
        }
    }

    public override TermNode Describe()
    {
        if (margins is [var only])
        {
            return Alone.Describe(only.Argument.Describe());
        }

        var products = new TermNode("term", [.. margins.Select(m => m.Knots.Splines.Describe(m.Argument.Describe()))])
        {
            Texts = [name],
        };

        // The first product is a constant, and so its own mean.
        return centres is not { Means: var means }
            ? products
            : new TermNode("combinations", products)
            {
                Numbers =
                [
                    .. Enumerable
                        .Range(1, Width)
                        .SelectMany(j =>
                            means.Select(
                                (_, i) =>
                                    i == j ? 1
                                    : i == 0 ? -means[j] / means[0]
                                    : 0
                            )
                        ),
                ],
            };
    }
}
