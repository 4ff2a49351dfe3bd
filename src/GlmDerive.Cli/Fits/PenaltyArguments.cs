using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Formulas;

namespace GlmDerive.Cli.Fits;

/// <summary>The options of <c>fit</c> for an elastic net. Making one adds them to the command.</summary>
internal sealed class PenaltyArguments(ToolCommand command)
{
    private readonly Option<string> penalty = command
        .Section("Penalties:")
        .Choice(
            "--penalty",
            "Shrinks the coefficients, with λ chosen by cross-validation. A lasso sets some to 0.",
            "ridge",
            "lasso",
            "elastic-net"
        );
    private readonly Option<string> alpha = command.Value(
        "--alpha",
        "A",
        "For elastic-net: from 0, a ridge, to 1, a lasso. Default: 0.5."
    );
    private readonly Option<string> lambda = command.Value(
        "--lambda",
        "X|min|1se",
        "A number, or the rule of cross-validation. Default: min."
    );
    private readonly Option<string> lambdas = command.Value("--lambdas", "A,B,...", "The path. Default: 100 values.");
    private readonly Option<string> folds = command.Value(
        "--folds",
        "K|COLUMN",
        "The folds, drawn by --seed and with whole clusters under --cluster. Default: 10."
    );
    private readonly Option<string> unpenalised = Spelt(
        command.Value("--unpenalised", "TERM,...", "Terms that are left free."),
        "--unpenalized"
    );
    private readonly Option<bool> raw = Spelt(
        command.Flag("--no-standardise", "Penalises the coefficients on the data's own scale."),
        "--no-standardize"
    );

    public PenaltyOptions? Read(ParseResult arguments, int seed)
    {
        string? kind = arguments.GetValue(penalty),
            rule = arguments.GetValue(lambda),
            foldText = arguments.GetValue(folds);
        Option[] dependents =
            kind is null ? [alpha, lambda, lambdas, folds, unpenalised, raw]
            : kind == "elastic-net" ? []
            : [alpha];
        if (Array.Find(dependents, option => arguments.GetResult(option) is { Implicit: false }) is { } stray)
        {
            throw new GlmInputException(
                "usage",
                $"{stray.Name} needs --penalty {(stray == alpha ? "elastic-net" : "ridge, lasso or elastic-net")}."
            );
        }

        bool countsFolds = foldText is not null && OptionValues.TryNumber(foldText, out _);
        return kind is null
            ? null
            : new PenaltyOptions(
                kind == "ridge" ? 0
                : kind == "lasso" ? 1
                : arguments.Number(alpha) ?? new PenaltyOptions().Alpha
            )
            {
                Lambda =
                    rule is null or "min" or "1se" ? null
                    : OptionValues.TryNumber(rule, out double given) ? given
                    : throw new GlmInputException(
                        "usage",
                        $"--lambda takes a number, min or 1se, not '{rule}'. For a path use --lambdas."
                    ),
                Rule = rule == "1se" ? LambdaRule.OneStandardError : LambdaRule.Minimum,
                Lambdas = arguments.Numbers(lambdas),
                Folds = countsFolds ? arguments.WholeNumber(folds, least: 2) : null,
                FoldColumn = countsFolds ? null : foldText,
                Seed = seed,
                Unpenalised = arguments.GetValue(unpenalised) is { } terms ? CommaList.Split(terms) : null,
                Standardise = !arguments.GetValue(raw),
            };
    }

    private static T Spelt<T>(T option, string american)
        where T : Option
    {
        option.Aliases.Add(american);
        return option;
    }
}
