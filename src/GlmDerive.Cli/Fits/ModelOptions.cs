using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli.Fits;

/// <summary>
/// The options of <c>fit</c> that say which model to fit, and how. Making one adds them to the command.
/// </summary>
internal sealed class ModelOptions(ToolCommand command)
{
    private readonly Option<string> formula = command
        .Section("The model:")
        .Value(
            "--formula",
            "FORMULA",
            "The model in R's notation, in quotes: \"claims ~ age + region + offset(log(exposure))\". "
                + "Further parts follow semicolons, as in \"y ~ x; zi "
                + "~ w\", and a censored response is Surv(time, event). s(x) is a smooth, (1 | g) a random effect, and "
                + "y ~ x | g absorbs a factor.",
            required: true
        );
    private readonly Option<string> family = command.Value(
        "--family",
        "FAMILY",
        "A built-in family or distribution, such as normal, binomial, poisson or student-t; multinomial or "
            + "ordinal, for a factor; or a .family file.",
        required: true
    );
    private readonly Option<string> link = command.Value(
        "--link",
        "LINK",
        "A built-in link, a .link file, or a link around the parameter, such as \"log(scale)\". Default: the family's."
    );
    private readonly Option<string> weights = command.Value(
        "--weights",
        "COLUMN",
        "Prior weights. For a binomial proportion, the numbers of trials. May be an expression, such as 1/dist^2."
    );
    private readonly Option<string[]> define = command.Repeated(
        "--define",
        "NAME=EXPR",
        "A computed column, such as \"bmi=weight/height^2\". It is saved with the model. May be repeated."
    );
    private readonly Option<string> subset = command.Value(
        "--subset",
        "CONDITION",
        "Fits as if the file held only the rows where this is true, such as \"age >= 18\"."
    );
    private readonly Option<string[]> set = command.Repeated(
        "--set",
        "NAME=VALUE",
        "Fixes a parameter, or a nuisance or known symbol, to a number or a column. May be repeated."
    );
    private readonly Option<string> truncateBelow = command.Value(
        "--truncate-below",
        "L",
        "Rows are seen only if Y > L, as losses are above a deductible. A number or a column."
    );
    private readonly Option<string> truncateAbove = command.Value(
        "--truncate-above",
        "U",
        "Rows are seen only if Y ≤ U. A number or a column."
    );
    private readonly Option<string> covariance = command.Choice(
        "--covariance",
        "How standard errors are found; the hc forms are robust. Default: expected, or observed for a likelihood fit.",
        "expected",
        "observed",
        "hc0",
        "hc1",
        "hc2",
        "hc3"
    );
    private readonly Option<string> cluster = command.Value(
        "--cluster",
        "COLUMN",
        "Robust standard errors for rows that come in groups; two columns, as in firm,year, for two-way clusters."
    );
    private readonly Option<string> dispersion = command.Choice(
        "--dispersion",
        "How a free dispersion is estimated; ml is maximum likelihood, with z tests. Default: pearson.",
        "pearson",
        "ml"
    );
    private readonly Option<bool> firth = command.Flag(
        "--firth",
        "Firth's penalised likelihood, which is finite under separation."
    );
    private readonly Option<bool> reml = command.Flag("--reml", "Estimates the variances of random effects by REML.");
    private readonly Option<string> solver = command
        .Section("The solver, which seldom needs help:")
        .Choice(
            "--solver",
            "How to step towards the optimum. Default: auto.",
            "auto",
            "irls",
            "fisher",
            "newton",
            "gradient"
        );
    private readonly Option<string> start = command.Value("--start", "B0,B1,...", "The coefficients to start from.");
    private readonly Option<string> tolerance = command.Value(
        "--tolerance",
        "X",
        "Stop when a step is shorter than this many standard errors."
    );
    private readonly Option<string> maxIterations = command.Value("--max-iterations", "N", "The most steps to take.");

    public string Formula(ParseResult arguments) => arguments.GetRequiredValue(formula);

    /// <summary>What may be the paths of declarations.</summary>
    public string?[] Files(ParseResult arguments) => [arguments.GetValue(family), arguments.GetValue(link)];

    public (ResponseModel Model, FitOptions Options) Read(ParseResult arguments, Terminal terminal)
    {
        var options = new FitOptions
        {
            Weights = arguments.GetValue(weights),
            Definitions = arguments.GetValue(define),
            Subset = arguments.GetValue(subset),
            TruncateBelow = End(arguments.GetValue(truncateBelow)),
            TruncateAbove = End(arguments.GetValue(truncateAbove)),
            Covariance = arguments.Choice<CovarianceKind>(covariance),
            Cluster = arguments.GetValue(cluster),
            Dispersion = arguments.GetValue(dispersion) switch
            {
                null => null,
                "ml" => DispersionMethod.MaximumLikelihood,
                _ => DispersionMethod.Pearson,
            },
            Firth = arguments.GetValue(firth),
            Reml = arguments.GetValue(reml),
            Solver = arguments.Choice<Solver>(solver),
            Start = arguments.Numbers(start),
            Tolerance = arguments.Number(tolerance),
            MaxIterations = arguments.WholeNumber(maxIterations, least: 1),
            Progress = terminal.Progress,
            CancellationToken = terminal.Cancellation,
        };
        string familyName = arguments.GetRequiredValue(family);
        if (familyName.EndsWith(')'))
        {
            throw new GlmInputException(
                "usage",
                $"--family takes a name alone, not '{familyName}'. Give a link with --link, as in --link "
                    + "log, and a symbol's value with --set, as in --set k=2."
            );
        }

        var chosen = ResponseModel.Load(familyName, terminal);
        Dictionary<string, string> columns = [];
        foreach ((string name, string value) in Settings(arguments, chosen))
        {
            if (OptionValues.TryNumber(value, out double number))
            {
                chosen = chosen.Fix(name, number);
            }
            else
            {
                columns[name] = value;
            }
        }

        return (
            chosen,
            options with
            {
                Link = arguments.GetValue(link) is { } named ? Resolver.Link(named, terminal) : null,
                SymbolColumns = columns.Count == 0 ? null : columns,
            }
        );
    }

    /// <summary>A number may be typed with a true minus, as in every other option.</summary>
    private static string? End(string? text) =>
        text is not null && OptionValues.TryNumber(text, out _) ? text.Trim().Replace('−', '-') : text;

    private Dictionary<string, string> Settings(ParseResult arguments, ResponseModel model)
    {
        Dictionary<string, string> settings = [];
        foreach (string setting in arguments.GetValue(set) ?? [])
        {
            if (
                setting.Split('=', 2, StringSplitOptions.TrimEntries)
                is not [{ Length: > 0 } name, { Length: > 0 } value]
            )
            {
                throw new GlmInputException(
                    "usage",
                    $"--set takes NAME=NUMBER or NAME=COLUMN, such as k=2, not '{setting}'."
                );
            }

            if (!settings.TryAdd(model.AsDeclared(name), value))
            {
                throw new GlmInputException("usage", $"--set gives '{name}' twice. Leave one out.");
            }
        }

        return settings;
    }
}
