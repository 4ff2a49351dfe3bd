using GlmDerive.Designs.Trees;
using static GlmDerive.Compiler.Value;
using static GlmDerive.Foundation.ScoringTolerances;

namespace GlmDerive.Compiler;

/// <summary>All that scoring a row with a saved model takes, in no language.</summary>
internal sealed class ScoringProgram
{
    private const string Undetermined = "The prediction depends on a coefficient that is aliased or infinite.";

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
        List<string> written = [.. FormulaNames.Of(model.Design["formula"].Text, Definitions)];

        // A column that only a dot or an option brings is not found, and -1 as a uint puts it last.
        Inputs =
        [
            .. row
                .Inputs.OrderBy(input =>
                    (uint)written.FindIndex(name => name.Equals(input.Name, StringComparison.OrdinalIgnoreCase))
                )
                .ThenBy(input => (uint)order.IndexOf(input.Name)),
        ];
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
                "The linear predictor is infinite, or undefined."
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

    private Predictor Add(string name, TermNode part)
    {
        predictors.Add(new(name, part, predictors.Count == 0 ? 0 : predictors[^1].End, model, row));
        return predictors[^1];
    }

    private void RequireUnmoved(Predictor predictor, IEnumerable<double[]> directions) =>
        ofResponse.AddRange(predictor.StaysAlong(directions).Select(stays => new Requirement(stays, Undetermined)));

    private Value OfDensity()
    {
        for (int k = 0; k < model.Parts.Length; k++)
        {
            Add(k == 0 ? "eta" : "eta_" + model.Parts[k].Name, model.Tree.Operands[k]);
        }

        model.RequireCoefficients(predictors[^1].End);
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

    private (string[], Value[]) OfFactor(bool isOrdinal)
    {
        var response = new FactorResponse(model, Add);
        Value[] probabilities = response.Probabilities(isOrdinal);
        equations.AddRange(response.Equations);
        predictors.ForEach(predictor => RequireUnmoved(predictor, model.NullDirections));
        return (response.Levels, probabilities);
    }
}
