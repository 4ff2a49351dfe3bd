using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Comparing;

/// <summary>A part of a larger model that the smaller holds at the end of its range.</summary>
internal sealed record Boundary(string Part, bool IsConstant);

/// <summary>
/// Whether a smaller model lies within a larger, part by part. A part of the larger may be the same part with more
/// terms, may replace a constant or a symbol that was set, or may be extra zeros.
/// </summary>
internal sealed class PartNesting
{
    /// <summary>A column lies in the span of others if this share of it is left.</summary>
    private const double Rounding = 1e-8;

    private readonly Candidate small;
    private readonly Candidate large;
    private readonly PartModel inner;
    private readonly PartModel outer;

    /// <summary>The parts, of the smaller and of the larger, whose terms do not show that they are nested.</summary>
    private readonly List<(int Inner, int Outer)> unproved = [];

    private readonly List<int> zeroColumns = [];
    private bool restrictsOnlyToZero = true;

    public PartNesting(Candidate small, Candidate large)
    {
        (this.small, this.large, inner, outer) = (small, large, small.Contents.Parts, large.Contents.Parts);
        Obstacle =
            !ShareDeclaration() ? "differ in their family or distribution"
            : !SharesSymbols()
            || Enumerable.Range(0, outer.Parts.Length).Any(k => !Contains(k))
            || inner
                .Parts.ExceptBy(outer.Parts.Select(part => part.Name), part => part.Name)
                .Any(part => !IsGlmEstimate(large, part.Name))
                ? "differ in a link, in the kind of their parts, or in a symbol that was set"
            : null;
    }

    /// <summary>Why no choice of terms could nest them, to follow "which"; null if one could.</summary>
    public string? Obstacle { get; }

    public List<Boundary> Boundaries { get; } = [];

    public bool IsNestedByName => unproved.Count == 0;

    /// <summary>
    /// The larger model's columns whose being 0 gives the smaller; null if that is not all that it takes.
    /// </summary>
    public int[]? ZeroColumns =>
        restrictsOnlyToZero
        && IsNestedByName
        && zeroColumns.Count == large.Contents.ParameterCount - small.Contents.ParameterCount
            ? [.. zeroColumns]
            : null;

    /// <summary>
    /// For each part in doubt, one QR factorisation of the larger's columns, the smaller's, and the difference of their
    /// offsets.
    /// </summary>
    /// <exception cref="GlmInputException">The rows are not those of the fits.</exception>
    public bool IsNestedInRows(CancellationToken cancellation) =>
        unproved.TrueForAll(pair => Spans(pair.Inner, pair.Outer, cancellation));

    /// <summary>A GLM estimates this symbol, whether or not it has a predictor for it.</summary>
    private static bool IsGlmEstimate(Candidate model, string symbol) =>
        model.Contents is ModelContents glm
        && glm.Symbols.Where((_, s) => glm.Family.Symbols[s].Name == symbol)
            .Any(known => known.Source == SymbolSource.Estimated);

    private static Link? LinkOf(PartModel model, int k) =>
        model.Density is null ? model.Choice.Link ?? new LogitLink() : model.Density.Predictors[k].Link;

    private static HashSet<string> OffsetsOf(PartModel model, int k) =>
        model.Parts[k].Layout.Part is >= 0 and var part
            ? [.. model.Encoding.Parts[part].Plan.Formula.Offsets.Select(offset => offset.Label)]
            : [];

    /// <summary>The columns of a part that are not aliased. A GLM's shape has no coefficient, and counts.</summary>
    private static int[] ColumnsOf(Candidate model, int k) =>
        [
            .. Enumerable
                .Range(
                    model.Contents.Parts.Parts[k].Layout.FirstColumn,
                    model.Contents.Parts.Parts[k].Layout.Design.ColumnCount
                )
                .Where(j =>
                    j >= model.Contents.Coefficients.Count
                    || model.Contents.Coefficients[j] is not { Estimate: null, Limit: null }
                ),
        ];

    private static string NameOf(PartModel model, int k, int column) =>
        model.Parts[k].Layout.Design.ColumnNames[column - model.Parts[k].Layout.FirstColumn];

    private static IEnumerable<PartRow> FittedRows(Candidate model, CancellationToken cancellation)
    {
        var reading = PartReading.AsFitted(model.Contents.Parts);
        long count = 0;
        foreach (
            PartRow row in reading
                .Batches(model.Data!, [], cancellation)
                .SelectMany(batch => reading.Rows(batch, cancellation))
                .Where(row => row.TakesPart)
        )
        {
            count++;
            yield return row;
        }

        if (count != model.Contents.Observations)
        {
            throw model.OtherRows();
        }
    }

    private bool ShareDeclaration() =>
        inner.Choice.Categories == outer.Choice.Categories
        && Wording.Agree(
            inner.Choice.Family?.Declaration ?? inner.Choice.Distribution?.Declaration,
            outer.Choice.Family?.Declaration ?? outer.Choice.Distribution?.Declaration
        );

