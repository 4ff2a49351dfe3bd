using System.Globalization;
using System.Text.Json;
using GlmDerive.Designs.Trees;
using GlmDerive.Formulas;

namespace GlmDerive.Tests.Formulas;

/// <summary>
/// Computes one row from a tree by docs/formulas.md alone, as a printer of another language would. Null is missing.
/// </summary>
internal sealed class TreeInterpreter(Table table, int row)
{
    public static TermNode Read(JsonElement list)
    {
        var nodes = new List<TermNode>();
        foreach (var node in list.EnumerateArray())
        {
            IEnumerable<JsonElement> Items(string key) =>
                node.TryGetProperty(key, out var items) ? items.EnumerateArray() : [];
            nodes.Add(
                new TermNode(
                    node.GetProperty("kind").GetString()!,
                    [.. Items("operands").Select(index => nodes[index.GetInt32()])]
                )
                {
                    Texts = [.. Items("texts").Select(text => text.GetString()!)],
                    Numbers =
                    [
                        .. Items("numbers")
                            .Select(number =>
                                Parse(number.ToString().Replace("Inf", "Infinity", StringComparison.Ordinal))
                            ),
                    ],
                }
            );
        }

        return nodes[^1];
    }

    /// <summary>A part's columns and then its offset; null if any is missing.</summary>
    public double[]? Part(TermNode part)
    {
        double[] values =
        [
            .. part.Operands.Where(node => node.Kind == "term").SelectMany(Columns),
            part.Operands.Where(node => node.Kind == "offset").Sum(node => Number(node.Operands[0])),
        ];
        return values.Any(double.IsNaN) ? null : values;
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static bool Same(string label, string level) =>
        label == level
        || (
            double.TryParse(label, CultureInfo.InvariantCulture, out var a)
            && double.TryParse(level, CultureInfo.InvariantCulture, out var b)
            && Math.Abs(a - b) <= 1e-14 * Math.Abs(a)
        );

    private static double Apply(string symbol, double a, double b) =>
        symbol switch
        {
            "&" when a == 0 || b == 0 => 0,
            "|" when Math.Abs(a) > 0 || Math.Abs(b) > 0 => 1,
            _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
            "&" => 1,
            "|" => 0,
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "^" => Math.Pow(a, b),
            "%%" => a - (b * Math.Floor(a / b)),
            "%/%" => Math.Floor(a / b),
            "pmin" => Math.Min(a, b),
            "pmax" => Math.Max(a, b),
            "log" => Math.Log(a, b),
            "round" when b < 0 => Math.Round(a / Math.Pow(10, -b)) * Math.Pow(10, -b),
            "round" => Parse(a.ToString($"F{b}", CultureInfo.InvariantCulture)),
            "!=" => a != b ? 1 : 0,
            _ => symbol.Contains(
                a < b ? '<'
                    : a > b ? '>'
                    : '=',
                StringComparison.Ordinal
            )
                ? 1
                : 0,
        };

    /// <summary>Cox and de Boor's recursion, for the polynomial that holds on one piece.</summary>
    private static double Spline(double[] knots, int index, int degree, int piece, double x, bool slope)
    {
        if (degree == 0)
        {
            return index == piece ? 1 : 0;
        }

        double Share(int i) =>
            knots[i + degree] > knots[i]
                ? Spline(knots, i, degree - 1, piece, x, false) / (knots[i + degree] - knots[i])
                : 0;
        return slope
            ? degree * (Share(index) - Share(index + 1))
            : ((x - knots[index]) * Share(index)) + ((knots[index + degree + 1] - x) * Share(index + 1));
    }

    private static double[] Splines(TermNode node, double x)
    {
        var (degree, skipped, knots) = ((int)node.Numbers[0], (int)node.Numbers[1], node.Numbers[2..]);
        var count = knots.Length - degree - 1;
        var piece = Math.Clamp(Array.FindLastIndex(knots, knot => knot <= x), degree, count - 1);
        var at = node.Texts[0] == "linear" ? Math.Clamp(x, knots[0], knots[^1]) : x;
        return
        [
            .. Enumerable
                .Range(skipped, count - skipped)
                .Select(i =>
                    Spline(knots, i, degree, piece, at, false) + ((x - at) * Spline(knots, i, degree, piece, at, true))
                ),
        ];
    }

    private static double[] Polynomials(double[] constants, double x)
    {
        var degree = (constants.Length / 2) - 1;
        var (alpha, beta) = (constants[1..(degree + 1)], constants[(degree + 1)..]);
        List<double> values = [0, 1 / Math.Sqrt(beta[0])];
        for (var k = 0; k < degree; k++)
        {
            values.Add(
                (((x - constants[0] - alpha[k]) * values[^1]) - (Math.Sqrt(beta[k]) * values[^2]))
                    / Math.Sqrt(beta[k + 1])
            );
        }

        return [.. values.Skip(2)];
    }

    private static double Interval(TermNode node, double x)
    {
        var index = node.Numbers.Count(edge => node.Texts[0] == "right" ? edge < x : edge <= x) - 1;
        return double.IsNaN(x) ? x
            : node.Texts[1] == "closed" ? Math.Clamp(index, 0, node.Numbers.Length - 2)
            : index;
    }

    private double[] Columns(TermNode node)
    {
        switch (node.Kind)
        {
            case "term":
                return node
                    .Operands.Select(Columns)
                    .Aggregate(new[] { 1.0 }, (earlier, next) => [.. next.SelectMany(b => earlier.Select(a => a * b))]);
            case "indicators":
                var code = Number(node.Operands[0]);
                return
                [
                    .. node.Operands[0]
                        .Texts.Select(
                            (_, level) =>
                                double.IsNaN(code) ? code
                                : level == code ? 1
                                : 0
                        )
                        .Skip((int)node.Numbers[0]),
                ];
            case "combinations":
                var columns = Columns(node.Operands[0]);
                return
                [
                    .. node
                        .Numbers.Chunk(columns.Length)
                        .Select(weights => weights.Zip(columns, (a, b) => a * b).Sum()),
                ];
            case "powers":
                return
                [
                    .. Enumerable
                        .Range(1, (int)node.Numbers[0])
                        .Select(power => Math.Pow(Number(node.Operands[0]), power)),
                ];
            case "polynomials":
                return Polynomials(node.Numbers, Number(node.Operands[0]));
            case "b-splines":
                return Splines(node, Number(node.Operands[0]));
            default:
                return [Number(node)];
        }
    }

    private double Number(TermNode node) =>
        node.Kind switch
        {
            "constant" => node.Numbers[0],
            "column" => table[node.Texts[0]].GetText(row) switch
            {
                null => double.NaN,
                "TRUE" => 1,
                "FALSE" => 0,
                var cell => Parse(cell),
            },
            "date" => (
                DateTime.Parse(table[node.Texts[0]].GetText(row)!, CultureInfo.InvariantCulture) - DateTime.UnixEpoch
            ).Days,
            "function" => ScalarFunction.Named(node.Texts[0]).Value(Number(node.Operands[0])),
            "operators" => node
                .Texts.Zip(node.Operands.Skip(1))
                .Aggregate(Number(node.Operands[0]), (value, step) => Apply(step.First, value, Number(step.Second))),
            "ifelse" => Branch(node) is { } branch ? Number(branch) : double.NaN,
            "match" => node.Numbers[
                Label(node.Operands[0]) is not { } label ? 2
                : node.Texts.Any(text => Same(label, text)) ? 0
                : 1
            ],
            "is.na" => Label(node.Operands[0]) is null ? 1 : 0,
            "interval" => Interval(node, Number(node.Operands[0])),
            "factor" => Label(node.Operands[0]) is { } label
                ? Array.FindIndex(node.Texts, level => Same(label, level))
                : double.NaN,
            _ => throw new NotSupportedException(node.Kind),
        };

    private TermNode? Branch(TermNode choice) =>
        Number(choice.Operands[0]) switch
        {
            double.NaN => null,
            0 => choice.Operands[2],
            _ => choice.Operands[1],
        };

    private string? Label(TermNode node) =>
        node.Kind switch
        {
            "labels" => table[node.Texts[0]].GetText(row),
            "text" => node.Texts[0],
            "ifelse" => Branch(node) is { } branch ? Label(branch) : null,
            "factor" => Number(node) is >= 0 and var code ? node.Texts[(int)code] : null,
            "rename" => Number(node.Operands[0]) is >= 0 and var code ? node.Texts[(int)code] : null,
            "interaction" => node.Operands.Select(Label).ToList() is var labels && labels.Contains(null)
                ? null
                : string.Join(node.Texts[0], labels),
            _ => Number(node) is var value && double.IsNaN(value)
                ? null
                : value.ToString("R", CultureInfo.InvariantCulture),
        };
}
