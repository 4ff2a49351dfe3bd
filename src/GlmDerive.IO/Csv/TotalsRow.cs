using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>
/// Judges whether a row at the foot of a table sums up the rows above it. A label alone does not show it: a loss can be
/// total.
/// </summary>
internal sealed class TotalsRow
{
    /// <summary>
    /// How many numbers must add up, in a row without a label, to rule out chance: fewer if its text is blank or new.
    /// </summary>
    private const int TermsBesideText = 6,
        TermsAlone = 10;

    private readonly CsvRecord row;
    private readonly char mark;
    private readonly int label;
    private readonly bool isLabelAmongNumbers;
    private readonly List<Sum> sums = [];
    private readonly List<int> texts = [];
    private readonly bool hasGap;
    private readonly bool hasGapInText;

    public TotalsRow(CsvRecord row, CsvLayout layout)
    {
        (this.row, mark, label) = (row, layout.Convention.Mark ?? '.', LabelOf(row));
        isLabelAmongNumbers = label >= 0 && layout.Search.IsNumeric(label);
        for (var column = 0; column < layout.Columns.FewestCells; column++)
        {
            if (ValueOf(row[column]) is { } total)
            {
                sums.Add(
                    new Sum(column, total, layout.Rows.TrueForAll(above => !above[column].AsSpan().ContainsAny("-−–(")))
                );
            }
            else if (!CellText.IsMissingNumber(row[column]))
            {
                texts.Add(column);
            }
            else
            {
                (hasGap, hasGapInText) = (true, hasGapInText || !layout.Search.IsNumeric(column));
            }
        }
    }

    public bool IsLabelledAsTotal => label >= 0 && IsTotal(Plain(row[label]));

    /// <summary>Its numbers are half the sums, as under Excel's subtotals.</summary>
    public bool HasSubtotalsAbove =>
        sums.Exists(sum => sum.Terms > 3 && sum.Matches(2 * sum.Total) && !sum.Matches(sum.Total));

    public static bool IsLabelledAsSummary(CsvRecord row) =>
        LabelOf(row) is >= 0 and var label
        && Plain(row[label]) is var text
        && (
            IsTotal(text)
            || text.StartsWith("TOTAL ", StringComparison.Ordinal)
            || text is "AVERAGE" or "MEAN" or "MEDIAN" or "COUNT" or "MIN" or "MAX" or "SD"
        );

    public bool HoldsTotals(IEnumerable<CsvRecord> rowsAbove)
    {
        var isLabelled = IsLabelledAsSummary(row);
        if (!isLabelled && !sums.Exists(sum => sum.LooksUnsigned))
        {
            return false;
        }

        var textRecurs = false;
        foreach (var above in rowsAbove)
        {
            textRecurs |= isLabelled
                ? above[label] == row[label]
                : texts.Exists(column => above[column] == row[column]);
            foreach (var sum in sums)
            {
                sum.Add(ValueOf(above[sum.Column]));
            }

            // For nearly every file the first rows settle it.
            if (!isLabelled && (textRecurs || sums.Exists(sum => sum.IsOvershot)))
            {
                return false;
            }
        }

        if (!isLabelled)
        {
            return sums.TrueForAll(sum => sum.Matches(sum.Total))
                && sums.Sum(sum => sum.Terms) >= (texts.Count > 0 || hasGapInText ? TermsBesideText : TermsAlone);
        }

        var addsUp = sums.Exists(sum => sum.Terms > 1 && sum.Matches(sum.Total));
        return textRecurs
            ? addsUp && sums.TrueForAll(sum => sum.Matches(sum.Total))
            : addsUp
                || isLabelAmongNumbers
                || (sums.Count > 1 && sums.TrueForAll(sum => sum.IsMean))
                || (
                    IsLabelledAsTotal
                    && (hasGap || HasSubtotalsAbove || sums.Exists(sum => Math.Abs(sum.Total) > 2 * sum.Largest))
                );
    }

    private static int LabelOf(CsvRecord row) =>
        Array.FindIndex(row.Cells, cell => !CellText.IsMissingNumber(cell) && !NumberText.MayBeNumber(cell));

    private static string Plain(string cell) => cell.Split('(')[0].ToUpperInvariant().Trim(':', '*', ' ');

    private static bool IsTotal(string label) =>
        label
            is "TOTAL"
                or "TOTALS"
                or "GRAND TOTAL"
                or "SUM"
                or "SUMME"
                or "GESAMT"
                or "GESAMTERGEBNIS"
                or "INSGESAMT"
                or "TOTAAL"
                or "TOTALE"
                or "TOTALT"
                or "TOTAL GÉNÉRAL"
                or "TOTAL GENERAL"
                or "TOTAL GERAL"
                or "SUMMA"
                or "RAZEM"
                or "ИТОГО"
                or "合計"
                or "合计"
                or "总计"
                or "합계";

    private double? ValueOf(string cell) =>
        NumberText.TryRead(cell, mark, out var value, out _)
        || NumberText.TryRead(cell, mark == '.' ? ',' : '.', out value, out _)
            ? value
            : null;

    /// <summary>A number in the row, and the sum of the cells above it.</summary>
    private sealed record Sum(int Column, double Total, bool LooksUnsigned)
    {
        /// <summary>A spreadsheet adds up digits that it does not show.</summary>
        private const double Slack = 1e-3;

        private double sum;
        private double magnitude;
        private int cells;

        public int Terms { get; private set; }

        public double Largest { get; private set; }

        public bool IsOvershot => LooksUnsigned && sum == magnitude && sum > Total && !Matches(Total);

        public bool IsMean => Terms > 2 && Math.Abs((Total * cells) - sum) <= 2 * Slack * magnitude;

        public void Add(double? cell)
        {
            if (cell is { } value)
            {
                (sum, magnitude, Largest) = (
                    sum + value,
                    magnitude + Math.Abs(value),
                    Math.Max(Largest, Math.Abs(value))
                );
                (cells, Terms) = (cells + 1, Terms + (value != 0 ? 1 : 0));
            }
        }

        public bool Matches(double value) => Math.Abs(value - sum) <= Slack * magnitude;
    }
}
