using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Fits;

/// <summary>
/// What <c>--family</c> names: a family, a distribution, or a model of a factor. Just one is not null.
/// </summary>
internal sealed record ResponseModel(Family? Family, Distribution? Distribution, CategoryModel? Categories)
{
    public static ResponseModel Load(string nameOrPath, Terminal terminal)
    {
        if (Array.Find(FactorModel.All, model => model.Name == NameKey.Of(nameOrPath)) is { } factor)
        {
            return new(null, null, factor.Kind);
        }

        object loaded = DeclarationLoader.LoadFamilyOrDistribution(nameOrPath, Resolver.Options(terminal));
        return new(loaded as Family, loaded as Distribution, null);
    }

    public string AsDeclared(string symbol) =>
        SymbolName.AsDeclared(symbol, Family?.SymbolNames ?? Distribution?.SymbolNames ?? []);

    public ResponseModel Fix(string symbol, double value) =>
        Categories is null
            ? new(Family?.Fix(symbol, value), Distribution?.Fix(symbol, value), null)
            : throw new GlmInputException(
                "unknown-symbol",
                $"A model of a factor has no symbol, so there is no '{symbol}' to set. Leave out --set."
            );

    public FitAnalysis Analyse(
        string formula,
        IRowSource rows,
        FitOptions options,
        AnalysisRequest request,
        string dataName
    )
    {
        if (Family is not null && !Glm.IsLikelihoodFit(formula, options))
        {
            return new GlmAnalysis(Glm.Fit(formula, rows, Family, options), request) { DataName = dataName };
        }

        // Before the fit, which may be long.
        request = LikelihoodAnalysis.Checked(request);
        LikelihoodFit fit =
            Family is not null ? Glm.FitLikelihood(formula, rows, Family, options)
            : Distribution is not null ? Glm.Fit(formula, rows, Distribution, options)
            : Categories == CategoryModel.Ordinal ? Glm.FitOrdinal(formula, rows, options)
            : Glm.FitMultinomial(formula, rows, options);
        return new LikelihoodAnalysis(fit, request) { DataName = dataName };
    }
}