    /// <summary>Whatever the larger model is given, the smaller is given too.</summary>
    private bool SharesSymbols() =>
        outer.Choice.Symbols.All(symbol =>
            Array.Exists(outer.Parts, part => part.Name == symbol.Name) || IsGlmEstimate(large, symbol.Name)
                ? inner.Choice.ColumnOf(symbol.Name) is null
                : inner.Choice.Symbols.Contains(symbol)
                    && inner.Choice.ColumnOf(symbol.Name) == outer.Choice.ColumnOf(symbol.Name)
                    && !IsGlmEstimate(small, symbol.Name)
        ) && inner.Parts.All(part => part.IsConstant || !IsGlmEstimate(large, part.Name));

    /// <summary>False if part k of the larger model can hold nothing that the smaller has.</summary>
    private bool Contains(int k)
    {
        StructurePart part = outer.Parts[k];
        int own = Array.FindIndex(inner.Parts, known => known.Name == part.Name);
        bool holdsConstants = part.Layout.Design.HasIntercept && OffsetsOf(outer, k).Count == 0;
        if (own < 0)
        {
            return ContainsValue(k, holdsConstants);
        }

        bool isAnyConstant =
            inner.Parts[own].IsConstant
            && holdsConstants
            && LinkOf(inner, own)?.Parameter == LinkOf(outer, k)?.Parameter;
        if (!isAnyConstant && !Wording.Agree(LinkOf(inner, own), LinkOf(outer, k)))
        {
            return false;
        }

        HashSet<string> names = [.. ColumnsOf(small, own).Select(j => NameOf(inner, own, j))];
        int[] columns = ColumnsOf(large, k);
        zeroColumns.AddRange(columns.Where(j => !names.Contains(NameOf(outer, k, j))));
        bool isShown =
            !small.Redefines(large)
            && names.IsSubsetOf(columns.Select(j => NameOf(outer, k, j)))
            && OffsetsOf(inner, own).SetEquals(OffsetsOf(outer, k));
        unproved.AddRange(isShown ? [] : [(own, k)]);
        return true;
    }

    /// <summary>For a part that the smaller model lacks: its symbol is a number there, or it adds zeros.</summary>
    private bool ContainsValue(int k, bool holdsConstants)
    {
        StructurePart part = outer.Parts[k];
        if (IsGlmEstimate(small, part.Name))
        {
            zeroColumns.AddRange(ColumnsOf(large, k).Skip(1));
            return holdsConstants;
        }

        restrictsOnlyToZero = false;
        if (Array.Find(inner.Choice.Symbols, symbol => symbol.Name == part.Name)?.Value is not { } value)
        {
            Boundaries.Add(new(part.Name, part.Layout.Design.ColumnCount == 1));
            return part is { Name: "zi", Layout.Design.HasIntercept: true };
        }

        ValueSet set = outer.Density!.SetOf(k, outer.Constants);
        Boundaries.AddRange(value == set.Lower || value == set.Upper ? [new(part.Name, part.IsConstant)] : []);
        return holdsConstants;
    }

    private bool Spans(int own, int k, CancellationToken cancellation)
    {
        (int[] columns, int[] others) = (ColumnsOf(large, k), ColumnsOf(small, own));

        // An ordinal model's thresholds stand for its intercept.
        int constants = outer.Choice.Categories == CategoryModel.Ordinal ? 1 : 0,
            spanning = constants + columns.Length,
            order = spanning + others.Length + 1,
            count = 0;
        var qr = new StackedQr(order);
        using var panel = new Panel(order);
        using IEnumerator<PartRow> larger = FittedRows(large, cancellation).GetEnumerator();
        foreach (PartRow row in FittedRows(small, cancellation).Where(_ => larger.MoveNext()))
        {
            (RowPredictors wide, RowPredictors narrow) = (larger.Current.Predictors, row.Predictors);
            double[] cells =
            [
                .. Enumerable.Repeat(1.0, constants),
                .. columns.Select(j => wide.Designs[k][j]),
                .. others.Select(j => narrow.Designs[own][j]),
                narrow.Offsets[own] - wide.Offsets[k],
            ];
            for (int j = 0; j < order; j++)
            {
                panel.Column(j, count + 1)[count] = cells[j];
            }

            if (++count == DesignBlock.Capacity)
            {
                qr.Add(panel, count);
                count = 0;
            }
        }

        qr.Add(panel, count);
        Triangle lower = qr.ToFactor().Lower;
        return larger.MoveNext()
            ? throw large.OtherRows()
            : Enumerable.Range(spanning, order - spanning).All(j => Norm(j, spanning) <= Rounding * Norm(j, 0));

        double Norm(int j, int from) =>
            Math.Sqrt(Enumerable.Range(from, j + 1 - from).Sum(i => lower[j, i] * lower[j, i]));
    }
}
