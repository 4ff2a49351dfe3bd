using System.Buffers;

namespace GlmDerive.Families;

/// <summary>
/// One thread's inputs and outputs for a block of rows. Every buffer has room for <see cref="Capacity"/> values, a multiple of any
/// vector's length, so a kernel may run on past <see cref="Count"/>; what lies there is arbitrary.
/// </summary>
internal sealed class RowBuffers(int symbolCount) : IDisposable
{
    public const int Capacity = 512;

    private const int ScratchCount = 8;
    private const int NamedCount = 16;

    private readonly double[] store = ArrayPool<double>.Shared.Rent((NamedCount + ScratchCount + symbolCount) * Capacity);

    public int Count { get; set; }

    public int SymbolCount => symbolCount;

    /// <summary>y.</summary>
    public Span<double> Response => Buffer(0);

    /// <summary>T(y).</summary>
    public Span<double> Statistic => Buffer(1);

    public Span<double> Eta => Buffer(2);

    public Span<double> Scale => Buffer(3);

    /// <summary>
    /// What a solver minimises: the unit deviance up to a term in y alone, finite even where the deviance is not.
    /// It is the unit deviance itself wherever leaving that term out would cost digits.
    /// </summary>
    public Span<double> Objective => Buffer(4);

    /// <summary>∂ℓ/∂η = (T − μ)·dθ/dη.</summary>
    public Span<double> Score => Buffer(5);

    /// <summary>E[−∂²ℓ/∂η²] = (dμ/dη)²/V.</summary>
    public Span<double> Weight => Buffer(6);

    public Span<double> Mean => Buffer(7);

    /// <summary>The unit deviance, to full precision near T = μ. It may be infinite.</summary>
    public Span<double> Deviance => Buffer(8);

    /// <summary>(T − μ)/√V.</summary>
    public Span<double> Pearson => Buffer(9);

    /// <summary>−∂²ℓ/∂η².</summary>
    public Span<double> ObservedWeight => Buffer(10);

    /// <summary>d ln(Weight)/dη.</summary>
    public Span<double> WeightSlope => Buffer(11);

    public Span<double> LogDensity => Buffer(12);

    /// <summary>∂ ln f/∂k.</summary>
    public Span<double> ShapeScore => Buffer(13);

    /// <summary>∂² ln f/∂k².</summary>
    public Span<double> ShapeCurvature => Buffer(14);

    /// <summary>∂² ln f/∂k∂η.</summary>
    public Span<double> ShapeCross => Buffer(15);

    /// <summary>Room for a kernel's intermediate values.</summary>
    public Span<double> Scratch(int index) => Buffer(NamedCount + index);

    /// <summary>A symbol's value in each row, in the order of <see cref="Family.Symbols"/>.</summary>
    public Span<double> Symbol(int index) => Buffer(NamedCount + ScratchCount + index);

    public void Dispose() => ArrayPool<double>.Shared.Return(store);

    private Span<double> Buffer(int index) => store.AsSpan(index * Capacity, Capacity);
}
