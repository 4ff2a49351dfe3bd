using GlmDerive.LinearAlgebra;
using GlmDerive.Tables;

namespace GlmDerive.Passes.Coordinates;

/// <summary>
/// The coordinates in which a search moves: those of each predictor in turn. A position is measured from an origin,
/// which holds the other coefficients at fixed values. Immutable.
/// </summary>
internal sealed class Parametrisation
{
    public const int Absent = PredictorColumns.Absent;

    /// <summary>Terms of η no larger than this lose no digit that counts when they cancel.</summary>
    private const double LargestPlainTerm = 1e3;

    private readonly int[] firstCoordinates;

    private Parametrisation(PredictorColumns[] predictors, double[] origin)
    {
        (Predictors, Origin) = (predictors, origin);
        firstCoordinates = new int[predictors.Length + 1];
        for (int k = 0; k < predictors.Length; k++)
        {
            firstCoordinates[k + 1] = firstCoordinates[k] + predictors[k].Count;
        }

        HoldsAny = origin.AsSpan().ContainsAnyExcept(0);
    }

    public PredictorColumns[] Predictors { get; }

    /// <summary>The first predictor, which is a GLM's only one.</summary>
    public PredictorColumns First => Predictors[0];

    /// <summary>The coefficients at position 0. Those that are not coordinates never leave it.</summary>
    public double[] Origin { get; }

    public bool HoldsAny { get; }

    public int Count => firstCoordinates[^1];

    public int ColumnCount => Origin.Length;

    /// <summary>What needs a matrix of all the coordinates may have one.</summary>
    public bool FitsDenseMatrix => Elimination is null || Count <= DataLimits.Coefficients;

    /// <summary>The model's column for each coordinate, in order.</summary>
    public int[] Columns =>
        field ??= [
            .. Predictors.SelectMany(predictor =>
                predictor.Columns.Select(column => predictor.Layout.FirstColumn + column)
            ),
        ];

    /// <summary>Null unless a factor is large.</summary>
    public Elimination? Elimination =>
        ColumnCount < DataLimits.LargeFactor ? null : field ??= LevelBlocks.Of(this, DataLimits.LargeFactor);

    /// <summary>The columns that take up the first predictor's centring, where it has no intercept to do so.</summary>
    private IEnumerable<int> Thresholds =>
        First.IsCentredByThresholds ? Enumerable.Range(First.Layout.EndColumn, Predictors.Length - 1) : [];

    /// <summary>Every column.</summary>
    /// <param name="layout">The model.</param>
    /// <param name="typical">A typical entry of each column, on which it is centred where an intercept allows.</param>
    public static Parametrisation Full(ModelLayout layout, double[] typical) =>
        new(
            Array.ConvertAll(layout.Predictors, predictor => new PredictorColumns(
                predictor,
                [.. Enumerable.Range(0, predictor.Design.ColumnCount)],
                typical[predictor.FirstColumn..predictor.EndColumn],
                thresholdsAreFree: true
            )),
            new double[layout.ColumnCount]
        );

    /// <summary>Predictor k's share of a position.</summary>
    public Range CoordinatesOf(int k) => firstCoordinates[k]..firstCoordinates[k + 1];

    /// <summary>Predictor k's share of the coefficients.</summary>
    public Range ColumnsOf(int k) => Predictors[k].Layout.FirstColumn..Predictors[k].Layout.EndColumn;

    public int PredictorOf(int column)
    {
        int k = 0;
        while (column >= Predictors[k].Layout.EndColumn)
        {
            k++;
        }

        return k;
    }

    public int CoordinateOf(int column)
    {
        int k = PredictorOf(column),
            own = Predictors[k].CoordinateOf(column - Predictors[k].Layout.FirstColumn);
        return own == Absent ? Absent : firstCoordinates[k] + own;
    }

    /// <summary>Changes one coefficient, and its predictor's intercept so that a typical row keeps its η.</summary>
    public void ShiftAboutCentre(double[] coefficients, int column, double change)
    {
        PredictorColumns predictor = Predictors[PredictorOf(column)];
        int coordinate = predictor.CoordinateOf(column - predictor.Layout.FirstColumn);
        coefficients[column] += change;
        double shift = coordinate == Absent ? 0 : change * predictor.Centres[coordinate];
        coefficients[predictor.Layout.FirstColumn] -= predictor.HasIntercept ? shift : 0;
        foreach (int threshold in Thresholds)
        {
            coefficients[threshold] += shift;
        }
    }

    /// <summary>These columns' coefficients become 0.</summary>
    public Parametrisation Without(Predicate<int> column)
    {
        double[] origin = [.. Origin];
        foreach (int j in Columns)
        {
            origin[j] = column(j) ? 0 : origin[j];
        }

        return Restricted(column, origin);
    }

    /// <summary>
    /// Holds some coefficients at these values. If their terms are huge and cancel, the others are measured from there
    /// too, so that η keeps its digits.
    /// </summary>
    public Parametrisation Holding(Predicate<int> column, double[] coefficients)
    {
        double[] origin = [.. coefficients];
        bool cancels = Predictors.Any(predictor =>
            predictor
                .Typical.Where(
                    (entry, j) => Math.Abs(entry * origin[predictor.Layout.FirstColumn + j]) > LargestPlainTerm
                )
                .Any()
        );
        foreach (int j in cancels ? [] : Columns)
        {
            origin[j] = column(j) ? origin[j] : 0;
        }

        return Restricted(column, origin);
    }

