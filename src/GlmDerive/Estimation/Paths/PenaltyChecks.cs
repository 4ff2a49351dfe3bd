using GlmDerive.Formulas;
using GlmDerive.Foundation;
using GlmDerive.Passes.Rows;
using GlmDerive.Tables;

namespace GlmDerive.Estimation.Paths;

/// <summary>Reads a penalty's options against a model, and refuses those that do not go together.</summary>
internal static class PenaltyChecks
{
    private const int TermsListed = 12;

    private static string Penalty => Advice.Option("FitOptions.Penalty", "--penalty");

    private static string Lambda => Advice.Option("PenaltyOptions.Lambda", "--lambda");

    /// <summary>The refusal of what needs standard errors or a likelihood's maximum.</summary>
    public static GlmInputException Invalid(string what) =>
        new(
            "invalid-option",
            $"A penalty shrinks and selects the coefficients, so {what} would not hold. Leave that out, or fit the "
                + $"chosen terms to other rows without {Penalty}."
        );

    public static void RefuseConflicts(FitOptions options)
    {
        if (options.Penalty is not { } penalty)
        {
            return;
        }

        if (
            options.Covariance != CovarianceKind.Expected
            || (options.Cluster is not null && penalty.Lambda is not null)
        )
        {
            throw Invalid("robust or any other standard errors");
        }

        string folds = Advice.Option("PenaltyOptions.Folds", "--folds"),
            lambdas = Advice.Option("PenaltyOptions.Lambdas", "--lambdas");
        string? unused =
            options.Firth ? Advice.Option("FitOptions.Firth", "--firth")
            : options.Start is not null ? Failure.StartOption
            : options.Solver != Solver.Auto ? Advice.Option("FitOptions.Solver", "--solver")
            : options.Dispersion == DispersionMethod.MaximumLikelihood
                ? Advice.Option("FitOptions.Dispersion", "--dispersion")
            : null;
        string? fault = penalty switch
        {
            _ when unused is not null =>
                $"A penalised fit has its own search along a path. Leave out {unused}, or {Penalty}.",
            { Alpha: not (>= 0 and <= 1) } => "α must lie between 0, a ridge, and 1, a lasso.",
            { Lambda: not (null or (>= 0 and < double.PositiveInfinity)) } => $"{Lambda} cannot be negative.",
            { Lambdas: { } path } when path.Count == 0 || !path.All(value => value >= 0 && double.IsFinite(value)) =>
                $"{lambdas} takes one or more numbers, none negative.",
            { Lambda: not null }
                when penalty.Lambdas is not null || penalty.Folds is not null || penalty.FoldColumn is not null =>
                $"{lambdas} and {folds} are for cross-validation, but {Lambda} is given. Leave out one or the other.",
            { FoldColumn: not null } when options.Cluster is not null || penalty.Folds is not null =>
                "The column of folds decides them already. Leave out the clusters and the number of folds.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new GlmInputException("invalid-option", fault);
        }
    }

    /// <summary>
    /// The model's columns of every term that is not left free. A further part's term is named as zi~x.
    /// </summary>
    public static HashSet<int> PenalisedColumns(Observations rows, PenaltyOptions options)
    {
        static string Key(string name) =>
            string.Concat(name.Where(character => !char.IsWhiteSpace(character) && character != '`'));
        if (rows.Layout.Has(TermRole.Absorbed))
        {
            throw new GlmInputException(
                "invalid-option",
                $"Absorbed factors cannot stand beside {Penalty}. Write them as terms, and leave them free with "
                    + $"{Advice.Option("PenaltyOptions.Unpenalised", "--unpenalised")}."
            );
        }

        (string Name, IEnumerable<int> Columns)[] terms =
        [
            .. rows.Layout.Predictors.SelectMany(
                predictor => predictor.Design.Terms,
                (predictor, term) =>
                    (
                        predictor.Part > 0 ? $"{rows.Design.Parts[predictor.Part].Name}~{term.Name}" : term.Name,
                        term.Columns.Select(column => predictor.FirstColumn + column)
                    )
            ),
        ];
        HashSet<string> free = [.. options.Unpenalised?.Select(Key) ?? []];
        if (
            options.Unpenalised?.FirstOrDefault(name => !Array.Exists(terms, term => Key(term.Name) == Key(name))) is
            { } unknown
        )
        {
            throw new GlmInputException(
                "unknown-term",
                $"The formula has no term {CellText.Quote(unknown)} to leave unpenalised. Its terms are "
                    + $"{CellText.List([.. terms.Select(term => term.Name).Distinct()], TermsListed)}."
            );
        }

        HashSet<int> penalised =
        [
            .. terms.Where(term => !free.Contains(Key(term.Name))).SelectMany(term => term.Columns),
        ];
        return penalised.Count > 0
            ? penalised
            : throw new GlmInputException(
                "invalid-option",
                $"The model has no coefficient to penalise. Add terms, or leave out {Penalty}."
            );
    }
}
