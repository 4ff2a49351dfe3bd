using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>
/// Looks at every cell of a column, decides whether it holds numbers and with which decimal mark, and then reads each
/// batch so.
/// </summary>
internal sealed class TypeInference(string name, bool isKnownText)
{
    private readonly Reading point = new('.');
    private readonly Reading comma = new(',');
    private readonly TrailingMinuses minuses = new();
    private DecimalConvention? convention;
    private bool isTypedText = isKnownText;
    private bool hasDates;
    private (string Part, string Unit)? firstDuration;
    private long cells;
    private long numbers;
    private bool hasFiniteNumber;
    private bool hasLongWhole;
    private bool allLogical = true;
    private Cell? firstAmbiguous;
    private Cell? firstWithSymbol;
    private Cell? firstOtherSymbol;
    private Cell? firstBareAboveOne;
    private Cell? firstTrailingMinus;
    private Cell? firstError;
    private Cell? firstFailedLookup;
    private char symbol;
    private Reading? chosen;
    private string? objection;

    public string Name => name;

    public bool SawNumbers { get; private set; }

    public bool SawText { get; private set; }

    public List<GlmWarning> Warnings { get; } = [];

    public void Add(Column raw, RawBatch batch)
    {
        var type = batch.Part.TypeOf(name);
        RequireOneUnit(type, batch.Part);
        hasDates |= type.HasDates;
        if (raw.Labels is null)
        {
            SawNumbers = true;
            return;
        }

        SawText = true;
        isTypedText |= type.IsText;
        convention ??= batch.Part.Convention;
        if (isTypedText)
        {
            return;
        }

        var counts = new int[raw.Labels.Length];
        foreach (var row in FirstRows(raw.Codes.Span, counts))
        {
            var code = raw.Codes.Span[row];
            Add(new Cell(CellText.Normalise(raw.Labels[code]), batch.Places, row), counts[code]);
        }
    }

    public void Decide()
    {
        if (
            !SawText
            || isTypedText
            || (cells > 0 && !hasFiniteNumber && numbers < cells)
            || (2 * numbers <= cells && cells > 0)
        )
        {
            ObjectToErrors();
            return;
        }

        if (minuses.MayBeBands)
        {
            var others = cells - numbers + minuses.Count;
            objection = 2 * others < cells ? ExplainBand(firstTrailingMinus!) : null;
            return;
        }

        var best =
            point.Count == comma.Count ? (convention!.Mark == ',' ? comma : point)
            : point.Count > comma.Count ? point
            : comma;
        objection = best.FirstFailure is { } stray
            ? ExplainStray(stray, best)
            : MixedSymbols() ?? (point.Count == comma.Count ? Ambiguity(best) : Conflict(best));
        chosen = objection is null ? best : null;
        if (chosen is not null && firstTrailingMinus is { } negative)
        {
            Warn(
                "trailing-minus",
                negative,
                $"{CellText.Quote(negative.Text)} was taken as negative. If it names a band, write it with both ends."
            );
        }
    }

    public Column Interpret(Column raw)
    {
        if (raw.Labels is null)
        {
            return raw;
        }

        var codes = MemoryMarshal.AsMemory(raw.Codes);
        if (chosen is null)
        {
            var labels =
                allLogical && !isTypedText
                    ? Array.ConvertAll(raw.Labels, label => label.ToUpperInvariant())
                    : raw.Labels;
            var text = TextColumnBuilder.Tidy(name, codes, labels);
            (text.Objection, text.HasOwnDates) = (objection, hasDates);
            return text;
        }

        var values = Array.ConvertAll(
            raw.Labels,
            label =>
                CellText.Normalise(label) is var cell && NumberText.TryRead(cell, chosen.Mark, out var value, out _)
                    ? value
                    : MissingDot.NumberFor(cell)
        );
        var column = new Column(name, Spread(codes.Span, values));
        column.ExactLabels = hasLongWhole
            ? TextColumnBuilder.Tidy(
                name,
                codes,
                [.. raw.Labels.Select((label, i) => double.IsNaN(values[i]) && !MissingDot.Is(values[i]) ? "" : label)]
            )
            : null;
        return column;
    }

