using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Tables;

namespace GlmDerive.Summaries;

/// <summary>Says whether a fit ran out of memory through its coefficients or through its rows.</summary>
internal static class MemoryShortage
{
    /// <summary>
    /// About how many p × p matrices a fit holds at once: sums for each thread, a factor and the covariance.
    /// </summary>
    private const int MatricesHeld = 4;

    /// <summary>Below this share of the memory that the process may use, the matrices are not the cause.</summary>
    private const double NegligibleShare = 0.05;

    /// <summary>Reads the rows once more, to count the coefficients.</summary>
    public static string Explain(string formula, IRowSource data, FitOptions options, CategoryModel? categories = null)
    {
        try
        {
            var request = new DesignRequest([], null)
            {
                Definitions = options.Definitions ?? [],
                Subset = options.Subset,
                AllowsPartsAndCensoring = true,
                ResponseIsFactor = categories is not null,
            };
            Design design = Design.Learn(formula, data, request, options.CancellationToken);
            int copies = categories == CategoryModel.Multinomial ? design.ResponseLevels!.Length - 1 : 1;
            return Explain(
                [.. design.Parts.SelectMany(part => Enumerable.Repeat(part.Layout, copies))],
                data as Table,
                GC.GetGCMemoryInfo().TotalAvailableMemoryBytes
            );
        }
        catch (OutOfMemoryException)
        {
            return "There is not enough memory even to lay out the model's columns. "
                + (data is Table ? StreamAdvice : "Look for a factor with very many levels.");
        }
    }

    /// <param name="layouts">The columns of each predictor.</param>
    /// <param name="heldRows">Null if the rows are streamed.</param>
    /// <param name="availableBytes">All that the process may use.</param>
    public static string Explain(DesignLayout[] layouts, Table? heldRows, long availableBytes)
    {
        long columns = layouts.Sum(layout => (long)layout.ColumnCount);
        double matrixBytes = (double)sizeof(double) * columns * columns;
        double rowBytes = heldRows is null ? 0 : (double)sizeof(double) * heldRows.RowCount * heldRows.Columns.Count;
        if (MatricesHeld * matrixBytes <= Math.Max(rowBytes, NegligibleShare * availableBytes))
        {
            return heldRows is null
                ? "There is not enough memory, although the rows are streamed: "
                    + $"this process may use only {Size(availableBytes)}."
                : $"There is not enough memory for {Figures.Count(heldRows.RowCount, "row")}. {StreamAdvice}";
        }

        DesignTerm? largest = layouts.SelectMany(layout => layout.Terms).MaxBy(term => term.ColumnCount);
        string remedy =
            largest?.ColumnCount > 1
                ? $"The term {CellText.Quote(largest.Name)} has {Figures.Count(largest.ColumnCount)} of "
                    + "them: merge its levels, or leave it out."
            : layouts.Length > 1 ? "Use fewer terms, or fewer levels of a factor response."
            : "Use fewer terms.";
        return $"There is not enough memory for {Figures.Count(columns, "coefficient")}: their "
            + $"covariance alone takes {Size(matrixBytes)}, and a fit holds several such matrices. {remedy}";
    }

    private static string StreamAdvice =>
        $"With {Advice.Option("TableFile.Stream", "--stream")}, a fit holds only a few rows at a time.";

    private static string Size(double bytes) =>
        bytes >= 1e9 ? $"{Figures.Short(bytes / 1e9, 2)} GB" : $"{Figures.Short(bytes / 1e6, 2)} MB";
}
