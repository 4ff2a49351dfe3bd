using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a function that makes a family for R's <c>glm</c>.</summary>
internal sealed class RFamily(ExportedFamily family)
    : FamilyScript(
        family,
        "if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA links written lower upper "
            + "quiet valid"
    )
{
    private const string Root = """
        # Where a rising function takes each value, by bisection on a map from the line onto (lower, upper).
        find_root <- function(equation, value, lower, upper, ...) {
            at <- function(t) {
                if (is.finite(lower[1]) && is.finite(upper[1])) lower + (upper - lower) * stats::plogis(t)
                else if (is.finite(lower[1])) lower + exp(t)
                else if (is.finite(upper[1])) upper - exp(-t)
                else sinh(t)
            }
            t <- rep(0.3, length(value))  # Off the centre, where a formula may be 0/0.
            low <- t - Inf
            high <- t + Inf
            for (step in 1:64) {
                reached <- equation(at(t), ...)
                above <- ifelse(is.na(reached), t > 0, reached > value)
                high <- ifelse(above, t, high)
                low <- ifelse(above, low, t)
                t <- ifelse(is.finite(high - low), (low + high) / 2, t + ifelse(above, -1, 1) * (1 + abs(t)))
            }
            ifelse(is.finite(high - low), at(t), NaN)
        }
        """;

    protected override (string NaN, string Infinity) NonFinite => ("NA_real_", "Inf");

    public string File()
    {
        string links = string.Join(
            ",\n",
            Family.Links.Select(link =>
                $"{Quoted(link.Name)} = list({Function(link.Predictor)}, {Function(link.Inverse)}, "
                + $"{Function(link.Slope)})"
            )
        );
        string aic = Family.LogLikelihood is not { } rows
            ? "NA_real_"
            : $"-2 * sum({Function(rows)}(y, mu, wt, dev / sum(wt > 0))[wt > 0])"
                + (Family.Dispersion.Constant is double.NaN ? " + 2" : "");
        string rest = $$"""
            lower <- {{Scalar("least mean", Family.Lower)}}
            upper <- {{Scalar("greatest mean", Family.Upper)}}
            links <- list(
            {{Indent(links)}}
            )

            # Both branches of a choice are computed, and the one that is not taken may be NaN.
            quiet <- function(f) function(x) rep_len(suppressWarnings(f(x)), length(x))
            written <- substitute(link)
            if (is.name(written) && deparse(written) %in% names(links)) link <- deparse(written)
            if (is.character(link) && link %in% names(links)) {
                link <- c(stats::setNames(lapply(links[[link]], quiet), c("linkfun", "linkinv", "mu.eta")), name = link)
            } else if (is.character(link)) {
                link <- stats::make.link(link)
            }

            structure(class = "family", list(
                family = {{Quoted(Family.Name)}},
                link = link$name,
                linkfun = link$linkfun,
                linkinv = link$linkinv,
                mu.eta = link$mu.eta,
                variance = quiet({{Function(Family.Variance)}}),
                dev.resids = function(y, mu, wt) wt * suppressWarnings({{Function(Family.Deviance)}}(y, mu)),
                aic = function(y, n, mu, wt, dev) suppressWarnings({{aic}}),
                dispersion = {{Scalar("fixed dispersion", Family.Dispersion)}},
                validmu = function(mu) all(is.finite(mu) & mu >= lower & mu <= upper),
                valideta = function(eta) all(is.finite(eta)),
                initialize = expression({
                    if (!is.numeric(y) || NCOL(y) != 1) stop("The response must be one column of numbers.")
                    n <- rep.int(1, nobs)
                    centre <- stats::weighted.mean(y, weights)
                    mustart <- (y + centre) / 2

                    # glm.fit cannot shorten a first step that leaves the mean's range, unless it has a start.
                    if (exists("intercept", inherits = FALSE) && intercept && is.null(start) && all(x[, 1] == 1)) {
                        eta <- family$linkfun(mustart)
                        slope <- family$mu.eta(eta)
                        first <- stats::lm.wfit(x, eta + (y - mustart) / slope,
                            weights * slope^2 / family$variance(mustart), offset = offset)
                        if (!family$validmu(family$linkinv(first$fitted.values))) {
                            start <- c(family$linkfun(centre), numeric(ncol(x) - 1))
                        }
                    }
                })
            ))
            """;
        const string Choice = """
            choose_by <- function(test, yes, no) {
                ifelse(rep_len(test & !is.na(test), max(length(test), length(yes), length(no))), yes, no)
            }
            """;
        string body = string.Join("\n\n", [Choice, .. UsesRoot ? [Root] : Array.Empty<string>(), Definitions, rest]);
        return $"{Heading}\n{Family.Name} <- function(link = {Quoted(Family.DefaultLink)}{Arguments(" = ")}) "
            + $"{{\n{Indent(body)}\n}}\n";
    }

    protected override string Define(
        string name,
        string[] arguments,
        (string Name, string Code)[] locals,
        string result
    )
    {
        string body = string.Join("\n", [.. locals.Select(local => $"{local.Name} <- {local.Code}"), result]);
        return $"{name} <- function({string.Join(", ", arguments)}) "
            + (locals.Length == 0 ? body : $"{{\n{Indent(body)}\n}}");
    }

    protected override string? Native(string function) =>
        function switch
        {
            "Exp" or "Log" or "Log1P" or "ExpM1" or "Sqrt" or "Abs" or "Floor" or "Sin" or "Cos" or "Tan" or "Gamma" =>
                function.ToLowerInvariant() + "({0})",
            "Arctan" => "atan({0})",
            "Pow" => "(({0})^({1}))",
            "Max" or "Min" => $"p{function.ToLowerInvariant()}({{0}}, {{1}})",
            "LogGamma" => "lgamma({0})",
            "Polygamma" => "psigamma({1}, {0})",
            "Logistic" => "stats::plogis({0})",
            "LogHalfErfc" => "stats::pnorm(-sqrt(2) * ({0}), log.p = TRUE)",
            "NormalQuantile" => "stats::qnorm({0})",
            "IsPresent" => "(!is.na({0}))",
            "IsFinite" => "is.finite({0})",
            _ => null,
        };
}
