namespace GlmDerive.Compiler;

/// <summary>Writes the functions that a language lacks in those that it has. Shared values stay shared.</summary>
/// <param name="isNative">Whether the language has a function.</param>
/// <param name="refusal">For a function that it lacks and that has no definition.</param>
internal sealed class FunctionExpansion(Func<string, bool> isNative, Func<string, ExportException> refusal)
{
    private readonly Dictionary<Value, Value> expanded = [];

    public Value Of(Value value)
    {
        if (!expanded.TryGetValue(value, out Value? result))
        {
            Value[] operands = Array.ConvertAll(value.Operands, Of);
            expanded[value] = result =
                value is { Kind: ValueKind.Call, Texts: [var function] } && !isNative(function)
                    ? Of(ValueFunctions.Define(function, operands) ?? throw refusal(function))
                        .Named(value.Name ?? function)
                    : value.With(operands);
            expanded[result] = result;
        }

        return result;
    }
}
