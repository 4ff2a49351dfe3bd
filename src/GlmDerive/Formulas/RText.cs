using System.Globalization;
using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>Writes expressions and numbers as R does, since coefficients are named after them.</summary>
internal static class RText
{
    /// <summary>The digits that R keeps when it turns a number into text.</summary>
    public const int Digits = 15;

    /// <summary><paramref name="spell"/> gives a name's column, or null for a constant.</summary>
    public static string Of(Syntax syntax, Func<string, string?> spell) =>
        syntax switch
        {
            NameSyntax name => spell(name.Name) is { } column ? FormulaName.Of(column) : name.Name,
            DefinedSyntax defined => FormulaName.Of(defined.Definition.Name),
            NumberSyntax number => number.IsInteger ? Whole(number.Value) : Number(number.Value),
            LogicalSyntax logical => logical.Spelling,
            TextSyntax text => FormulaName.Enclose(text.Value, "\""),
            BracketSyntax bracket => $"({Of(bracket.Inner, spell)})",
            UnarySyntax unary => unary.Operator + Of(unary.Operand, spell),
            ChainSyntax chain => Of(chain.First, spell)
                + string.Concat(chain.Steps.Select(step => Spaced(step.Operator) + Of(step.Operand, spell))),
            CallSyntax call => $"{call.Written}("
                + string.Join(
                    ", ",
                    call.Arguments.Select(a =>
                        (a.Name is null ? "" : FormulaName.Of(a.Name) + " = ") + Of(a.Value, spell)
                    )
                )
                + ")",
            _ => ".",
        };

    /// <summary>Fifteen digits, in fixed notation unless scientific is shorter.</summary>
    public static string Number(double value)
    {
        var (fixedForm, scientific, _) = Forms(value, Digits);
        return fixedForm.Length <= scientific.Length ? fixedForm : scientific;
    }

    public static string Whole(double value) => (value + 0.0).ToString("F0", CultureInfo.InvariantCulture);

    /// <summary>C's <c>%g</c>, which labels the intervals of <c>cut</c>.</summary>
    public static string General(double value, int digits)
    {
        var (fixedForm, scientific, exponent) = Forms(value, digits);
        return exponent < -4 || exponent >= digits ? scientific : fixedForm;
    }

    private static (string Fixed, string Scientific, int Exponent) Forms(double value, int digits)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            var word =
                value == 0 ? "0"
                : value > 0 ? "Inf"
                : value < 0 ? "-Inf"
                : "NaN";
            return (word, word, 0);
        }

        var parts = Math.Abs(value).ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E');
        var figures = parts[0].Replace(".", "", StringComparison.Ordinal).TrimEnd('0');
        var exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        var sign = value < 0 ? "-" : "";
        var scientific =
            $"{(figures.Length > 1 ? figures.Insert(1, ".") : figures)}e"
            + $"{(exponent < 0 ? '-' : '+')}{Math.Abs(exponent):00}";
        var fixedForm =
            exponent < 0 ? "0." + new string('0', -exponent - 1) + figures
            : figures.Length <= exponent + 1 ? figures.PadRight(exponent + 1, '0')
            : figures.Insert(exponent + 1, ".");
        return (sign + fixedForm, sign + scientific, exponent);
    }

    private static string Spaced(string symbol) =>
        symbol is "^" or "/" or ":" or "%%" or "%/%" ? symbol : $" {symbol} ";
}
