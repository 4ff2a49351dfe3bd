using System.Text.Json;
using GlmDerive.Foundation;

namespace GlmDerive.ModelFiles;

/// <summary>
/// A hash of what a JSON value means. Spacing, line ends, escapes and the order of keys do not change it, so a file
/// survives a formatter.
/// </summary>
internal static class Checksum
{
    public const string Key = "checksum";

    /// <summary>Of a model file's object, without its own checksum.</summary>
    public static string Of(JsonElement model) => Hex(OfObject(model, Key));

    public static string Hex(ulong value) => value.ToString("x16", System.Globalization.CultureInfo.InvariantCulture);

    private static ulong OfObject(JsonElement json, string? leftOut)
    {
        ulong sum = 5;
        foreach (JsonProperty member in json.EnumerateObject())
        {
            sum += member.Name == leftOut ? 0 : Hashing.Mix(Hashing.Of(member.Name), OfValue(member.Value));
        }

        return sum;
    }

    private static ulong OfValue(JsonElement json)
    {
        switch (json.ValueKind)
        {
            case JsonValueKind.Object:
                return OfObject(json, null);
            case JsonValueKind.Array:
                ulong hash = 4;
                foreach (JsonElement item in json.EnumerateArray())
                {
                    hash = Hashing.Mix(hash, OfValue(item));
                }

                return hash;
            case JsonValueKind.String:
                return Hashing.Of(json.GetString()!);
            case JsonValueKind.Number:
                return Hashing.Mix(3, BitConverter.DoubleToUInt64Bits(json.GetDouble() + 0.0));
            default:
                return json.ValueKind == JsonValueKind.Null ? 2UL
                    : json.GetBoolean() ? 1UL
                    : 0;
        }
    }
}
