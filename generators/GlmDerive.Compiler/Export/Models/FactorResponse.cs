using GlmDerive.Designs.Trees;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>The probability of each level, under a saved multinomial or ordinal model.</summary>
/// <param name="model">The model.</param>
/// <param name="add">Makes the predictor that takes the next coefficients, from its name and its terms.</param>
internal sealed class FactorResponse(SavedModel model, Func<string, TermNode, Predictor> add)
{
    private readonly List<string> equations = [];

    public string[] Levels { get; } = model.Design["responseLevels"].Texts;

    /// <summary>How the predictors give the probabilities, once those have been asked for.</summary>
    public IEnumerable<string> Equations => equations;

    /// <summary>A level that had no rows has the probability 0.</summary>
    public Value[] Probabilities(bool isOrdinal)
    {
        double[] empty = model.Density["emptyLevels"].Numbers;
        string[] used = [.. Levels.Where((_, level) => !empty.Contains(level))];
        Value[] probabilities =
            Levels.Length == 0 ? throw model.Design["responseLevels"].Malformed()
            : isOrdinal ? Ordinal(used)
            : Multinomial(used);
        return Array.ConvertAll(Levels, level => Array.IndexOf(used, level) is >= 0 and var k ? probabilities[k] : 0);
    }

    private Value[] Multinomial(string[] levels)
    {
        Predictor[] predictors = [.. levels.Skip(1).Select(level => add("eta_" + level, model.Tree.Operands[0]))];
        model.RequireCoefficients(predictors[^1].End);
        Value[] etas = [0, .. predictors.Select(predictor => predictor.Eta)];
        equations.Add($"ln(P(level)/P({levels[0]})) = eta_level");
        Value largest = etas.Aggregate((a, b) => Call("Max", a, b)).Named("largest");
        Value[] odds = [.. etas.Select((eta, k) => Call("Exp", eta - largest).Named("odds " + levels[k]))];
        Value total = Sum(odds).Named("total");
        return Array.ConvertAll(odds, each => each / total);
    }

    /// <summary>The thresholds stand in for the intercept. A difference is taken in the nearer tail.</summary>
    private Value[] Ordinal(string[] levels)
    {
        Predictor location = add("eta", new("part", [.. model.Tree.Operands[0].Operands.Skip(1)]));
        model.RequireCoefficients(location.End + levels.Length - 1);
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
