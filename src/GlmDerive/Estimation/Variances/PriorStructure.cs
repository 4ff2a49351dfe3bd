using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// What each coordinate is to a Laplace approximation: normal under some component, flat, or held, which leaves it to
/// the outer search.
/// </summary>
internal sealed class PriorStructure
{
    /// <summary>For each component, where its parameters start; then where they end.</summary>
    private readonly int[] firstParameters;

    /// <summary>For each coordinate, its component and its place among that one's columns.</summary>
    private readonly (int Component, int Place)[] roles;

    private const int Flat = -1,
        Fixed = -2;

    public PriorStructure(Parametrisation columns, VarianceComponent[] components, Predicate<int> isOuter)
    {
        (Columns, Components) = (columns, components);
        Elimination = LevelBlocks.Of(columns, leastLevels: 2)
            ?? new([.. columns.Columns.Select(_ => Elimination.InCore)], 0);
        Coordinates = Array.ConvertAll(components, component =>
            Array.ConvertAll(component.Columns, columns.CoordinateOf)
        );
        roles = new (int, int)[columns.Count];
        Array.Fill(roles, (Flat, 0));
        firstParameters = new int[components.Length + 1];
        for (int c = 0; c < components.Length; c++)
        {
            firstParameters[c + 1] = firstParameters[c] + components[c].Start.Length;
            foreach ((int place, int coordinate) in Coordinates[c].Index())
            {
                roles[coordinate] = (c, place);
            }
        }

        Outer =
        [
            .. Enumerable.Range(0, roles.Length).Where(i => roles[i].Component == Flat && isOuter(columns.Columns[i])),
        ];
        Array.ForEach(Outer, i => roles[i] = (Fixed, 0));
        FlatCount = roles.Count(role => role.Component == Flat);
        Identity = Array.ConvertAll(roles, role => role.Component == Flat ? 0.0 : 1);
    }

    public Parametrisation Columns { get; }

    public VarianceComponent[] Components { get; }

    /// <summary>Those of each component's columns.</summary>
    public int[][] Coordinates { get; }

    public Elimination Elimination { get; }

    public int[] Outer { get; }

    public int FlatCount { get; }

    /// <summary>The diagonal that is added to ΛᵀHΛ. It leaves a held coordinate out of the determinant.</summary>
    public double[] Identity { get; }

    public int ParameterCount => firstParameters[^1];

    public Range ParametersOf(int component) => firstParameters[component]..firstParameters[component + 1];

    public GaussianPrior At(double[] parameters)
    {
        Triangle[] factors =
        [
            .. Components.Select((component, c) => component.CovarianceRoot(parameters[ParametersOf(c)])),
        ];
        return new(this, Spread(factors, flat: 1), Spread(Array.ConvertAll(factors, Inverse), flat: 0));
    }

    /// <summary>Λ's derivative by one parameter of a component.</summary>
    public SparseRows Slope(double[] parameters, int component, int parameter)
    {
        var slopes = new Triangle?[Components.Length];
        slopes[component] = Components[component].Slope(parameters[ParametersOf(component)], parameter);
        return Spread(slopes, flat: 0);
    }

    private static Triangle Inverse(Triangle lower)
    {
        double[][] transposed = Substitution.InverseRoot(lower, default);
        return Triangle.Of(lower.Order, (i, j) => transposed[j][i]);
    }

    /// <summary>The block-diagonal matrix that has a component's triangle in each of its levels.</summary>
    private SparseRows Spread(Triangle?[] triangles, double flat) => SparseRows.Of(roles.Length, (i, row) =>
        {
            (int c, int place) = roles[i];
            if (c == Flat && flat != 0)
            {
                row.Add(i, flat);
            }
            else if (c >= 0 && triangles[c] is { } triangle)
            {
                int own = place % triangle.Order;
                for (int j = Components[c].IsDiagonal ? own : 0; j <= own; j++)
                {
                    row.Add(Coordinates[c][place - own + j], triangle[own, j]);
                }
            }
        });
}
