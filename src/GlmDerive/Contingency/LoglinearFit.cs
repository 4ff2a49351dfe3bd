using GlmDerive.Contingency;
using GlmDerive.Foundation;
using GlmDerive.Inference;
using MathNet.Numerics;

namespace GlmDerive;

/// <summary>
/// Counts that follow one multinomial, with ln p linear in the terms. A figure that does not exist is null.
/// </summary>
public sealed class LoglinearFit
{
    /// <summary>
    /// Given their total, Poisson counts are multinomial, so the Poisson fit has the same estimates and standard
    /// errors.
    /// </summary>
    private readonly GlmFit poisson;

    internal LoglinearFit(string formula, CellTable table, GlmFit poisson)
    {
        (Formula, this.poisson, Variables) = (formula, poisson, table.Variables);
        RowDiagnostics?[] rows = [.. poisson.Rows()];
        Total = rows.Sum(row => row?.Response ?? 0);
        if (Total == 0)
        {
            throw new GlmInputException(
                "invalid-response",
                $"Every count in {table.Rows.Name} is 0, so there are no probabilities to estimate."
            );
        }

        Cells =
        [
            .. Enumerable
                .Range(0, rows.Length)
                .Where(i => rows[i] is not null)
                .Select(i => new LoglinearCell(table.LevelsOf(i), rows[i]!.Value, Total)),
        ];
        Coefficients = new CoefficientTable([
            .. poisson
                .Coefficients.Skip(1)
                .Select(c => new Coefficient(table.Restore(c.Name))
                {
                    Estimate = c.Estimate,
                    StandardError = c.StandardError,
                    Statistic = c.Statistic,
                    PValue = c.PValue,
                    Limit = c.Limit,
                }),
        ]);
        GlmWarning[] doubts = [.. table.Doubts(Cells)];
        IEnumerable<GlmWarning> ofFit = poisson.Warnings.Select(warning =>
            warning.Code == "separation" ? Separation() : warning with { Message = table.Restore(warning.Message) }
        );
        Warnings = [.. table.Warnings.Union(ofFit), .. doubts];
        TestsIndependence = doubts.Length == 0 && table.IsIndependenceModel(poisson);
    }

    /// <summary>The formula as it was given.</summary>
    public string Formula { get; }

    /// <summary>What classifies the cells, in the order of <see cref="LoglinearCell.Levels"/>.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>
    /// The terms' coefficients. The intercept is whatever makes the probabilities total 1, and is not among them.
    /// </summary>
    public CoefficientTable Coefficients { get; }

    /// <summary>In the order of the rows; for a tabulated table, with the first variable varying fastest.</summary>
    public IReadOnlyList<LoglinearCell> Cells { get; }

    /// <summary>The sum of the counts.</summary>
    public double Total { get; }

    /// <summary>That of the multinomial. Null for counts that are not whole.</summary>
    public double? LogLikelihood => poisson.LogLikelihood - LogProbabilityOfMean(Total);

    /// <summary>G².</summary>
    public double? Deviance => poisson.Deviance;

    /// <summary>Pearson's X².</summary>
    public double? Pearson => poisson.Pearson;

    /// <summary>The cells, less 1 and the coefficients that are not aliased.</summary>
    public long ResidualDegreesOfFreedom => poisson.ResidualDegreesOfFreedom;

    /// <summary>The upper tail of G²: the test of independence, where the formula has main effects alone.</summary>
    public double? PValue => Tail(Deviance);

    /// <summary>The upper tail of X².</summary>
    public double? PearsonPValue => Tail(Pearson);

    /// <summary>What the reader of these figures must know.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    internal bool TestsIndependence { get; }

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => LoglinearText.Write(page, this));

    /// <summary>
    /// ln P(N = n) for a Poisson N of mean n; by Stirling's series where the direct form would cancel.
    /// </summary>
    private static double LogProbabilityOfMean(double n) =>
        n < 1000
            ? (n * Math.Log(n)) - n - SpecialFunctions.GammaLn(n + 1)
            : (-Math.Log(2 * Math.PI * n) / 2) - (1 / (12 * n)) + (1 / (360 * n * n * n));

    private double? Tail(double? statistic) =>
        ResidualDegreesOfFreedom > 0 && statistic is { } value
            ? Distributions.ChiSquareTail(value, ResidualDegreesOfFreedom)
            : null;

    private GlmWarning Separation() =>
        new(
            "separation",
            "Empty cells force an expected count of 0 in "
                + $"{Figures.Count(Cells.Count(cell => cell.Expected == 0), "cell")}, "
                + "so there is no finite estimate of "
                + $"{Tables.CellText.List([.. Coefficients.Where(c => c.Limit is not null).Select(c => c.Name)], 30)}. "
                + "The other figures are those of the limit. "
                + "The degrees of freedom still count those cells, which makes the test conservative; merge "
                + "sparse levels to avoid that."
        );
}

/// <summary>One cell of a table of counts.</summary>
public sealed record LoglinearCell
{
    internal LoglinearCell(IReadOnlyList<string> levels, RowDiagnostics row, double total) =>
        (Levels, Observed, Expected, Probability) = (levels, row.Response, row.Fitted ?? 0, (row.Fitted ?? 0) / total);

    /// <summary>Its level of each of <see cref="LoglinearFit.Variables"/>.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>Its count.</summary>
    public double Observed { get; }

    /// <summary>Its fitted count.</summary>
    public double Expected { get; }

    /// <summary>Its fitted probability.</summary>
    public double Probability { get; }
}
