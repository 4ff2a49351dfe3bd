using GlmDerive.Designs.Trees;
using GlmDerive.Foundation;

namespace GlmDerive.Compiler;

/// <summary>
/// A term's columns, in the form into which its coefficients are folded: factors and the pieces of splines choose a
/// cell of a table, and what is left is a polynomial in the term's numbers.
/// </summary>
internal sealed class TermBasis
{
    /// <summary>A larger table is more source than a compiler or a database takes in reasonable time.</summary>
    private const int MostEntries = 4_000_000;

    private readonly Axis[] axes;

    /// <summary>From the columns' coefficients to the table, in which the first axis varies fastest.</summary>
    private readonly Fold fold;

    private TermBasis(int columns, Fold fold, params Axis[] axes)
    {
        (Columns, this.fold, this.axes) = (columns, fold, axes);
        if (axes.Aggregate(1.0, (size, axis) => size * axis.Cells * axis.Width) > MostEntries)
        {
            throw ExportException.Inexpressible(
                FormattableString.Invariant($"A term would need a table of more than {MostEntries:N0} numbers. ")
                    + "Use fewer levels or knots in it."
            );
        }
    }

    private delegate double[] Fold(double[] coefficients, bool dropsRounding);

    public int Columns { get; }

    /// <summary>Its value depends on levels alone.</summary>
    public bool IsCategorical => Array.TrueForAll(axes, axis => axis.Width == 1 && axis.Columns is [{ Constant: 1 }]);

    /// <summary>It is one coefficient times one number, or the intercept.</summary>
    public bool IsSlope => Entries == 1;

    private int Entries => axes.Aggregate(1, (size, axis) => size * axis.Cells * axis.Width);

    private Value Cell =>
        field ??= Value
            .Sum([.. axes.Select((axis, a) => axis.Index is null ? 0 : CellsBefore(a) * axis.Index)])
            .Named("cell");

    private string[]? CellNames =>
        field ??=
            axes.Where(axis => axis.Index is not null).Select(axis => axis.Levels).ToArray() is { Length: > 0 } levels
            && !levels.Contains(null)
                ? levels.Aggregate(
                    (firsts, lasts) => [.. lasts!.SelectMany(last => firsts!.Select(first => $"{first}, {last}"))]
                )
                : null;

    public static TermBasis Of(TermNode node, RowValues row, Dictionary<TermNode, TermBasis> known)
    {
        return known.TryGetValue(node, out TermBasis? basis) ? basis : known[node] = Make();

        TermBasis Make() =>
            node.Kind switch
            {
                "term" => Product([.. node.Operands.Select(operand => Of(operand, row, known))]),
                "combinations" => Of(node.Operands[0], row, known).Combined(node.Numbers),
                "indicators" => Indicators(node.Operands[0], (int)node.Numbers[0], row),
                "powers" => new(
                    (int)node.Numbers[0],
                    (coefficients, _) => [0, .. coefficients],
                    new Axis { Width = (int)node.Numbers[0] + 1, Variable = row.Finite(node.Operands[0]) }
                ),
                "polynomials" => Plain(Polynomials(node, row.Finite(node.Operands[0]))),
                "b-splines" => Splines(node, row.Finite(node.Operands[0])),
                _ => Plain([row.Finite(node)]),
            };
    }

    /// <summary>The columns times their coefficients.</summary>
    public Value Times(double[] coefficients, string name) => Evaluate(fold(coefficients, false), name, x => x);

    /// <summary>As <see cref="Times"/>, for a direction of the coefficients that is exact but for rounding.</summary>
    public Value Along(double[] direction, string name) => Evaluate(fold(direction, true), name, x => x);

    /// <summary>The sum of the sizes of those products, which bounds their rounding.</summary>
    public Value Size(double[] coefficients, string name) =>
        Evaluate(Array.ConvertAll(fold(coefficients, true), Math.Abs), name, ValueFunctions.Abs);

    /// <summary>
    /// For a categorical term: 1 in the cells that any of some directions moves, and 0 in the others.
    /// </summary>
    public Value Moved(IEnumerable<double[]> directions, string name)
    {
        var marks = new double[Entries];
        foreach (double[] table in directions.Select(direction => fold(direction, true)))
        {
            for (int cell = 0; cell < marks.Length; cell++)
            {
                marks[cell] = table[cell] == 0 ? marks[cell] : 1;
            }
        }

        return Evaluate(marks, name, x => x);
    }

    private static TermBasis Plain(Value[] columns) =>
        new(columns.Length, (coefficients, _) => coefficients, new Axis { Width = columns.Length, Columns = columns });

    private static TermBasis Indicators(TermNode factor, int skipped, RowValues row)
    {
        string[] unseen = factor.Kind == "group" ? ["any other"] : [];
        return new(
            factor.Texts.Length - skipped,
            (coefficients, _) => [.. new double[skipped], .. coefficients, .. new double[unseen.Length]],
            new Axis
            {
                Index = row.Level(factor),
                Cells = factor.Texts.Length + unseen.Length,
                Levels = [.. factor.Texts, .. unseen],
            }
        );
    }

