using System.Text.Json;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Planning;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Saving;

/// <summary>
/// Reads what <see cref="EncodingWriter"/> wrote. It compiles the formula again, and the saved names of the
/// coefficients show that it came out the same.
/// </summary>
internal static class EncodingReader
{
    public static DesignEncoding Read(JsonElement json)
    {
        try
        {
            var formula = Member(json, "formula", JsonValueKind.String).GetString()!;
            var parts = Optional(json, "parts", JsonValueKind.Object);
            var request = new DesignRequest(OptionalTexts(json, "computedColumns"), null)
            {
                Definitions = OptionalTexts(json, "definitions"),
                Parts = parts is null ? [] : [.. parts.Value.EnumerateObject().Select(part => part.Name).Distinct()],
                ResponseIsFactor = Optional(json, "factorResponse", JsonValueKind.True) is not null,
            };
            var kinds = new ColumnKinds(
                Texts(json, "textColumns").ToHashSet().Contains,
                OptionalTexts(json, "wordColumns").ToHashSet().Contains
            );
            var plan = new DesignPlan(
                request.Parse(formula, new Header("the saved model", Texts(json, "columns"))),
                kinds,
                request
            );
            foreach (var learner in plan.Learners)
            {
                Restore(
                    learner,
                    Member(Member(json, "constants", JsonValueKind.Object), learner.Label, JsonValueKind.Object)
                );
            }

            foreach (var factor in plan.Factors)
            {
                var isBinary = factor == plan.Response && !plan.ResponseIsFactor;
                factor.Settle(
                    Levels(
                        Member(json, "levels", JsonValueKind.Object),
                        factor.Label,
                        factor,
                        2,
                        isBinary ? 2 : int.MaxValue
                    )
                );
            }

            var encoding = new DesignEncoding(plan, Optional(json, "subset", JsonValueKind.String)?.GetString());
            return encoding.Parts.All(part =>
                part.Layout.ReportedNames.SequenceEqual(
                    part.Name is null ? Texts(json, "coefficients") : Texts(parts ?? default, part.Name)
                )
            )
                ? encoding
                : throw Damaged("Its formula and levels do not give its coefficients.");
        }
        catch (Exception cause) when (cause is GlmInputException or InvalidOperationException)
        {
            // Text that is not valid Unicode shows only when it is read.
            throw Damaged($"The saved design is damaged; fit and save the model again. {cause.Message}", cause);
        }
    }

    private static void Restore(Learner learner, JsonElement constants)
    {
        if (learner is NumberLearner numbers)
        {
            numbers.Settle(Array.ConvertAll(numbers.Shape, array => Numbers(constants, array.Key, array.Length)));
        }
        else if (learner is LevelLearner inner)
        {
            var levels = Levels(constants, "levels", inner.Factor, 1, DataLimits.Levels);
            inner.Settle(levels, Numbers(constants, "rows", levels.Length));
        }
    }

    private static string[] Levels(JsonElement json, string key, Factor factor, int fewest, int most)
    {
        var levels = Texts(json, key);
        var areItsOwn = levels.Intersect(factor.OrderedLabels ?? levels).Count() == levels.Length;
        return areItsOwn && levels.Length >= fewest && levels.Length <= most
            ? levels
            : throw Damaged(
                $"The levels of {CellText.Quote(factor.Label)} are too few, too many, repeated or not its own."
            );
    }

    private static JsonElement? Optional(JsonElement json, string key, JsonValueKind kind) =>
        json.TryGetProperty(key, out _) ? Member(json, key, kind) : null;

    private static string[] OptionalTexts(JsonElement json, string key) =>
        json.TryGetProperty(key, out _) ? Texts(json, key) : [];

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
        Damaged($"Its entry {CellText.Quote(key)} is absent or malformed.");

    private static GlmInputException Damaged(string message, Exception? cause = null) =>
        new("damaged-model", message, null, cause);
}
