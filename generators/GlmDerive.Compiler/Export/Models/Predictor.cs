using GlmDerive.Designs.Trees;
using GlmDerive.Foundation;

namespace GlmDerive.Compiler;

/// <summary>One linear predictor of a saved model. It reads no input until its value is asked for.</summary>
/// <param name="name">What to call its value.</param>
/// <param name="part">Its terms and offsets.</param>
/// <param name="first">The index of its first coefficient.</param>
/// <param name="model">The model.</param>
/// <param name="row">The inputs.</param>
internal sealed class Predictor(string name, TermNode part, int first, SavedModel model, RowValues row)
{
    private readonly Dictionary<TermNode, TermBasis> bases = [];
    private Value? eta;

    public string Name => name;

    public bool IsUsed => eta is not null;

    /// <summary>The index after its last coefficient.</summary>
    public int End => first + ColumnsOf(part);

    public Value Eta =>
        eta ??= Value
            .Sum(
                [
                    .. Terms.Select(term => term.Basis.Times(term.Of(model.Values), term.Name + " effect")),
                    .. Offsets.Select(row.Finite),
                ],
                [.. Terms.Select(term => term.Name), .. Offsets.Select(_ => "offset")]
            )
            .Kept(name);

    /// <summary>As a reader would write it: a term of several coefficients is a function of its columns.</summary>
    public string Equation =>
        $"{name} = "
        + string.Join(
                " + ",
                Terms
                    .Select(term =>
                        !term.Basis.IsSlope
                            ? $"f({term.Name})"
                            : Printable.Number(model.Values[term.First])
                                + (term.Basis.IsCategorical ? "" : "*" + term.Name)
                    )
                    .Concat(Offsets.Select(_ => "offset"))
                    .DefaultIfEmpty("0")
            )
            .Replace("+ -", "- ");

    private IEnumerable<TermNode> Offsets =>
        part.Operands.Where(node => node.Kind == "offset").Select(node => node.Operands[0]);

    private List<Term> Terms
    {
        get
        {
            if (field is null)
            {
                field = [];
                foreach (TermNode node in part.Operands.Where(node => node.Kind == "term"))
                {
                    int start = field.Count == 0 ? first : field[^1].First + field[^1].Basis.Columns;
                    field.Add(new(node.Texts[0], TermBasis.Of(node, row, bases), start));
                }
            }

            return field;
        }
    }

    public bool IsMovedBy(double[] direction) => direction.Take(End).Skip(first).Any(entry => entry != 0);

    /// <summary>What rounding may have added to η, as the library allows for it.</summary>
    public Value Rounding(double[] coefficients) =>
        ScoringTolerances.Rounding
        * Value.Sum([.. Terms.Select(term => term.Basis.Size(term.Of(coefficients), term.Name + " size"))]);

    /// <summary>How fast η changes along a direction that the fit could not see; 0 if that is rounding.</summary>
    public Value Shift(double[] direction)
    {
        Value sum = Along(direction);
        return Value.If(IsRounding(sum, direction), 0, sum).Named("shift");
    }

    /// <summary>
    /// That η stays as it is along each direction. Those that lie in one categorical term, as that of an empty cell
    /// does, share one table.
    /// </summary>
    public IEnumerable<Value> StaysAlong(IEnumerable<double[]> directions) =>
        directions
            .Where(IsMovedBy)
            .GroupBy(direction =>
                Terms.FindAll(term => Array.Exists(term.Of(direction), entry => entry != 0))
                    is [{ Basis.IsCategorical: true } only]
                    ? only
                    : null
            )
            .SelectMany(group =>
                group.Key is { } term
                    ? [Value.Equal(term.Basis.Moved(group.Select(term.Of), term.Name + " undetermined"), 0)]
                    : group.Select(direction => IsRounding(Along(direction), direction))
            );

    private static int ColumnsOf(TermNode node) =>
        node.Kind switch
        {
            "part" => node.Operands.Where(term => term.Kind == "term").Sum(ColumnsOf),
            "term" => node.Operands.Aggregate(1, (columns, operand) => checked(columns * ColumnsOf(operand))),
            "combinations" => node.Numbers.Length / ColumnsOf(node.Operands[0]),
            "indicators" => node.Operands[0].Texts.Length - (int)node.Numbers[0],
            "powers" => (int)node.Numbers[0],
            "polynomials" => (node.Numbers.Length / 2) - 1,
            "b-splines" => node.Numbers.Length - 3 - (int)node.Numbers[0] - (int)node.Numbers[1],
            _ => 1,
        };

    private Value Along(double[] direction) =>
        Value.Sum([.. Terms.Select(term => term.Basis.Along(term.Of(direction), term.Name + " shift"))]).Named("shift");

    private Value IsRounding(Value sum, double[] direction) =>
        Value.AtMost(ValueFunctions.Abs(sum), Rounding(direction));

    private sealed record Term(string Name, TermBasis Basis, int First)
    {
        public double[] Of(double[] all)
        {
            var own = new double[Basis.Columns];
            Array.Copy(all, First, own, 0, own.Length);
            return own;
        }
    }
}
