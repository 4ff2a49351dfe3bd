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
        void Write(string key, Expr? formula) => json.WriteString(key, formula is null ? null : family.Print(formula));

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
        json.WriteStartArray("links");
        foreach (UsedLink link in links)
        {
            json.WriteStringValue(link.Name(family));
        }

        json.WriteEndArray();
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
}
