using GlmDerive.Designs;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Scoring;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlmDerive.Comparing;

/// <summary>
/// Whether a smaller model lies within a larger, and the statistics that follow from how it does. One QR factorisation,
/// weighted at the smaller fit, tells all: of the larger design, then the columns that only the smaller has, the
/// difference of the offsets, and the working residuals.
/// </summary>
internal sealed class NestedPair
{
    private const double Rounding = 1e-8;

    private readonly Candidate small;
    private readonly Candidate large;

    /// <summary>The larger model's estimable columns.</summary>
    private readonly int[] columns;

    /// <summary>The smaller model's estimable columns that are not among those.</summary>
    private readonly int[] ownColumns;

    private readonly bool[] isShared;

    /// <summary>A name stands for the same column in both.</summary>
    private readonly bool namesAgree;

    private Matrix<double>? factor;

    public NestedPair(Candidate small, Candidate large)
    {
        (this.small, this.large, columns) = (small, large, large.Contents.Estimable);
        namesAgree = !small.Redefines(large);
        HashSet<string> inSmall = namesAgree ? NamesOf(small) : [],
            inLarge = namesAgree ? NamesOf(large) : [];
        isShared = Array.ConvertAll(columns, j => inSmall.Contains(large.Contents.Coefficients[j].Name));
        ownColumns = Array.FindAll(small.Contents.Estimable, j =>
            !inLarge.Contains(small.Contents.Coefficients[j].Name)
        );
    }

    public bool IsNestedByName => namesAgree && ownColumns.Length == 0 && Offsets(small).SetEquals(Offsets(large));

    /// <summary>UᵀI⁻¹U at a dispersion of 1; null unless the rows were read.</summary>
    public double? Score =>
        factor?.Column(OffsetColumn + 1, 0, columns.Length) is { } projected ? projected.DotProduct(projected) : null;

    private int OffsetColumn => columns.Length + ownColumns.Length;

    /// <exception cref="GlmInputException">The rows are not those of the fits.</exception>
    public bool IsNestedInRows(CancellationToken cancellation)
    {
        Matrix<double> r = factor = Factorise(cancellation);
        int p = columns.Length;
        return Enumerable
            .Range(p, ownColumns.Length + 1)
            .All(j => r.Column(j, p, r.RowCount - p).L2Norm() <= Rounding * r.Column(j).L2Norm());
    }

    /// <summary>χ²; null if the larger model's covariance is singular along the restrictions.</summary>
    public double? Wald()
    {
        (Matrix<double> restrictions, Vector<double> targets) = Restrictions();
        return WaldTest.Of(large.Contents.Linear, columns, restrictions, targets);
    }

    private static HashSet<string> NamesOf(Candidate model) =>
        [.. model.Contents.Estimable.Select(j => model.Contents.Coefficients[j].Name)];

    private static HashSet<string> Offsets(Candidate model) =>
        [.. model.Contents.Encoding.Plan.Formula.Offsets.Select(offset => offset.Label)];

    /// <summary>
    /// The rows that took part in a fit, after which their number and deviance are checked against it.
    /// </summary>
    private static IEnumerable<(ModelRow Row, RowContribution Terms)> FittedRows(
        Candidate model,
        CancellationToken cancellation
    )
    {
        var reading = RowReading.AsFitted(model.AsGlm);
        (long count, double deviance, double size) = (0, 0, 0);
        foreach (TableBatch batch in reading.Batches(model.Data!, [], cancellation))
        {
            foreach (ModelRow row in reading.Rows(batch, cancellation).Where(row => row.TakesPart))
            {
                RowContribution terms = row.TermsAt(row.LinearPart + row.Offset);
                (count, deviance, size) = (
                    count + 1,
                    deviance + terms.Deviance,
                    size + (terms.Information * row.LinearPart * row.LinearPart)
                );
                yield return (row, terms);
            }
        }

        if (
            count != model.Contents.Observations
            || (
                model.Contents.IsRegular
                && model.AsGlm.Deviance is { } fitted
                && !(Math.Abs(deviance - fitted) <= (1e-6 * fitted) + (1e-20 * size) + 1e-12)
            )
        )
        {
            throw model.OtherRows();
        }
    }

    /// <summary>K and c of the hypothesis K·β = c, over the larger model's estimable columns.</summary>
    private (Matrix<double> Restrictions, Vector<double> Targets) Restrictions()
    {
        int p = columns.Length;
        int[] added = [.. Enumerable.Range(0, p).Where(j => !isShared[j])];
        if (IsNestedByName)
        {
            return (
                Matrix<double>.Build.Dense(added.Length, p, (i, j) => added[i] == j ? 1 : 0),
                Vector<double>.Build.Dense(added.Length)
            );
        }

        // In R's coordinates the larger design is orthonormal, and the restrictions are whatever is orthogonal to the
        // smaller.
        int[] spanning = [.. Enumerable.Range(0, OffsetColumn).Where(j => j >= p || isShared[j])];
        Matrix<double> basis =
            spanning.Length == 0
                ? Matrix<double>.Build.DenseIdentity(p)
                : Matrix<double>.Build.Dense(p, spanning.Length, (i, j) => factor![i, spanning[j]]).QR(QRMethod.Full).Q;
        Matrix<double> across = basis.SubMatrix(0, p, spanning.Length, p - spanning.Length).Transpose();
        return (across * factor!.SubMatrix(0, p, 0, p), across * factor.Column(OffsetColumn, 0, p));
    }

    private Matrix<double> Factorise(CancellationToken cancellation)
    {
        int order = OffsetColumn + 2,
            count = 0;
        bool isRegular = small.Contents.IsRegular;
        var qr = new StackedQr(order);
        using var panel = new Panel(order);
        using IEnumerator<(ModelRow Row, RowContribution Terms)> others = FittedRows(large, cancellation)
            .GetEnumerator();
        foreach ((ModelRow row, RowContribution terms) in FittedRows(small, cancellation))
        {
            if (!others.MoveNext())
            {
                continue;
            }

            ModelRow other = others.Current.Row;
            double root = isRegular ? Math.Sqrt(terms.Information) : 1;
            for (int j = 0; j < OffsetColumn; j++)
            {
                panel.Column(j, count + 1)[count] =
                    root * (j < columns.Length ? other.Design[columns[j]] : row.Design[ownColumns[j - columns.Length]]);
            }

            panel.Column(OffsetColumn, count + 1)[count] = root * (row.Offset - other.Offset);
            panel.Column(OffsetColumn + 1, count + 1)[count] = isRegular && root > 0 ? terms.Score / root : 0;
            if (++count == DesignBlock.Capacity)
            {
                qr.Add(panel, count);
                count = 0;
            }
        }

        while (others.MoveNext())
        {
            // Reading to the end checks the larger model's rows too.
        }

        qr.Add(panel, count);
        Triangle lower = qr.ToFactor().Lower;
        return Matrix<double>.Build.Dense(order, order, (i, j) => i <= j ? lower[j, i] : 0);
    }
}