    /// <summary>Counts each code, and lists the rows where one first appears.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> FirstRows(ReadOnlySpan<int> codes, int[] counts)
    {
        var firstRows = new List<int>();
        for (var row = 0; row < codes.Length; row++)
        {
            if (codes[row] >= 0 && counts[codes[row]]++ == 0)
            {
                firstRows.Add(row);
            }
        }

        return firstRows;
    }

    private static double[] Spread(ReadOnlySpan<int> codes, double[] values)
    {
        var result = LargeArray.Allocate<double>(codes.Length);
        for (var row = 0; row < result.Length; row++)
        {
            result[row] = codes[row] < 0 ? double.NaN : values[codes[row]];
        }

        return result;
    }

    private void RequireOneUnit(DeclaredType type, IPart part)
    {
        if (type.DurationUnit is { } unit && (firstDuration ??= (part.Name, unit)) is var first && first.Unit != unit)
        {
            throw new GlmInputException(
                "mismatched-parts",
                $"Column {CellText.Quote(name)} counts {first.Unit} in {first.Part}, but {unit} in "
                    + $"{part.Name}. Write every part with the same unit.",
                name
            );
        }
    }

    private void Add(Cell cell, int count)
    {
        allLogical &= CellText.IsMissingText(cell.Text) || CellText.AsLogical(cell.Text) is not null;
        firstFailedLookup ??= cell.Text == "#N/A" ? cell : null;
        firstError ??= SpreadsheetErrors.Contains(cell.Text) ? cell : null;
        if (CellText.IsMissingNumber(cell.Text))
        {
            return;
        }

        cells += count;
        var asPoint = point.Try(cell, count, convention!, out var pointValue, out var pointSymbol);
        var asComma = comma.Try(cell, count, convention!, out var commaValue, out var commaSymbol);
        if (!asPoint && !asComma)
        {
            // A number with the other mark than the one that was given is a slip in a numeric column, not a level.
            numbers +=
                convention!.IsGiven && NumberText.TryRead(cell.Text, convention.Mark == '.' ? ',' : '.', out _, out _)
                    ? count
                    : 0;
            hasFiniteNumber |= numbers > 0 && convention.IsGiven;
            return;
        }

        var (value, sign) = asPoint ? (pointValue, pointSymbol) : (commaValue, commaSymbol);
        numbers += count;
        hasFiniteNumber |= double.IsFinite(value);
        if (minuses.Add(cell.Text, value, count))
        {
            firstTrailingMinus ??= cell;
        }

        hasLongWhole |=
            Math.Abs(value) >= NumberText.ExactWholeLimit
            && cell.Text.AsSpan(1).IndexOfAnyExceptInRange('0', '9') < 0
            && double.IsFinite(value);
        if (asPoint && asComma && pointValue != commaValue)
        {
            firstAmbiguous ??= cell;
            (cell.Text.Contains('.', StringComparison.Ordinal) ? comma : point).FirstGrouped ??= cell;
        }

        point.ShowsGrouping |= !asComma && cell.Text.Contains(',', StringComparison.Ordinal);
        comma.ShowsGrouping |= !asPoint && cell.Text.Contains('.', StringComparison.Ordinal);
        firstBareAboveOne ??= sign == default && Math.Abs(value) > 1 ? cell : null;
        if (sign != default && firstWithSymbol is null)
        {
            (firstWithSymbol, symbol) = (cell, sign);
        }

        firstOtherSymbol ??= sign != default && sign != symbol ? cell : null;
    }

    /// <summary>An error sorts first, so as a level it would be the reference, and never show in a summary.</summary>
    private void ObjectToErrors()
    {
        if (firstError is { } error)
        {
            objection =
                $"{error.Place}: column {CellText.Quote(name)} holds the spreadsheet error "
                + $"{CellText.Quote(error.Text)}. Correct the cell, or empty it to drop the row.";
        }

        if (firstFailedLookup is { } failed)
        {
            Warn(
                "error-level",
                failed,
                "'#N/A' was taken as a level, since the column is text. Empty such cells to drop their rows."
            );
        }
    }

    private string ExplainStray(Cell stray, Reading best) =>
        NumberText.TryRead(stray.Text, best.Mark == '.' ? ',' : '.', out _, out _)
            ? $"{stray.Place}: column {CellText.Quote(name)} holds {CellText.Quote(stray.Text)}, but its "
                + $"decimal mark is taken to be '{best.Mark}'. "
                + $"Write every number with the same mark, or name it with {OptionNames.DecimalMark}."
            : StrayText.Explain(stray.Place, name, stray.Text, cells - best.Count);

