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
        "Odds ratios, risk ratios, time ratios or relativities, with intervals."
    );
    private readonly Option<bool> terms = command.Flag(
        "--terms",
        "Tests the dropping of each term. F takes Pearson's dispersion, unlike R's drop1."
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
        "The deviance or the log-likelihood, and the coefficients, at each iteration."
    );

    /// <summary>An option that was given and that adds a table of its own; null if there is none.</summary>
    public string? FurtherTable(ParseResult arguments) =>
        Array
            .Find<Option>(
                [terms, estimate, variancePower, trace],
                option => arguments.GetResult(option) is { Implicit: false }
            )
            ?.Name;

    public AnalysisRequest Read(ParseResult arguments)
    {
        string[] expressions = arguments.GetValue(estimate) ?? [];

        // A level that nothing else would use asks for the coefficients' intervals.
        bool hasOnlyLevel =
            arguments.GetValue(level) is not null && expressions.Length == 0 && !arguments.GetValue(variancePower);
        bool wantsIntervals = arguments.GetValue(intervals) is not null || hasOnlyLevel;
        return new AnalysisRequest
        {
            Level = arguments.Level(level),
            Intervals = wantsIntervals ? arguments.Choice<IntervalMethod>(intervals) : null,
            Exponentiate = arguments.GetValue(exponentiate),
            TestTerms = arguments.GetValue(terms),
            Estimates = expressions,
            VariancePower = arguments.GetValue(variancePower),
            ShowTrace = arguments.GetValue(trace),
        };
    }
}
