using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary>The options of <c>fit</c> that add to its result. Making one adds them to the command.</summary>
internal sealed class AnalysisOptions(ToolCommand command)
{
    private readonly Option<string> intervals = command
        .Section("Analysis:")
        .Choice("--intervals", "Confidence intervals for the coefficients.", "wald", "profile");
    private readonly Option<string> level = command.Value("--level", "0.95", "The confidence level of every interval.");
    private readonly Option<bool> exponentiate = command.Flag(
        "--exponentiate",
        "Odds ratios, risk ratios or relativities, with intervals."
    );
    private readonly Option<bool> terms = command.Flag(
        "--terms",
        "Tests the dropping of each term, as R's drop1 does."
    );
    private readonly Option<string[]> estimate = command.Repeated(
        "--estimate",
        "EXPR",
        "Estimates an expression in the coefficients by the delta method. May be repeated."
    );
    private readonly Option<bool> variancePower = command.Flag(
        "--variance-power",
        "Estimates p in V = μ^p from the residuals, to help choose a family."
    );
    private readonly Option<bool> trace = command.Flag(
        "--trace",
        "The deviance and the coefficients at each iteration."
    );

    public bool Traces(ParseResult arguments) => arguments.GetValue(trace);

    public double Level(ParseResult arguments) => arguments.Level(level);

    /// <summary>An option that was given and that adds a table of its own; null if there is none.</summary>
    public string? FurtherTable(ParseResult arguments) =>
        Array
            .Find<Option>(
                [terms, estimate, variancePower, trace],
                option => arguments.GetResult(option) is { Implicit: false }
            )
            ?.Name;

    public FitAnalysis Run(GlmFit fit, double confidence, ParseResult arguments)
    {
        IntervalMethod method = arguments.Choice<IntervalMethod>(intervals);

        // First, so that a misspelt name is refused before a long profile.
        IntervalEstimate[] estimates = Array.ConvertAll(
            arguments.GetValue(estimate) ?? [],
            expression => fit.Estimate(expression, confidence)
        );
        bool onlyLevel =
            arguments.GetValue(level) is not null && estimates.Length == 0 && !arguments.GetValue(variancePower);
        return new FitAnalysis(fit)
        {
            Level = confidence,
            Method = method,
            Estimates = estimates,
            VariancePower = arguments.GetValue(variancePower) ? fit.EstimateVariancePower(confidence) : null,
            Intervals =
                arguments.GetValue(intervals) is not null || arguments.GetValue(exponentiate) || onlyLevel
                    ? fit.Intervals(method, confidence)
                    : null,
            Exponentiates = arguments.GetValue(exponentiate),
            Terms = arguments.GetValue(terms) ? fit.TestTerms() : null,
            ShowsTrace = Traces(arguments),
        };
    }
}