    private string ExplainBand(Cell cell) =>
        $"{cell.Place}: column {CellText.Quote(name)} holds {CellText.Quote(cell.Text)}, which could be a "
        + "negative number or an open band. "
        + "Put the minus first or, if the values are categories, write "
        + $"factor({CellText.Printable(FormulaName.Of(name))}).";

    private string? MixedSymbols() =>
        (firstOtherSymbol ?? (symbol == '%' ? firstBareAboveOne : null)) is { } odd
            ? $"{odd.Place}: column {CellText.Quote(name)} holds {CellText.Quote(odd.Text)} as well as "
                + $"{CellText.Quote(firstWithSymbol!.Text)}, which are in different units. "
                + "Write every cell in the same one."
            : null;

    /// <summary>Where every cell reads with either mark, the file's own habit decides if it safely can.</summary>
    private string? Ambiguity(Reading best)
    {
        if (firstAmbiguous is not { } cell || convention!.IsGiven)
        {
            return null;
        }

        var asThousands = !cell.Text.Contains(best.Mark, StringComparison.Ordinal);
        if (symbol is '$' or '£' && best == point && asThousands)
        {
            return null;
        }

        if (convention.Mark is null || (asThousands && !convention.AllowsThousands))
        {
            return Undecided(cell);
        }

        if (asThousands && !(convention.IsShown && best == point))
        {
            WarnOfThousands(cell);
        }

        return null;
    }

    /// <summary>One 2,5 typed among 1.234 and 3.456 must not turn them into thousands.</summary>
    private string? Conflict(Reading best)
    {
        if (
            best.FirstGrouped is not { } cell
            || convention!.Mark == best.Mark
            || (best == point && convention.Mark is null)
        )
        {
            return null;
        }

        if (convention.Mark is null || best.ShowsGrouping)
        {
            WarnOfThousands(cell);
            return null;
        }

        var other = (best == point ? comma : point).FirstFailure!;
        return $"{other.Place}: column {CellText.Quote(name)} holds {CellText.Quote(other.Text)} as well as "
            + $"{CellText.Quote(cell.Text)}. "
            + $"Write every number with the same decimal mark or, if the mark in {CellText.Quote(cell.Text)} "
            + $"separates thousands, use {OptionNames.DecimalMarkOf(best.Mark)}.";
    }

    private string Undecided(Cell cell) =>
        $"{cell.Place}: column {CellText.Quote(name)} holds {CellText.Quote(cell.Text)}, where the mark "
        + "could be a decimal mark or could separate thousands. "
        + $"Name the decimal mark, with {OptionNames.DecimalMarkOf('.')} or {OptionNames.DecimalMarkOf(',')}.";

    private void WarnOfThousands(Cell cell) =>
        Warn(
            "thousands-separator",
            cell,
            $"the mark in {CellText.Quote(cell.Text)} was taken to separate thousands. "
                + $"If it is the decimal mark, say so with {OptionNames.DecimalMark}."
        );

    private void Warn(string code, Cell cell, string what) =>
        Warnings.Add(new GlmWarning(code, $"{cell.Place}: in column {CellText.Quote(name)}, {what}"));

    private sealed record Cell(string Text, RowPlaces Places, int Row)
    {
        public string Place => Places.Describe(Row);
    }

    /// <summary>How the column fares under one decimal mark.</summary>
    private sealed class Reading(char mark)
    {
        public char Mark => mark;

        public long Count { get; private set; }

        public Cell? FirstFailure { get; private set; }

        /// <summary>The first cell that is thousands here, and a fraction under the other mark.</summary>
        public Cell? FirstGrouped { get; set; }

        /// <summary>A cell such as 1.234,5 or 1.234.567 has the other mark, and reads in no other way.</summary>
        public bool ShowsGrouping { get; set; }

        public bool Try(Cell cell, int count, DecimalConvention convention, out double value, out char symbol)
        {
            (value, symbol) = (double.NaN, default);
            var read =
                (!convention.IsGiven || convention.Mark == mark)
                && NumberText.TryRead(cell.Text, mark, out value, out symbol);
            Count += read ? count : 0;
            FirstFailure ??= read ? null : cell;
            return read;
        }
    }
}
