using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Coordinates;

/// <summary>
/// The coordinates of one predictor: some of its columns, centred if the intercept is among them, and whitened if they
/// are ill-conditioned. Columns and coordinates are numbered within the predictor. Immutable.
/// </summary>
internal sealed class PredictorColumns
{
    public const int Absent = -1;

    private readonly int[] coordinateOfColumn;

    /// <param name="layout">The predictor.</param>
    /// <param name="columns">The column of each coordinate, in order.</param>
    /// <param name="typical">A typical entry of each column.</param>
    /// <param name="thresholdsAreFree">The model's thresholds can take up a centring in place of an intercept.</param>
    /// <param name="whitening">Null for plain columns.</param>
    public PredictorColumns(
        PredictorLayout layout,
        int[] columns,
        double[] typical,
        bool thresholdsAreFree,
        Whitening? whitening = null
    )
    {
        (Layout, Columns, Typical, Whitening) = (layout, columns, typical, whitening);
        coordinateOfColumn = new int[layout.Design.ColumnCount];
        coordinateOfColumn.AsSpan().Fill(Absent);
        for (int k = 0; k < columns.Length; k++)
        {
            coordinateOfColumn[columns[k]] = k;
        }

        HasIntercept = layout.Design.HasIntercept && coordinateOfColumn[0] != Absent;
        IsCentredByThresholds = thresholdsAreFree && layout.HasThresholds;
        Centres = new double[columns.Length];
        Plain = new ColumnMap(columns.Length, MapDense(), MapCoded());
        Map = whitening is null ? Plain : ColumnMap.OfPanel(columns.Length);
    }

    public PredictorLayout Layout { get; }

    public int[] Columns { get; }

    public double[] Typical { get; }

    /// <summary>By coordinate, what is taken from its column.</summary>
    public double[] Centres { get; }

    public Whitening? Whitening { get; }

    public bool HasIntercept { get; }

    public bool IsCentredByThresholds { get; }

    public int Count => Columns.Length;

    /// <summary>Where the coordinates' columns are stored before whitening.</summary>
    public ColumnMap Plain { get; }

    /// <summary>Where they are stored as the search sees them.</summary>
    public ColumnMap Map { get; }

    public int CoordinateOf(int column) => coordinateOfColumn[column];

    public PredictorColumns WhitenedBy(Whitening? whitening) =>
        whitening == Whitening ? this : new(Layout, Columns, Typical, IsCentredByThresholds, whitening);

    /// <summary>Writes the change in this predictor's coefficients that a change in its coordinates makes.</summary>
    public void ToCoefficients(ReadOnlySpan<double> change, Span<double> coefficients)
    {
        ReadOnlySpan<double> centred = Whitening is null ? change : Whitening.Unwhiten(change);
        for (int k = 0; k < Count; k++)
        {
            coefficients[Columns[k]] = centred[k];
        }

        if (HasIntercept)
        {
            coefficients[0] -= Spans.Dot(Centres, centred);
        }
    }

    /// <summary>
    /// The same for each column of a matrix that has a row for each coordinate. It takes over those rows.
    /// </summary>
    public void ToCoefficients(Span<double[]> changes, Span<double[]> coefficients)
    {
        Whitening?.Unwhiten(changes);
        for (int k = 0; k < Count; k++)
        {
            coefficients[Columns[k]] = changes[k];
            if (HasIntercept && Centres[k] != 0)
            {
                Spans.AddScaled(changes[0], -Centres[k], changes[k]);
            }
        }
    }

    /// <summary>
    /// The inverse of <see cref="ToCoefficients(ReadOnlySpan{double}, Span{double})"/>. Other columns' coefficients are
    /// ignored.
    /// </summary>
    public double[] ToCoordinates(ReadOnlySpan<double> coefficients)
    {
        var centred = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            centred[k] = coefficients[Columns[k]];
            centred[0] += HasIntercept ? centred[k] * Centres[k] : 0;
        }

        return Whitening?.Whiten(centred) ?? centred;
    }

    private DenseColumn[] MapDense()
    {
        int[] columns = Layout.Design.DenseColumns;
        List<DenseColumn> dense = HasIntercept ? [new(0, ColumnMap.Ones, 0)] : [];
        for (int slot = 0; slot < columns.Length; slot++)
        {
            if (coordinateOfColumn[columns[slot]] is not Absent and var coordinate)
            {
                Centres[coordinate] = HasIntercept || IsCentredByThresholds ? Typical[columns[slot]] : 0;
                dense.Add(new(coordinate, slot, Centres[coordinate]));
            }
        }

        return [.. dense];
    }

    private CodedColumns[] MapCoded()
    {
        CodedSlot[] slots = Layout.Design.CodedSlots;
        List<CodedColumns> coded = [];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            int[] coordinates = Array.ConvertAll(
                slots[slot].ColumnOfCode,
                column => column < 0 ? Absent : coordinateOfColumn[column]
            );
            if (coordinates.AsSpan().ContainsAnyExcept(Absent))
            {
                coded.Add(new(coordinates, slot));
            }
        }

        return [.. coded];
    }
}
