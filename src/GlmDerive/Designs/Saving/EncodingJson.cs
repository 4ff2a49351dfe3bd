using System.Text.Json;
using GlmDerive.Designs.Planning;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Saving;

/// <summary>
/// The saved form of an encoding, which must stay readable for good: the formula, the columns that it was read against,
/// and what each term learnt. Reading compiles the formula again, and the saved names of the coefficients show that it
/// came out the same.
/// </summary>
internal static class EncodingJson
{
    public static void Write(DesignEncoding encoding, Utf8JsonWriter writer)
    {
        var plan = encoding.Plan;
        writer.WriteStartObject();
        writer.WriteString("formula", encoding.Formula);
        WriteTexts(writer, "columns", plan.Formula.NamedColumns);
        WriteTexts(writer, "textColumns", plan.TextColumns);
        writer.WriteStartObject("levels");
        foreach (var factor in plan.Factors)
        {
            WriteTexts(writer, factor.Label, factor.Levels);
        }

        writer.WriteEndObject();
        writer.WriteStartObject("constants");
        foreach (var learner in plan.Learners)
        {
            writer.WriteStartObject(learner.Label);
            for (var i = 0; i < learner.Shape.Length; i++)
            {
                writer.WriteStartArray(learner.Shape[i].Key);
                Array.ForEach(learner.Values[i], writer.WriteNumberValue);
                writer.WriteEndArray();
            }

            writer.WriteEndObject();
        }

        writer.WriteEndObject();
        WriteTexts(writer, "coefficients", encoding.Layout.ColumnNames);
        writer.WriteEndObject();
    }

    public static DesignEncoding Read(JsonElement json)
    {
        try
        {
            var formula = new Formula(
                Member(json, "formula", JsonValueKind.String).GetString()!,
                new Header("the saved model", Texts(json, "columns"))
            );
            var plan = new DesignPlan(formula, Texts(json, "textColumns").ToHashSet().Contains);
            foreach (var learner in plan.Learners)
            {
                var constants = Member(
                    Member(json, "constants", JsonValueKind.Object),
                    learner.Label,
                    JsonValueKind.Object
                );
                learner.Settle([.. learner.Shape.Select(shape => Numbers(constants, shape.Key, shape.Length))]);
            }

            foreach (var factor in plan.Factors)
            {
                var levels = Texts(Member(json, "levels", JsonValueKind.Object), factor.Label);
                var possible = factor.GivenLevels?.Levels ?? factor.Source.OrderedLabels ?? levels;
                var fits =
                    levels.Length >= 2
                    && (levels.Length == 2 || factor != plan.Response)
                    && levels.Intersect(possible).Count() == levels.Length;
                factor.Settle(
                    fits
                        ? levels
                        : throw new GlmInputException(
                            $"The levels of {CellText.Quote(factor.Label)} "
                                + "are too few, too many, repeated or not its own."
                        )
                );
            }

            var encoding = new DesignEncoding(plan);
            return encoding.Layout.ColumnNames.SequenceEqual(Texts(json, "coefficients"))
                ? encoding
                : throw new GlmInputException("Its formula and levels do not give its coefficients.");
        }
        catch (Exception cause) when (cause is GlmInputException or InvalidOperationException)
        {
            // Text that is not valid Unicode shows only when it is read.
            throw new GlmInputException(
                $"The saved design is damaged; fit and save the model again. {cause.Message}",
                cause
            );
        }
    }

    private static void WriteTexts(Utf8JsonWriter writer, string key, IEnumerable<string> texts)
    {
        writer.WriteStartArray(key);
        foreach (var text in texts)
        {
            writer.WriteStringValue(text);
        }

        writer.WriteEndArray();
    }

    private static JsonElement Member(JsonElement json, string key, JsonValueKind kind) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(key, out var member) && member.ValueKind == kind
            ? member
            : throw Malformed(key);

    private static string[] Texts(JsonElement json, string key) =>
        [
            .. Member(json, key, JsonValueKind.Array)
                .EnumerateArray()
                .Select(item => item.ValueKind == JsonValueKind.String ? item.GetString()! : throw Malformed(key)),
        ];

    private static double[] Numbers(JsonElement json, string key, int length) =>
        Member(json, key, JsonValueKind.Array) is var array && array.GetArrayLength() == length
            ?
            [
                .. array
                    .EnumerateArray()
                    .Select(item =>
                        item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out var value)
                            ? value
                            : throw Malformed(key)
                    ),
            ]
            : throw Malformed(key);

    private static GlmInputException Malformed(string key) =>
        new($"Its entry {CellText.Quote(key)} is absent or malformed.");
}
