using System.Text.Json;
using GlmDerive.Algebra;
using GlmDerive.Compiler;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// A derivation for programs. Each formula is in a declaration's syntax, or null where it has no closed form.
/// </summary>
internal static class DerivationJson
{
    public static void Write(Utf8JsonWriter json, FamilyDerivation derived, IEnumerable<UsedLink> links)
    {
        FamilyDeclaration family = derived.Declaration;
        void Write(string key, Expr? formula) => json.WriteString(key, Text(formula, family.Print));

        json.WriteString("family", family.Name);
        json.WriteString("summary", family.Summary);
        json.WriteString("response", family.Response.Name);
        json.WriteString("support", family.Response.Set.ToString());
        json.WriteString("parameter", family.Parameter.Name);
        json.WriteObjects(
            "symbols",
            family.Symbols.Zip(derived.Roles),
            symbol =>
            {
                json.WriteString("name", symbol.First.Name);
                json.WriteString("kind", symbol.First.IsNuisance ? "nuisance" : "known");
                json.WriteString("role", JsonNamingPolicy.CamelCase.ConvertName(symbol.Second.ToString()));
            }
        );
        json.WriteString("thetaSymbol", derived.Theta.Name);
        json.WriteString("muSymbol", derived.Mu.Name);
        Write("statistic", derived.Statistic);
        Write("baseMeasure", derived.BaseMeasure);
        Write("naturalParameter", derived.NaturalParameter);
        Write("mean", derived.Mean);
        Write("scale", derived.Scale);
        Write("cumulant", derived.Cumulant);
        Write("cumulantFirst", derived.CumulantFirst);
        Write("cumulantSecond", derived.CumulantSecond);
        Write("canonicalLink", derived.CanonicalLink);
        Write("varianceFunction", derived.VarianceFunction);
        Write("unitDeviance", derived.UnitDeviance);
        Write("cdf", derived.General?.Cdf);
        WriteMoment(json, "responseMean", derived.General?.Mean, family.Print);
        WriteMoment(json, "responseVariance", derived.General?.Variance, family.Print);
        json.WriteStartArray("links");
        foreach (UsedLink link in links)
        {
            json.WriteStringValue(link.Name(family));
        }

        json.WriteEndArray();
    }

    public static void Write(Utf8JsonWriter json, DistributionDerivation derived)
    {
        DistributionDeclaration declared = derived.Declaration;
        void Write(string key, Expr? formula) => json.WriteString(key, Text(formula, declared.Print));
        void WriteSymbols(string key, IEnumerable<DeclaredSymbol> symbols) =>
            json.WriteObjects(
                key,
                symbols,
                symbol =>
                {
                    json.WriteString("name", symbol.Name);
                    json.WriteString("set", symbol.Set.ToString());
                }
            );
        void ByParameter<T>(string key, IEnumerable<T> items, Action<string, T> write)
        {
            json.WriteStartObject(key);
            foreach ((DeclaredSymbol parameter, T item) in declared.Parameters.Zip(items))
            {
                write(parameter.Name, item);
            }

            json.WriteEndObject();
        }

        json.WriteString("distribution", declared.Name);
        json.WriteString("summary", declared.Summary);
        json.WriteString("response", declared.Response.Name);
        json.WriteString("support", declared.Response.Set.ToString());
        Write("where", declared.Where);
        WriteSymbols("parameters", declared.Parameters);
        WriteSymbols("known", declared.Known);
        Write("logDensity", derived.LogDensity);
        ByParameter("score", derived.Score, Write);
        ByParameter("hessian", derived.Hessian, (name, row) => ByParameter(name, row, Write));
        Write("cdf", derived.Cdf);
        Write("survival", derived.Survival);
        WriteMoment(json, "mean", derived.Mean, declared.Print);
        WriteMoment(json, "variance", derived.Variance, declared.Print);
        WriteForm(json, derived.ExponentialForm, declared.Print);
    }

    public static void Write(Utf8JsonWriter json, LinkDerivation link)
    {
        var worked = new WorkedLink(link);
        void Write(string key, Expr? formula) =>
            json.WriteString(
                key,
                formula is null ? null : SyntaxPrinter.Print(formula, piIsTaken: link.Declaration.Mean.Name == "pi")
            );

        json.WriteString("link", link.TypedName);
        json.WriteString("summary", link.Declaration.Summary);
        json.WriteString("muSymbol", link.Declaration.Mean.Name);
        json.WriteString("etaSymbol", LinkDeclaration.Eta.Name);
        Write("function", worked.Function);
        Write("functionFirst", worked.FunctionSlope);
        Write("inverse", worked.Inverse);
        Write("inverseFirst", worked.InverseSlope);
    }

    private static string? Text(Expr? formula, Func<Expr, string> print) =>
        formula is not null && SyntaxPrinter.Writable(formula) is { } writable ? print(writable) : null;

    /// <summary>The formula, and under KEYExists the condition that it needs, if any.</summary>
    private static void WriteMoment(Utf8JsonWriter json, string key, Moment? moment, Func<Expr, string> print)
    {
        json.WriteString(key, Text(moment?.Exists == Number.Zero ? null : moment?.Value, print));
        json.WriteString(key + "Exists", Text(moment?.Exists as Condition, print));
    }

    private static void WriteForm(Utf8JsonWriter json, ExponentialForm? form, Func<Expr, string> print)
    {
        if (form is null)
        {
            json.WriteNull("exponentialForm");
            return;
        }

        json.WriteStartObject("exponentialForm");
        foreach (
            (string key, IReadOnlyList<Expr> formulas) in new[]
            {
                ("statistics", form.Statistics),
                ("naturalParameters", form.NaturalParameters),
            }
        )
        {
            json.WriteStartArray(key);
            foreach (Expr formula in formulas)
            {
                json.WriteStringValue(Text(formula, print));
            }

            json.WriteEndArray();
        }

        json.WriteString("logPartition", Text(form.LogPartition, print));
        json.WriteString("baseMeasure", Text(form.BaseMeasure, print));
        json.WriteEndObject();
    }
}