    /// <summary>Only predictor k's coordinates, not whitened.</summary>
    public Parametrisation Only(int k) =>
        Predictors.Length == 1 ? Unwhitened() : Restricted(column => PredictorOf(column) != k, Origin);

    /// <summary>With one more predictor, which is a single number for all the rows.</summary>
    public Parametrisation WithConstant() =>
        new(
            [
                .. Predictors,
                new PredictorColumns(PredictorLayout.Constant(ColumnCount), [0], [1], thresholdsAreFree: false),
            ],
            [.. Origin, 0]
        );

    public Parametrisation WhitenedBy(params Whitening?[] whitenings) =>
        new([.. Predictors.Select((predictor, k) => predictor.WhitenedBy(whitenings[k]))], Origin);

    public Parametrisation Unwhitened() =>
        Array.TrueForAll(Predictors, predictor => predictor.Whitening is null)
            ? this
            : WhitenedBy(new Whitening?[Predictors.Length]);

    /// <summary>The change in the coefficients that a change in the coordinates makes.</summary>
    public double[] DirectionOf(ReadOnlySpan<double> change)
    {
        var direction = new double[ColumnCount];
        for (int k = 0; k < Predictors.Length; k++)
        {
            Predictors[k].ToCoefficients(change[CoordinatesOf(k)], direction.AsSpan(ColumnsOf(k)));
        }

        return MoveThresholds(direction, 1);
    }

    /// <summary>
    /// <see cref="DirectionOf"/> for each column of a matrix that has a row for each coordinate. It takes over those
    /// rows.
    /// </summary>
    public double[][] DirectionsOf(double[][] changes)
    {
        var rows = new double[ColumnCount][];
        rows.AsSpan().Fill(new double[changes.Length == 0 ? 0 : changes[0].Length]);
        for (int k = 0; k < Predictors.Length; k++)
        {
            Predictors[k].ToCoefficients(changes.AsSpan(CoordinatesOf(k)), rows.AsSpan(ColumnsOf(k)));
        }

        foreach (
            (int threshold, int k) in Thresholds.SelectMany(
                _ => Enumerable.Range(0, First.Count),
                (threshold, k) => (threshold, k)
            )
        )
        {
            Spans.AddScaled(rows[threshold], First.Centres[k], rows[First.Columns[k]]);
        }

        return rows;
    }

    /// <summary>A coefficient as a combination of the coordinates, which must not be whitened.</summary>
    public SparseVector Functional(int column)
    {
        var functional = new SparseVector();
        if (CoordinateOf(column) is not Absent and var own)
        {
            functional.Add(own, 1);
            int k = PredictorOf(column);
            (int centred, int sign) = Thresholds.Contains(column)
                ? (0, 1)
                : (k, Predictors[k].HasIntercept && column == Predictors[k].Layout.FirstColumn ? -1 : 0);
            foreach (
                DenseColumn dense in sign == 0
                    ? []
                    : Array.FindAll(Predictors[centred].Plain.Dense, dense => dense.Centre != 0)
            )
            {
                functional.Add(firstCoordinates[centred] + dense.Coordinate, sign * dense.Centre);
            }
        }

        return functional;
    }

    public double[] CoefficientsAt(ReadOnlySpan<double> position) => Vectors.Sum(DirectionOf(position), 1, Origin);

    /// <summary>The coordinates of these coefficients; those of other columns are ignored.</summary>
    public double[] PositionOf(double[] coefficients)
    {
        double[] change = MoveThresholds(Vectors.Sum(coefficients, -1, Origin), -1),
            position = new double[Count];
        for (int k = 0; k < Predictors.Length; k++)
        {
            Predictors[k].ToCoordinates(change.AsSpan(ColumnsOf(k))).CopyTo(position.AsSpan(CoordinatesOf(k)));
        }

        return position;
    }

    /// <summary>The same point in these coordinates, from ones that differ only in their whitening.</summary>
    public double[] PositionFrom(Parametrisation other, double[] position)
    {
        double[] moved = [.. position];
        for (int k = 0; k < Predictors.Length; k++)
        {
            if (other.Predictors[k].Whitening is var from && Predictors[k].Whitening is var to && from != to)
            {
                double[] own = position[CoordinatesOf(k)],
                    centred = from?.Unwhiten(own) ?? own;
                (to?.Whiten(centred) ?? centred).CopyTo(moved.AsSpan(CoordinatesOf(k)));
            }
        }

        return moved;
    }

    private double[] MoveThresholds(double[] coefficients, int sign)
    {
        foreach (int threshold in Thresholds)
        {
            coefficients[threshold] +=
                sign * First.Columns.Zip(First.Centres, (column, centre) => coefficients[column] * centre).Sum();
        }

        return coefficients;
    }

    private Parametrisation Restricted(Predicate<int> isLeftOut, double[] origin) =>
        new(
            Array.ConvertAll(Predictors, predictor => new PredictorColumns(
                predictor.Layout,
                Array.FindAll(predictor.Columns, j => !isLeftOut(predictor.Layout.FirstColumn + j)),
                predictor.Typical,
                predictor.IsCentredByThresholds && !Thresholds.Any(column => isLeftOut(column))
            )),
            origin
        );
}
