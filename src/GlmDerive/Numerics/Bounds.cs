using System.ComponentModel;

namespace GlmDerive.Runtime;

/// <summary>An interval, or the multiples of a step in one. For generated code only.</summary>
/// <typeparam name="T">The kind of number.</typeparam>
/// <param name="lower">The lower end.</param>
/// <param name="upper">The upper end.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Bounds<T>(T lower, T upper)
    where T : struct, IReal<T>
{
    /// <summary>Whether the lower end belongs to it.</summary>
    public bool IncludesLower { get; init; }

    /// <summary>Whether the upper end belongs to it.</summary>
    public bool IncludesUpper { get; init; }

    /// <summary>The distance between its values; 0 for a whole interval.</summary>
    public T Step { get; init; } = 0;

    internal T Lower => lower;

    internal T Upper => upper;
}
