using GlmDerive.Scoring;

namespace GlmDerive.Marginals;

/// <summary>
/// Chooses each row's step for a central difference. A term may bend on a far smaller scale than its column's range, as
/// ln(1 + income) does at 0, so steps shrink until two differences agree.
/// </summary>
internal sealed class SlopeSteps(RowMeans means, Counterfactual column, Table table)
{
    private const int MostTrials = 8;

    private const double Shrinking = 30;

    /// <summary>As shares of the slope: a disagreement that ends the search, and the most that is accepted.</summary>
    private const double Settled = 1e-8,
        Tolerable = 1e-4;

    /// <summary>The relative error of a mean, which may come from quadrature.</summary>
    private const double Noise = 1e-13;

    /// <summary>The steps, and whether each row has a slope. It has none where its mean jumps.</summary>
    public (double[] Steps, bool[] HasSlope) Choose()
    {
        double[] trial = column.LongestSteps(table),
            steps = [.. trial],
            disagreements = Array.ConvertAll(trial, _ => double.PositiveInfinity);
        (double Slope, double Error)[][]? coarse = Differences(trial);
        for (int count = 1; count < MostTrials && disagreements.Max() > Settled; count++)
        {
            double[] shorter = [.. trial.Select((step, row) => disagreements[row] > Settled ? step / Shrinking : step)];
            (double Slope, double Error)[][]? fine = Differences(shorter);
            for (int row = 0; coarse is not null && fine is not null && row < steps.Length; row++)
            {
                if (
                    coarse[row].Zip(fine[row], Disagreement).Max() is var found
                    && shorter[row] < trial[row]
                    && found < disagreements[row]
                )
                {
                    (steps[row], disagreements[row]) = (trial[row], found);
                }
            }

            (trial, coarse) = (shorter, fine);
        }

        return (steps, Array.ConvertAll(disagreements, found => found <= Tolerable));
    }

    /// <summary>Beyond what rounding explains. A row without a mean has nothing to settle.</summary>
    private static double Disagreement((double Slope, double Error) coarse, (double Slope, double Error) fine) =>
        Math.Abs(coarse.Slope - fine.Slope) > fine.Error
            ? Math.Abs(coarse.Slope - fine.Slope) / Math.Max(Math.Abs(coarse.Slope), Math.Abs(fine.Slope))
            : 0;

    /// <summary>By row and outcome. Null if a term is undefined in some row.</summary>
    private (double Slope, double Error)[][]? Differences(double[] steps)
    {
        (Table above, Table below) = (column.Moved(table, steps, 1), column.Moved(table, steps, -1));
        if (MeansOf(above) is not { } high || MeansOf(below) is not { } low)
        {
            return null;
        }

        return
        [
            .. high.Select(
                (own, row) =>
                {
                    double width = above[column.Column].Numbers.Span[row] - below[column.Column].Numbers.Span[row];
                    return own.Zip(low[row], (a, b) => ((a - b) / width, Noise * Math.Abs(a) / width)).ToArray();
                }
            ),
        ];
    }

    private double[][]? MeansOf(Table moved)
    {
        try
        {
            double[][] found =
            [
                .. means.Read(means.Bind(moved, skipsUnseenLevels: false)).Select(row => row.Values.ToArray()),
            ];
            return found.Length == moved.RowCount ? found : null;
        }
        catch (GlmInputException)
        {
            return null;
        }
    }
}
