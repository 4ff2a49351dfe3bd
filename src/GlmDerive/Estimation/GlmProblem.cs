using GlmDerive.Designs;
using GlmDerive.Estimation.Degeneracy;
using GlmDerive.Estimation.Input;
using GlmDerive.Estimation.Likelihoods;
using GlmDerive.Estimation.Paths;
using GlmDerive.Estimation.Variances;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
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
            new DesignRequest(SymbolPlan.ExtraColumns(family, options.Weights, options.SymbolColumns), options.Grouping)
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
        RefuseTooLarge();
        RefuseWrongStart();
        if (VarianceMethod is not (null or Variances.VarianceMethod.Smoothing) && !family.HasDensity)
        {
            throw new GlmInputException(
                "no-density",
                $"Random effects need a likelihood, and the {family.Name} family is given by its variance alone. "
                    + "Choose one with a density, such as negative-binomial for counts, or "
                    + "compound-poisson-gamma for amounts that may be 0."
            );
        }

        VarianceChecks.RefuseUnidentified(Observations.Layout, RowCount, plan.EstimatesDispersion);
        penalty = options.Firth ? Firth() : null;
    }

    public Link Link { get; }

    public GlmWarning? LinkWarning { get; }

    public override GlmObservations Observations
    {
        get => field.Parallelism == Parallelism ? field : field with { Parallelism = Parallelism };
    }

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
        if (Options.Penalty is not null || VarianceMethod is not null)
        {
            Optimum penalised = Options.Penalty is null
                ? WithVariances(Observations, Columns, observer, forCovariance: true)
                : AlongPath();
            return (penalised, NullModel.Fit(this, penalised.GlmRows));
        }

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
        : optimum.Variances is { Method: not Variances.VarianceMethod.Smoothing } mixed ? mixed.Dispersion
        : RowCount - optimum.EffectiveRank is > 0 and var left ? optimum.At.Totals.Pearson / left
        : double.NaN;

    public override Optimum Refit(Observations rows, Parametrisation columns, Optimum near, double[]? guess)
    {
        // An optimum on a boundary is approached from well inside, so one that is there is no help.
        guess = near.IsOnBoundary ? null : guess;
        var own = (GlmObservations)rows;
        return VarianceMethod is not null ? WithVariances(own, columns, null, forCovariance: false)
            : near.Shape is { } shape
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

    private Optimum Plain(GlmObservations rows, Parametrisation columns) =>
        rows.Plan.EstimatesShape
            ? new ShapeSearch(rows, Unpenalised(columns), SearchSettings.WithoutCovariance).Run()
            : new CoefficientSearch(
                new SearchSpace(rows, Statistics, Unpenalised(columns)),
                SearchSettings.WithoutCovariance
            ).Run();

    private Optimum WithVariances(
        GlmObservations rows,
        Parametrisation columns,
        Action<Point, double?>? observer,
        bool forCovariance
    )
    {
        const double FurthestShape = 8;
        Optimum plain = Plain(rows, columns);
        var likelihood = new GlmConditionalLikelihood(plain.GlmRows, Statistics, HasLikelihood)
        {
            NuisanceStart =
                plain.Shape is { } shape ? Math.Clamp(shape.Position, -FurthestShape, FurthestShape)
                : rows.Plan.EstimatesDispersion ? Math.Log(plain.At.Totals.Pearson / RowCount)
                : null,
        };
        return new VarianceSearch(likelihood, columns, plain, VarianceMethod!.Value)
        {
            Observer = observer,
            ForCovariance = forCovariance,
        }.Run();
    }

    /// <summary>
    /// Deviances at different shapes cannot be compared, so a shape makes it a likelihood fit, with a constant part.
    /// </summary>
    private Optimum AlongPath()
    {
        if (!Observations.Plan.EstimatesShape)
        {
            return new PathSearch(Columns, Plain(Observations, Columns), Options).Run();
        }

        var joint = new LikelihoodProblem(
            Observations.Design.Formula,
            Source,
            new LikelihoodChoice { Family = Observations.Family },
            Options
        );
        (Optimum found, var structure) = (joint.Fit(null).Optimum, (DensityStructure)joint.Observations.Structure);
        double shape = structure.Density.ValueOf(1, [0, found.Coefficients[^1]], structure.Constants).Value;
        GlmObservations rows = Observations.WithNuisance(shape);
        double[] position = Columns.PositionOf(found.Coefficients[..^1]);
        return new(
            rows,
            new Objective(rows, Statistics.Scale).Evaluate(
                Columns,
                position,
                new Evaluation(Curvature.None, WithDeviance: true)
            ),
            position,
            Columns.Without(found.Aliased)
        )
        {
            Aliased = found.Aliased,
            Iterations = found.Iterations,
            Path = found.Path! with { EffectiveRank = found.Path.EffectiveRank - 1 },
        };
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
