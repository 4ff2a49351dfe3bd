using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a class that is a family for statsmodels' <c>GLM</c>.</summary>
internal sealed class PythonFamily(ExportedFamily family)
    : FamilyScript(
        family,
        "False None True and as assert async await break class continue def del elif else except finally for from "
            + "global if import in is lambda nonlocal not or pass raise return try while with yield "
            + "np special warnings families self links super isinstance str getattr names"
    )
{
    private const string Support = """"
        import warnings

        import numpy as np
        from scipy import special
        from statsmodels.genmod import families

        # The links that statsmodels has, for a name that the family does not list.
        _USUAL_LINKS = {
            "identity": "Identity", "log": "Log", "logit": "Logit", "probit": "Probit", "cloglog": "CLogLog",
            "loglog": "LogLog", "cauchit": "Cauchy", "sqrt": "Sqrt", "inverse": "InversePower",
            "inverse-squared": "InverseSquared",
        }


        def choose_by(test, yes, no):
            return np.where(test, yes, no)


        class _Function:
            """Works on arrays. Both branches of a choice are computed, and the one that is not taken may be NaN."""

            def __init__(self, formula):
                self.formula = formula

            def __call__(self, *arguments):
                arrays = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in arguments))
                with np.errstate(all="ignore"):
                    return self.formula(*arrays) + np.zeros(arrays[0].shape)

            def deriv(self, x):
                step = 1e-5 * np.where(x == 0, 1, np.abs(x))
                return (self(x + step) - self(x - step)) / (2 * step)


        class _Link(families.links.Link):
            def __init__(self, predictor, inverse, slope):
                self.predictor = _Function(predictor)
                self.inverse = _Function(inverse)
                self.inverse_deriv = _Function(slope)
                self.inverse_deriv2 = self.inverse_deriv.deriv

            def __call__(self, mu):
                return self.predictor(mu)

            def deriv(self, mu):
                return 1 / self.inverse_deriv(self(mu))

            def deriv2(self, mu):
                return -self.inverse_deriv2(self(mu)) * self.deriv(mu) ** 3
        """";

    private const string Root = """"
        def find_root(equation, value, lower, upper, *given):
            """Where a rising function takes each value, by bisection on a map from the line onto (lower, upper)."""

            def at(t):
                if np.all(np.isfinite(lower)):
                    return lower + ((upper - lower) * special.expit(t) if np.all(np.isfinite(upper)) else np.exp(t))
                return upper - np.exp(-t) if np.all(np.isfinite(upper)) else np.sinh(t)

            t = np.full(np.shape(value), 0.3)  # Off the centre, where a formula may be 0/0.
            low, high = t - np.inf, t + np.inf
            for _ in range(64):
                reached = equation(at(t), *given)
                above = np.where(np.isnan(reached), t > 0, reached > value)
                low, high = np.where(above, low, t), np.where(above, t, high)
                t = np.where(np.isfinite(high - low), (low + high) / 2, t + np.where(above, -1, 1) * (1 + np.abs(t)))
            return np.where(np.isfinite(high - low), at(t), np.nan)
        """";

    protected override (string NaN, string Infinity) NonFinite => ("np.nan", "np.inf");

    public string File()
    {
        string links = string.Concat(
            Family.Links.Select(link =>
                $"\n    {Quoted(link.Name)}: ({Function(link.Predictor)}, {Function(link.Inverse)}, "
                + $"{Function(link.Slope)}),"
            )
        );
        string rest = $$"""
            links = {{{links}}
            }
            if isinstance(link, str):
                if link not in links and link not in _USUAL_LINKS:
                    names = ", ".join({**links, **_USUAL_LINKS})
                    raise ValueError(f"The link must be one of {names}, or a link object of statsmodels.")
                link = _Link(*links[link]) if link in links else getattr(families.links, _USUAL_LINKS[link])()
            super().__init__(link, _Function({{Function(Family.Variance)}}), check_link=False)
            self._deviance = _Function({{Function(Family.Deviance)}})
            self._log_likelihood = _Function({{(
                Family.LogLikelihood is { } rows ? Function(rows) : "lambda *_: np.nan"
            )}})
            self.dispersion = {{(
                Family.Dispersion.Constant is double.NaN
                    ? "None"
                    : $"np.float64({Scalar("fixed dispersion", Family.Dispersion)}).item()"
            )}}
            """;
        string symbols = Arguments("="),
            asDoubles = string.Concat(SymbolNames.Select(name => $"{name} = np.float64({name})\n"));
        string own = $$""""
            class {{Family.Name}}(families.Family):
                """Fit with GLM(y, X, family=family).fit(scale=family.dispersion), since statsmodels would estimate it."""

                safe_links = (families.links.Link,)

                def __init__(self, link={{Quoted(Family.DefaultLink)}}{{(symbols.Length == 0 ? "" : ", *" + symbols)}}):
            {{Indent(Indent($"{asDoubles}{Definitions}\n\n{rest}"))}}

                def _resid_dev(self, endog, mu):
                    deviances = self._deviance(endog, mu)
                    if np.isnan(deviances).any():
                        warnings.warn("A mean left its range. If the last deviance is NaN too, pass start_params.")
                    return deviances

                def loglike_obs(self, endog, mu, var_weights=1.0, scale=1.0):
                    return self._log_likelihood(endog, mu, var_weights, scale)
            """";
        return $"{Heading}\n{Support}\n\n\n{(UsesRoot ? Root + "\n\n\n" : "")}{own}\n";
    }

    protected override string Define(
        string name,
        string[] arguments,
        (string Name, string Code)[] locals,
        string result
    ) =>
        $"def {name}({string.Join(", ", arguments)}):\n"
        + Indent(string.Join("\n", [.. locals.Select(local => $"{local.Name} = {local.Code}"), "return " + result]));

    protected override string? Native(string function) =>
        function switch
        {
            "Exp" or "Log" or "Log1P" or "ExpM1" or "Sqrt" or "Abs" or "Floor" or "Sin" or "Cos" or "Tan" or "Arctan" =>
                $"np.{function.ToLowerInvariant()}({{0}})",
            "Pow" => "np.float_power({0}, {1})",
            "Max" or "Min" => $"np.{function.ToLowerInvariant()}imum({{0}}, {{1}})",
            "LogGamma" => "special.gammaln({0})",
            "Polygamma" => "special.polygamma({0}, {1})",
            "Logistic" => "special.expit({0})",
            "LogHalfErfc" => "special.log_ndtr(-np.sqrt(2) * ({0}))",
            "NormalQuantile" => "special.ndtri({0})",
            "IsPresent" => "(~np.isnan({0}))",
            "IsFinite" => "np.isfinite({0})",
            _ => null,
        };
}
