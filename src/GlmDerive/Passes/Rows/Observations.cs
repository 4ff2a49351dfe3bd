using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Passes.Rows;

/// <summary>The rows of a fit, with all that turns one into a term of the likelihood. Immutable.</summary>
internal abstract record Observations(Design Design, ModelLayout Layout, Parallelism Parallelism)
{
    /// <summary>A QR factorisation of this many multiply-adds takes about a second.</summary>
    private const double CheapQr = 2e9;

    /// <summary>Rows that are fitted best in a limit, and that take no part in the search.</summary>
    public SeparatedRows? Separated { get; init; }

    /// <summary>For a warm start, only one row in so many is read.</summary>
    public int Thinning { get; init; } = 1;

    /// <summary>False for rows that are read from a file on every pass.</summary>
    public bool IsInMemory => Design.Data is Table;

    /// <summary>About how many multiply-adds a pass over dense copies of the rows would take.</summary>
    public double DenseCost => (double)Design.RowCount * Layout.ColumnCount * Layout.ColumnCount;

    /// <summary>
    /// Whether a QR factorisation, which needs dense rows, costs little more than an ordinary pass or little at all.
    /// </summary>
    public bool QrIsAffordable =>
        DenseCost < CheapQr
        || Layout.ColumnCount
            <= 3
                * Layout.Predictors.Sum(predictor =>
                    predictor.Design.DenseColumns.Length + predictor.Design.CodedSlots.Length + 1
                );

    /// <summary>
    /// The likelihood has an expected information, which is positive definite wherever the design has full rank.
    /// </summary>
    public abstract bool HasExpectedInformation { get; }

    /// <summary>The expected information is the observed, as under a canonical link.</summary>
    public abstract bool InformationsAgree { get; }

    /// <summary>What every process that runs these passes builds for itself, and a pass therefore only names.</summary>
    public abstract object[] Shared { get; }

    /// <summary>The one way that a fit reads its rows.</summary>
    public TSums Run<TSums>(RowPass<TSums> pass)
        where TSums : class, ISums<TSums> =>
        Design.Executor.Run(new BoundPass<TSums>(this, pass), Parallelism.Cancellation);

    public Observations On(int threads) => this with { Parallelism = Parallelism with { Threads = threads } };

    public abstract RowBlock OpenBlock(IDesignBatch batch, int partition, long firstRow);
}
