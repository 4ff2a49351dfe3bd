using GlmDerive.Designs;
using GlmDerive.Estimation.Input;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation;

/// <summary>A family under a link, with its data.</summary>
internal sealed class GlmProblem : Problem
{
    private readonly Penalty? penalty;

    public GlmProblem(string formula, IRowSource data, Family family, FitOptions options)
        : base(data, options)
    {
        if (options.TruncateBelow is not null || options.TruncateAbove is not null)
        {
            throw new GlmInputException(
                "invalid-option",
                "Truncated rows need a likelihood fit. Call Glm.FitLikelihood in place of Glm.Fit."
            );
        }

        Link = options.Link ?? family.DefaultLink;
        RowModel model = family.Bind(Link);
        Design design = Learn(
            formula,
            new DesignRequest(SymbolPlan.ExtraColumns(family, options.Weights, options.SymbolColumns), options.Cluster)
        );
        var plan = new SymbolPlan(family, model, design, options.Weights, options.SymbolColumns);
        if (
            design.HasFailures
            && plan.Total == RowWeighting.None
            && model.Support(plan.Constants) is not { Lower: 0, Upper: 1 }
        )
        {
            throw new GlmInputException(
                "invalid-response",
                $"cbind(successes, failures) is a proportion, which the {family.Name} family does not "
                    + "describe. Use a family such as binomial."
            );
        }

        var rows = new GlmObservations(design, family, model, plan, Parallelism);
        Observations = rows with { Transform = ResponseSymmetry.Find(rows) };
        Statistics = InitialStatistics.Of(Observations, checksInput: true) is { Count: > 0 } statistics
            ? statistics
            : throw NoRows(design);
        LinkWarning = LinkReach.Check(Observations, Statistics, Link);
        Columns = Parametrisation.Full(Observations.Layout, Statistics.TypicalEntries);
        RefuseWrongStart();
        penalty = options.Firth ? Firth() : null;
    }

    public Link Link { get; }

    public GlmWarning? LinkWarning { get; }

    public override GlmObservations Observations { get; }

    public InitialStatistics Statistics { get; }

    public override Parametrisation Columns { get; }

    public override string[] Names => Observations.Design.Layout.ColumnNames;

    public override long RowCount => Statistics.Count;

    public override IEnumerable<ModelTerm> DroppableTerms => TermsOf(Columns.First.Layout);

    public bool HasLikelihood => Observations.Family.HasDensity && Statistics.Check!.FractionalCount == 0;

    /// <summary>
    /// The fit that the user asked for, by the user's solver, and that of the intercept and the offset alone.
    /// </summary>
    /// <param name="observer">
    /// Hears of each iteration's point, with the log-likelihood if a shape is being estimated.
    /// </param>
    public (Optimum Optimum, NullModel? Null) Fit(Action<Point, double?>? observer)
    {
        double[]? start = Options.Start?.ToArray();
        if (Observations.Plan.EstimatesShape)
        {
            Optimum withShape = new ShapeSearch(Observations, Columns, Settings)
            {
                RequiredStart = start,
                Observer = at => observer?.Invoke(at.At, at.Shape!.LogLikelihood),
            }.Run();
            return (withShape, NullModel.Fit(this, withShape.GlmRows));
        }

        NullModel? average = NullModel.OfAverageRow(this),
            nullFit = average ?? NullModel.Fit(this, Observations);
        SearchSettings observed = Settings with
        {
            Observer = observer is null ? null : at => observer(at, null),
            KeepsDeviance = Options.Trace,
        };
        Optimum optimum = new CoefficientSearch(new SearchSpace(Observations, Statistics, Columns), observed, penalty)
        {
            RequiredStart = start,
            NullFit = nullFit,
        }.Run();
        return (
            optimum,
            average is null ? nullFit : average.WithDevianceFrom(optimum) ?? NullModel.Fit(this, Observations)
        );
    }

    /// <summary>φ: its fixed value, or Pearson's estimate, which is NaN with no degree of freedom left.</summary>
    public double DispersionAt(Optimum optimum) =>
        !Observations.Plan.EstimatesDispersion ? Observations.Plan.FixedDispersion
        : RowCount - optimum.Estimable.Count is > 0 and var left ? optimum.At.Totals.Pearson / left
        : double.NaN;

    public override Optimum Refit(Observations rows, Parametrisation columns, Optimum near, double[]? guess)
    {
        // An optimum on a boundary is approached from well inside, so one that is there is no help.
        guess = near.IsOnBoundary ? null : guess;
        var own = (GlmObservations)rows;
        return near.Shape is { } shape
            ? new ShapeSearch(own, columns, SearchSettings.Default) { Guess = (guess, shape.Position) }.Run()
            : new CoefficientSearch(
                new SearchSpace(own, rows.Separated is null ? Statistics : InitialStatistics.Of(own), columns),
                SearchSettings.WithoutCovariance,
                penalty
            )
            {
                Guess = guess,
            }.Run();
    }

    private JeffreysPenalty Firth()
    {
        SymbolPlan plan = Observations.Plan;
        if (!plan.EstimatesDispersion && !plan.EstimatesShape)
        {
            return new JeffreysPenalty(Observations, Columns);
        }

        string advice =
            plan.Nuisance == RowWeighting.None
                ? "Use a family with a density"
                : $"Fix it with {SymbolPlan.HowToSet(Observations.Family.Symbols[plan.Nuisance].Name)}";
        throw new GlmInputException(
            "invalid-option",
            $"Firth's method is for a fixed dispersion, and the {Observations.Family.Name} family's "
                + $"{(plan.EstimatesShape ? "shape" : "dispersion")} is estimated. "
                + $"{advice}, or leave out {Advice.Option("FitOptions.Firth", "--firth")}."
        );
    }
}