    private static Value[] Polynomials(TermNode node, Value x)
    {
        int degree = (node.Numbers.Length / 2) - 1;
        double Root(int k) => Math.Sqrt(node.Numbers[degree + 1 + k]);
        Value shifted = (x - node.Numbers[0]).Named(RowValues.NameOf(node) + " shifted");
        List<Value> values = [0, 1 / Root(0)];
        for (int k = 0; k < degree; k++)
        {
            Value next = (((shifted - node.Numbers[k + 1]) * values[^1]) - (Root(k) * values[^2])) / Root(k + 1);
            values.Add(next.Named($"{RowValues.NameOf(node)} poly{k + 1}"));
        }

        return [.. values.Skip(2)];
    }

    private static TermBasis Splines(TermNode node, Value x)
    {
        var pieces = new SplinePieces(node);
        string name = RowValues.NameOf(node);
        Value? piece = pieces.Edges.Length == 0 ? null : Value.Interval(x, pieces.Edges, true).Named(name + " piece");
        Value centre = piece is null ? pieces.Centres[0] : Value.Lookup(piece, pieces.Centres).Named(name + " centre");
        return new(
            pieces.Columns,
            (coefficients, _) => pieces.Combine(coefficients),
            new Axis
            {
                Index = piece,
                Cells = pieces.Centres.Length,
                Width = pieces.Degree + 1,
                Variable = (x - centre).Named(name + " from centre"),
            }
        );
    }

    /// <summary>Each operand folds its own index of the coefficients in turn.</summary>
    private static TermBasis Product(TermBasis[] operands) =>
        new(
            operands.Aggregate(1, (columns, operand) => checked(columns * operand.Columns)),
            (table, dropsRounding) =>
            {
                int before = 1;
                foreach (TermBasis operand in operands)
                {
                    (int after, int entries) = (table.Length / before / operand.Columns, operand.Entries);
                    double[] next = new double[before * entries * after],
                        line = new double[operand.Columns];
                    for (int start = 0; start < before * after; start++)
                    {
                        (int inner, int outer) = (start % before, start / before);
                        for (int j = 0; j < line.Length; j++)
                        {
                            line[j] = table[inner + (before * (j + (line.Length * outer)))];
                        }

                        double[] folded = operand.fold(line, dropsRounding);
                        for (int j = 0; j < entries; j++)
                        {
                            next[inner + (before * (j + (entries * outer)))] = folded[j];
                        }
                    }

                    (table, before) = (next, before * entries);
                }

                return table;
            },
            [.. operands.SelectMany(operand => operand.axes)]
        );

    private TermBasis Combined(double[] weights) =>
        new(
            weights.Length / Columns,
            (coefficients, dropsRounding) =>
            {
                var sums = new double[Columns];
                for (int j = 0; j < Columns; j++)
                {
                    double[] products = [.. coefficients.Select((each, k) => each * weights[(k * Columns) + j])];
                    sums[j] = products.Sum();
                    sums[j] =
                        dropsRounding && Math.Abs(sums[j]) <= ScoringTolerances.Rounding * products.Sum(Math.Abs)
                            ? 0
                            : sums[j];
                }

                return fold(sums, dropsRounding);
            },
            axes
        );

    private int CellsBefore(int axis) => axes.Take(axis).Aggregate(1, (cells, earlier) => cells * earlier.Cells);

    private Value Evaluate(double[] table, string name, Func<Value, Value> change)
    {
        int[] strides = new int[axes.Length],
            cells = [0];
        for (int a = 0, stride = 1; a < axes.Length; stride *= axes[a].Width * axes[a].Cells, a++)
        {
            (strides[a], int step) = (stride, stride * axes[a].Width);
            cells = [.. Enumerable.Range(0, axes[a].Cells).SelectMany(cell => cells.Select(at => at + (cell * step)))];
        }

        return From(0, 0, name);

        Value From(int a, int start, string label)
        {
            if (a == axes.Length)
            {
                return Value.Lookup(Cell, Array.ConvertAll(cells, at => table[start + at]), CellNames).Named(label);
            }

            Value[] coefficients =
            [
                .. Enumerable
                    .Range(0, axes[a].Width)
                    .Select(j => From(a + 1, start + (j * strides[a]), axes[a].Width == 1 ? label : $"{label} {j}")),
            ];
            return axes[a].Variable is { } x
                ? ValueFunctions.Horner(change(x), coefficients)
                : Value.Sum([
                    .. coefficients.Zip(axes[a].Columns, (each, column) =>
                        each.Constant == 0 ? 0 : each * change(column)
                    ),
                ]);
        }
    }

    /// <summary>
    /// One direction of a term's table. In each of its cells it has powers of a variable, or columns.
    /// </summary>
    private sealed class Axis
    {
        public Value? Index { get; init; }

        public int Cells { get; init; } = 1;

        public string[]? Levels { get; init; }

        public int Width { get; init; } = 1;

        public Value? Variable { get; init; }

        public Value[] Columns { get; init; } = [1];
    }
}
