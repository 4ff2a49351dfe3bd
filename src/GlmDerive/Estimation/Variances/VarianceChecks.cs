using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Tables;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// Refuses the models with smooths or random effects that have no estimate, and the options that they lack.
/// </summary>
internal static class VarianceChecks
{
    /// <summary>Each takes a fit of its own for the Hessian.</summary>
    private const int MostOuter = 2000;

    private static string Reml => Advice.Option("FitOptions.Reml", "--reml");

    /// <summary>Null for a model that has neither.</summary>
    public static VarianceMethod? MethodOf(DesignEncoding encoding, FitOptions options)
    {
        if (!encoding.HasVariances)
        {
            return options.Reml
                ? throw new GlmInputException(
                    "invalid-option",
                    $"{Reml} is for a model with random effects, such as (1 | g). Leave it out."
                )
                : null;
        }

        string? option =
            options.Penalty is not null ? Advice.Option("FitOptions.Penalty", "--penalty")
            : options.Firth ? Advice.Option("FitOptions.Firth", "--firth")
            : options.Cluster is not null ? Advice.Option("FitOptions.Cluster", "--cluster")
            : options.Covariance != CovarianceKind.Expected ? Advice.Option("FitOptions.Covariance", "--covariance")
            : options.Dispersion is not null ? Advice.Option("FitOptions.Dispersion", "--dispersion")
            : options.Start is not null ? Failure.StartOption
            : options.Solver != Solver.Auto ? Advice.Option("FitOptions.Solver", "--solver")
            : null;
        return option is not null
                ? throw new GlmInputException(
                    "invalid-option",
                    "Smooths and random effects are fitted by a Laplace approximation, which has its own "
                        + "penalty, search, "
                        + $"dispersion and covariance. Leave out {option}; or use ns(x, df = 4) for a smooth, "
                        + "and a plain factor for a group."
                )
            : encoding.Has(TermRole.Smooth) ? VarianceMethod.Smoothing
            : options.Reml ? VarianceMethod.Restricted
            : VarianceMethod.MaximumLikelihood;
    }

    /// <param name="layout">The model.</param>
    /// <param name="rows">Those that take part.</param>
    /// <param name="hasFreeSpread">The likelihood estimates the spread of a single row.</param>
    public static void RefuseUnidentified(ModelLayout layout, long rows, bool hasFreeSpread)
    {
        if (!layout.Has(TermRole.Random))
        {
            return;
        }

        foreach (GroupComponent component in VarianceComponent.Of(layout).OfType<GroupComponent>())
        {
            (string name, int levels) = (CellText.Printable(component.Group.Label), component.Group.Levels.Length);
            string? fault =
                levels < 2
                    ? $"{name} has only one level, and the variance of a random effect needs several. Leave "
                        + $"that term out."
                : hasFreeSpread && component.Predictor == 0 && component.Columns.Length >= rows
                    ? $"{name} has {Figures.Count(component.Columns.Length, "random effect")} for "
                        + $"{Figures.Count(rows, "row")}, so their "
                        + "variance cannot be told from that of the rows themselves. Group the rows by a "
                        + "column whose values repeat, or leave that term out."
                : null;
            if (fault is not null)
            {
                throw new GlmInputException("unidentified-variance", fault, component.Group.Label);
            }
        }
    }

    public static void RefuseManyOuter(int count)
    {
        if (count > MostOuter)
        {
            throw new GlmInputException(
                "too-large",
                $"Beside random effects, maximum likelihood takes up to {Figures.Count(MostOuter)} fixed "
                    + $"coefficients, and the model "
                    + $"has {Figures.Count(count)}. Use {Reml}, or make the large factor a random effect too."
            );
        }
    }
}
