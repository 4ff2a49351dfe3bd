using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.Families.Densities;
using GlmDerive.LinearAlgebra;
using GlmDerive.Numerics;

namespace GlmDerive.Families;

/// <summary>The buffers of <see cref="RowBuffers"/>, which describes them.</summary>
internal enum RowColumn
{
    Response,
    Statistic,
    Eta,
    Scale,
    Objective,
    Score,
    Weight,
    Mean,
    Deviance,
    Pearson,
    ObservedWeight,
    WeightSlope,
    LogDensity,
    ShapeScore,
    ShapeCurvature,
    ShapeCross,

    /// <summary>η, with a valid one in place of each that is out of range.</summary>
    ValidEta,
}

/// <summary>
/// One thread's inputs and outputs for a block of rows. Every buffer has room for <see cref="Capacity"/> values, a
/// multiple of any vector's length, so a kernel may run on past <see cref="Count"/>; what lies there is arbitrary.
/// </summary>
internal sealed class RowBuffers(int symbolCount, int predictorCount = 1) : IDisposable
{
    public const int Capacity = 512;

    /// <summary>The outputs of a GLM's largest calculation.</summary>
    private const int FewestErrors = 8;

    /// <summary>The terms of a density with the most parameters.</summary>
    private const int MostErrors = 45;

    private const int NamedCount = (int)RowColumn.ValidEta + 1;

    private readonly Panel store = new(
        FirstSymbol(predictorCount) + symbolCount + ((predictorCount - 1) * (predictorCount + 6) / 2)
    );

    private readonly int firstSymbol = FirstSymbol(predictorCount);

    public int Count { get; set; }

    public int SymbolCount => symbolCount;

    public int PredictorCount => predictorCount;

    /// <summary>y.</summary>
    public Span<double> Response => this[RowColumn.Response];

    /// <summary>T(y).</summary>
    public Span<double> Statistic => this[RowColumn.Statistic];

    public Span<double> Eta => this[RowColumn.Eta];

    public Span<double> Scale => this[RowColumn.Scale];

    /// <summary>
    /// What a solver minimises: −2(T·θ − b), which is the unit deviance up to a term in y alone, and finite even where
    /// that is not. A quasi family that is integrated numerically has its deviance here, wherever that is finite.
    /// </summary>
    public Span<double> Objective => this[RowColumn.Objective];

    /// <summary>∂ℓ/∂η = (T − μ)·dθ/dη.</summary>
    public Span<double> Score => this[RowColumn.Score];

    /// <summary>E[−∂²ℓ/∂η²] = (dμ/dη)²/V.</summary>
    public Span<double> Weight => this[RowColumn.Weight];

    public Span<double> Mean => this[RowColumn.Mean];

    /// <summary>The unit deviance, to full precision near T = μ. It may be infinite.</summary>
    public Span<double> Deviance => this[RowColumn.Deviance];

    /// <summary>(T − μ)/√V.</summary>
    public Span<double> Pearson => this[RowColumn.Pearson];

    /// <summary>−∂²ℓ/∂η².</summary>
    public Span<double> ObservedWeight => this[RowColumn.ObservedWeight];

    /// <summary>d ln(Weight)/dη.</summary>
    public Span<double> WeightSlope => this[RowColumn.WeightSlope];

    public Span<double> LogDensity => this[RowColumn.LogDensity];

    /// <summary>∂ ln f/∂k.</summary>
    public Span<double> ShapeScore => this[RowColumn.ShapeScore];

    /// <summary>∂² ln f/∂k².</summary>
    public Span<double> ShapeCurvature => this[RowColumn.ShapeCurvature];

    /// <summary>∂² ln f/∂k∂η.</summary>
    public Span<double> ShapeCross => this[RowColumn.ShapeCross];

    /// <summary>The count, rounded up to whole vectors.</summary>
    public int PaddedCount => (Count + VectorLength - 1) & -VectorLength;

    public ref double Start => ref this[0][0];

    private static int VectorLength => Vector512.IsHardwareAccelerated ? Vector512<double>.Count : Vector<double>.Count;

    public Span<double> this[RowColumn column] => Buffer((int)column);

    /// <summary>The error bounds of a calculation's output. Those of the next output follow them.</summary>
    public Span<double> Errors(int output) => Buffer(NamedCount + output);

    /// <summary>Where a buffer lies after <see cref="Start"/>.</summary>
    public nuint OffsetOf(Span<double> buffer) => (nuint)Unsafe.ByteOffset(ref Start, ref buffer[0]) / sizeof(double);

    /// <summary>Repeats the last row's symbols to the end of its vector.</summary>
    public void PadSymbols()
    {
        for (int index = 0; Count > 0 && index < symbolCount; index++)
        {
            Symbol(index)[Count..PaddedCount].Fill(Symbol(index)[Count - 1]);
        }
    }

    /// <summary>The symbols of the vector of rows that starts here.</summary>
    public ReadOnlySpan<Bounded> SymbolsAt(int row, Span<Bounded> room)
    {
        for (int index = 0; index < room.Length; index++)
        {
            room[index] = new Bounded(new Vector<double>(Symbol(index)[row..]), default);
        }

        return room;
    }

    /// <summary>A symbol's value in each row, in the order of <see cref="Family.Symbols"/>.</summary>
    public Span<double> Symbol(int index) => Buffer(firstSymbol + index);

    /// <summary>Predictor k. The first is <see cref="Eta"/>.</summary>
    public Span<double> EtaOf(int k) => this[EtaColumn(k)];

    /// <summary>∂ℓ/∂η of predictor k. The first is <see cref="Score"/>.</summary>
    public Span<double> ScoreOf(int k) => this[ScoreColumn(k)];

    /// <summary>The weight of predictors k and j ≤ k, of either sign. The first is <see cref="Weight"/>.</summary>
    public Span<double> WeightOf(int k, int j) => this[WeightColumn(k, j)];

    public RowColumn EtaColumn(int k) => k == 0 ? RowColumn.Eta : OfLaterPredictor(k, 0);

    public RowColumn ScoreColumn(int k) => k == 0 ? RowColumn.Score : OfLaterPredictor(k, 1);

    public RowColumn WeightColumn(int k, int j) => k == 0 ? RowColumn.Weight : OfLaterPredictor(k, 2 + j);

    public void Dispose() => store.Dispose();

    /// <summary>Predictor k has k + 3 buffers: η, the score, and its row of the weights' lower triangle.</summary>
    private RowColumn OfLaterPredictor(int k, int index) =>
        (RowColumn)(firstSymbol + symbolCount + ((k - 1) * (k + 6) / 2) + index);

    private static int FirstSymbol(int predictors) =>
        NamedCount + Math.Clamp(TermLayout.Count(predictors), FewestErrors, MostErrors);

    private Span<double> Buffer(int index) => store.Column(index, Capacity);
}
