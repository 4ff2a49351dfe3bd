using GlmDerive.Designs.Trees;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>All that scoring a row with a saved model takes, in no language.</summary>
internal sealed class ScoringProgram
{
    private const string Undetermined = "The prediction depends on a coefficient that is aliased or infinite.";

    /// <summary>
    /// A prediction that moves by less than this share, when a predictor moves by 1, is at its limit.
    /// </summary>
    private const double Unchanged = 1e-6;

    /// <summary>A stand-in for infinity is moved by this share of itself, if that is more than 1.</summary>
    private const double FarStep = 0.05;

    private readonly SavedModel model;
    private readonly RowValues row;
    private readonly List<Predictor> predictors = [];
    private readonly List<Requirement> ofResponse = [];
    private readonly List<string> equations = [];

    public ScoringProgram(SavedModel model)
    {
        (this.model, row) = (model, new(model));
        string? kind = model.Density["kind"].OptionalText;
        (Levels, Outputs) = kind is "multinomial" or "ordinal" ? OfFactor(kind == "ordinal") : ([], [OfDensity()]);
        Predictor[] used = [.. predictors.Where(predictor => predictor.IsUsed)];
        Equations = [.. used.Select(predictor => predictor.Equation), .. equations];
        List<string> order = [.. RowValues.ColumnsOf(model.Tree)];
        Inputs = [.. row.Inputs.OrderBy(input => (uint)order.IndexOf(input.Name))];
        HashSet<string> needed = [.. order.Except(model.Design["optionalColumns"].Texts)];
        Requirement[] all =
        [
            .. Inputs
                .Where(input => needed.Contains(input.Name))
                .SelectMany(input => input.Readings)
                .Select(reading =>
                    reading.Kind == ValueKind.Number
                        ? new Requirement(
                            reading.IsFinite(),
                            $"'{reading.Name}' is missing or infinite.",
                            reading.Input
                        )
                        : new Requirement(reading.IsPresent(), $"'{reading.Name}' is missing.", reading.Input)
                ),
            .. row.Requirements,
            .. used.Select(predictor => new Requirement(
                predictor.Eta.IsFinite(),
                "A term is undefined or infinite, as the logarithm of 0 is."
            )),
            .. ofResponse,
        ];
        Requirements = [.. all.Where(requirement => requirement.Holds.Constant != 1)];
        if (Array.Find(Requirements, requirement => requirement.Holds.Constant == 0) is { } never)
        {
            throw ExportException.Inexpressible($"No row has a prediction from this model. {never.Fault}");
        }
    }

    /// <summary>In the order of the formula.</summary>
    public ModelInput[] Inputs { get; }

    /// <summary>The inputs first. The outputs must be finite besides.</summary>
    public Requirement[] Requirements { get; }

    /// <summary>E[Y], or the probability of each of <see cref="Levels"/>.</summary>
    public Value[] Outputs { get; }

    /// <summary>Those of a factor response; otherwise empty.</summary>
    public string[] Levels { get; }

    /// <summary>The model for a reader.</summary>
    public string[] Equations { get; }

    public string Description => $"{model.Density["name"].Text} model {model.Design["formula"].Text}";

    public string[] Definitions => model.Design["definitions"].Texts;

    public string Provenance =>
        FormattableString.Invariant(
            $"Fitted to {model.Observations:N0} rows; the model file's checksum is {model.Checksum}."
        );

    /// <summary>The values without which another is missing.</summary>
    public static void AddNeeds(Value value, HashSet<Value> needs)
    {
        if (needs.Add(value) && value.Kind != ValueKind.If && value.Texts is not ["Times"] && !value.IsCondition)
        {
            Array.ForEach(value.Operands, operand => AddNeeds(operand, needs));
        }
    }

    private Predictor Add(string name, TermNode part)
    {
        predictors.Add(new(name, part, predictors.Count == 0 ? 0 : predictors[^1].End, model, row));
        return predictors[^1];
    }

    private void RequireCoefficients(int count)
    {
        if (model.Values.Length != count)
        {
            throw ExportException.Damaged("its terms do not match its coefficients");
        }
    }

    private void RequireUnmoved(Predictor predictor, IEnumerable<double[]> directions) =>
        ofResponse.AddRange(predictor.StaysAlong(directions).Select(stays => new Requirement(stays, Undetermined)));

