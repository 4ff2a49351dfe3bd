namespace GlmDerive;

/// <summary>A column that a model's predictions need.</summary>
public sealed record ModelInput
{
    internal ModelInput(string name) => Name = name;

    /// <summary>Its name in the data.</summary>
    public string Name { get; }

    /// <summary>It held text in the fit, and not numbers.</summary>
    public bool IsText { get; internal init; }

    /// <summary>The values that it may have if it is a factor, in the model's order; otherwise empty.</summary>
    public IReadOnlyList<string> Levels { get; internal init; } = [];
}
