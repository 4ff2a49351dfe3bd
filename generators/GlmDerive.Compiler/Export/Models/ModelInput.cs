using System.Globalization;

namespace GlmDerive.Compiler;

/// <summary>A column that exported code reads.</summary>
/// <param name="name">Its name in the data.</param>
/// <param name="markers">The user's own markers of a missing value.</param>
internal sealed class ModelInput(string name, string[] markers)
{
    private readonly Dictionary<ValueKind, Value> readings = [];

    public string Name => name;

    /// <summary>The levels of the first factor that is this column as it stands.</summary>
    public string[]? Levels { get; set; }

    /// <summary>A lone dot is a label, and not a missing value.</summary>
    public bool KeepsDots { get; set; }

    /// <summary>The format in which the fit read its dates; empty for the default.</summary>
    public string DateFormat { get; set; } = "";

    public IEnumerable<Value> Readings => readings.Values;

    public string[] MissingTexts => [.. markers.Concat(["", "NA", .. KeepsDots ? [] : new[] { "." }]).Distinct()];

    public double[] MissingNumbers => [.. markers.Select(NumberOf).Where(number => !double.IsNaN(number))];

    /// <summary>NaN if the text is no finite number.</summary>
    public static double NumberOf(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value - value == 0
            ? value
            : double.NaN;

    public bool IsReadAs(ValueKind kind) => readings.ContainsKey(kind);

    public Value As(ValueKind kind) =>
        readings.TryGetValue(kind, out Value? value)
            ? value
            : readings[kind] = new Value(kind) { Input = this }.Named(name);
}

/// <summary>What a row must meet to have a prediction.</summary>
/// <param name="Holds">The condition.</param>
/// <param name="Fault">What is wrong otherwise, as a sentence.</param>
/// <param name="Input">The input at fault, if it is one.</param>
internal sealed record Requirement(Value Holds, string Fault, ModelInput? Input = null);