    private Value OfDensity()
    {
        for (int k = 0; k < model.Parts.Length; k++)
        {
            Add(k == 0 ? "eta" : "eta_" + model.Parts[k].Name, model.Tree.Operands[k]);
        }

        RequireCoefficients(predictors[^1].End);
        var response = new DensityResponse(model, row, [.. predictors]);
        Value mean = response.At(predictor => predictor.Eta, ofResponse);
        equations.AddRange(response.Equations);

        // E[Y] may settle as another part runs to its limit, as it does when extra zeros vanish.
        Predictor[] used = [.. predictors.Where(predictor => predictor.IsUsed)];
        ILookup<bool, double[]> movesOthers = model.NullDirections.ToLookup(direction =>
            used.Any(predictor => predictor != predictors[0] && predictor.IsMovedBy(direction))
        );
        if (predictors[0].IsUsed)
        {
            RequireUnmoved(predictors[0], movesOthers[false]);
        }

        foreach (double[] direction in movesOthers[true])
        {
            Dictionary<Predictor, Value> shifts = used.Where(predictor => predictor.IsMovedBy(direction))
                .ToDictionary(predictor => predictor, predictor => predictor.Shift(direction));
            Value size = shifts
                .Select(pair => Call("Abs", pair.Value) / Call("Max", 1, FarStep * Call("Abs", pair.Key.Eta)))
                .Aggregate((a, b) => Call("Max", a, b))
                .Named("size");
            ofResponse.Add(new(Equal(size, 0) | (Settles(1) & Settles(-1)), Undetermined));

            Value Settles(int sign)
            {
                Value moved = response.At(
                    predictor =>
                        shifts.TryGetValue(predictor, out Value? shift)
                            ? (predictor.Eta + (sign * shift / size)).Named("moved")
                            : predictor.Eta,
                    []
                );
                return AtMost(Call("Abs", moved - mean), Unchanged * Call("Abs", mean));
            }
        }

        return mean.Named("mean");
    }

    /// <summary>A level that had no rows has the probability 0.</summary>
    private (string[], Value[]) OfFactor(bool isOrdinal)
    {
        string[] levels = model.Design["responseLevels"].Texts;
        double[] empty = model.Density["emptyLevels"].Numbers;
        string[] used = [.. levels.Where((_, level) => !empty.Contains(level))];
        Value[] probabilities =
            levels.Length == 0 ? throw model.Design["responseLevels"].Malformed()
            : isOrdinal ? Ordinal(used)
            : Multinomial(used);
        predictors.ForEach(predictor => RequireUnmoved(predictor, model.NullDirections));
        return (
            levels,
            Array.ConvertAll(levels, level => Array.IndexOf(used, level) is >= 0 and var k ? probabilities[k] : 0)
        );
    }

    private Value[] Multinomial(string[] levels)
    {
        Value[] etas = [0, .. levels.Skip(1).Select(level => Add("eta_" + level, model.Tree.Operands[0]).Eta)];
        RequireCoefficients(predictors[^1].End);
        equations.Add($"ln(P(level)/P({levels[0]})) = eta_level");
        Value largest = etas.Aggregate((a, b) => Call("Max", a, b)).Named("largest");
        Value[] odds = [.. etas.Select((eta, k) => Call("Exp", eta - largest).Named("odds " + levels[k]))];
        Value total = Sum(odds).Named("total");
        return Array.ConvertAll(odds, each => each / total);
    }

    /// <summary>The thresholds stand in for the intercept. A difference is taken in the nearer tail.</summary>
    private Value[] Ordinal(string[] levels)
    {
        Predictor location = Add("eta", new("part", [.. model.Tree.Operands[0].Operands.Skip(1)]));
        RequireCoefficients(location.End + levels.Length - 1);
        if (model.NullDirections.Any(direction => direction.Skip(location.End).Any(entry => entry != 0)))
        {
            throw ExportException.Inexpressible(
                "A threshold of the ordinal model is aliased or infinite. Remove the term that the fit's warning "
                    + "names, or merge levels."
            );
        }

        LinkValues link = model.LinkOf(model.Parts[0].Link)!;
        double[] thresholds = [.. model.Values.Skip(location.End)];
        equations.AddRange(
            thresholds.Select(
                (at, k) => $"{link.Derivation.TypedName}(P(Y <= {levels[k]})) = {Printable.Number(at)} - eta"
            )
        );
        Value[] gaps = [.. thresholds.Select((at, k) => (at - location.Eta).Named("gap " + levels[k]))],
            below = [.. gaps.Select((gap, k) => link.Inverse(gap).Named("up to " + levels[k]))],
            above = [.. gaps.Select((gap, k) => link.Complement(gap).Named("above " + levels[k]))];
        return
        [
            below[0],
            .. Enumerable
                .Range(1, gaps.Length - 1)
                .Select(k => If(Less(below[k - 1], 0.5), below[k] - below[k - 1], above[k - 1] - above[k])),
            above[^1],
        ];
    }
}
