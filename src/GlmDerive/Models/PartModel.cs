using GlmDerive.Designs;
using GlmDerive.Families.Densities;
using GlmDerive.Foundation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Models;

/// <summary>
/// A fitted model as K linear predictors that give each row a whole distribution. A GLM with a density is one too.
/// </summary>
/// <param name="Structure">How rows are read.</param>
/// <param name="Parts">The predictors. A GLM's estimated shape is one more than its structure has.</param>
/// <param name="Linear">Over all the parts' coefficients.</param>
/// <param name="Density">Null for a factor's model.</param>
internal sealed record PartModel(
    LikelihoodStructure Structure,
    StructurePart[] Parts,
    LinearEstimate Linear,
    RowDensity? Density
)
{
    /// <summary>Those of t where a GLM's dispersion is estimated.</summary>
    public double? TestDegreesOfFreedom { get; private init; }

    /// <summary>The GLM that this is, if it is one.</summary>
    public ModelContents? Glm { get; private init; }

    public LikelihoodChoice Choice => Structure.Choice;

    public DesignEncoding Encoding => Structure.Encoding;

    /// <summary>The density's symbols, with 1 for each that is free or varies by row, and for the weight.</summary>
    public double[] Constants => (Structure as DensityStructure)?.Constants ?? [];

    public static PartModel Of(LikelihoodContents model) =>
        new(model.Structure, model.Structure.Parts, model.Linear, (model.Structure as DensityStructure)?.Density);

    /// <summary>An estimated dispersion is taken as known.</summary>
    public static PartModel Of(ModelContents model)
    {
        RequireDistribution(model);
        var choice = new LikelihoodChoice
        {
            Family = model.Family.With(Array.ConvertAll(model.Symbols, symbol => Figure.Of(symbol.Value))),
            Link = model.Link,
            Weights = model.Weights,
            SymbolColumns = model
                .Symbols.Index()
                .Where(symbol => symbol.Item.Column is not null)
                .ToDictionary(symbol => model.Family.Symbols[symbol.Index].Name, symbol => symbol.Item.Column!),
        };
        var structure = new DensityStructure(choice, model.Encoding);
        var known = new PartModel(structure, structure.Parts, model.Linear, structure.Density)
        {
            Glm = model,
            TestDegreesOfFreedom = model.TestDegreesOfFreedom,
        };
        return Array.Find(model.Symbols, symbol => symbol.StandardError is not null) is { } shape
            ? known.WithShape(shape)
            : known;
    }

    /// <summary>The place of a part that a user names.</summary>
    /// <exception cref="GlmInputException">There is none.</exception>
    public int IndexOf(string part) =>
        Array.FindIndex(Parts, known => known.Name == SymbolName.AsDeclared(part, Choice.SymbolNames)) is >= 0 and var k
            ? k
            : throw new GlmInputException(
                "unknown-part",
                $"The model has no part '{part}'. For {Advice.Option("PredictOptions.Part", "--part")}, "
                    + $"choose from {string.Join(", ", Parts.Select(known => known.Name))}."
            );

    private static void RequireDistribution(ModelContents model)
    {
        string name = model.Family.Name;
        if (!model.Family.HasDensity)
        {
            throw new GlmInputException(
                "no-density",
                $"The {name} family gives only a variance function, so there is no distribution to draw from "
                    + "or to describe. Fit a family with a density, such as negative-binomial for counts, or "
                    + "compound-poisson-gamma for amounts that may be 0."
            );
        }

        if (model.Dispersion == 0)
        {
            throw new GlmInputException(
                "no-density",
                "The model fits its rows exactly, so its dispersion is 0 and there is nothing to draw or to "
                    + "describe. Its predictions are the responses."
            );
        }

        if (
            Array.FindIndex(model.Symbols, symbol => symbol is { Source: SymbolSource.Estimated, Value: double.NaN })
            is >= 0
                and var s
        )
        {
            throw model.Unestimated(s);
        }
    }

    /// <summary>Adds a constant predictor for the shape, so that its uncertainty reaches every prediction.</summary>
    private PartModel WithShape(ModelSymbol shape)
    {
        RowDensity density = RowDensity.Of(Choice.Family!, Choice.Link!, nuisanceIsFree: true);
        double eta = density.PredictorOf(1, shape.Value, Constants),
            slope = density.ValueOf(1, [0, eta], Constants).Slope;

        // A shape that is orthogonal to the coefficients has a column of the root to itself.
        double[][] root =
            Linear.ShapeRoot is { } joint ? [.. Linear.CovarianceRoot, Array.ConvertAll(joint, entry => entry / slope)]
            : Linear.CovarianceRoot is [[], ..] ? [.. Linear.CovarianceRoot, []]
            :
            [
                .. Linear.CovarianceRoot.Select(WithZero),
                [
                    .. new double[Linear.CovarianceRoot.FirstOrDefault()?.Length ?? 0],
                    shape.StandardError!.Value / slope,
                ],
            ];
        DensityPredictor predictor = density.Predictors[1];
        return this with
        {
            Parts =
            [
                .. Parts,
                new(predictor.Name, predictor.Link.Name, PredictorLayout.Constant(Linear.Values.Length))
                {
                    IsConstant = true,
                },
            ],
            Linear = new([.. Linear.Values, eta], root, Array.ConvertAll(Linear.NullDirections, WithZero), null)
            {
                Loadings = Linear.Loadings is var (starts, indices, values)
                    ? new([.. starts, starts[^1] + 1], [.. indices, root.Length - 1], [.. values, 1])
                    : null,
            },
            Density = density,
        };

        static double[] WithZero(double[] row) => [.. row, 0];
    }
}
