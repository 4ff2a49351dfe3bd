using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>
/// A call's arguments, matched to its parameters as R does: by name or the start of one, then by position.
/// </summary>
internal sealed class CallArguments
{
    private readonly CallSyntax call;
    private readonly SourceText source;
    private readonly string[] parameters;
    private readonly Syntax?[] values;

    public CallArguments(CallSyntax call, SourceText source, params string[] parameters)
    {
        (this.call, this.source, this.parameters) = (call, source, parameters);
        values = new Syntax?[parameters.Length];
        foreach (var argument in call.Arguments.OrderBy(argument => argument.Name is null))
        {
            var index =
                argument.Name is not { } name ? Array.IndexOf(values, null)
                : Array.IndexOf(parameters, name) is >= 0 and var exact ? exact
                : Array.FindIndex(parameters, parameter => parameter.StartsWith(name, StringComparison.Ordinal));
            if (index < 0 || values[index] is not null)
            {
                var fault =
                    argument.Name is null ? "has too many arguments"
                    : index < 0 ? $"has no argument {CellText.Quote(argument.Name)}"
                    : $"is given {parameters[index]} twice";
                throw source.Refuse(
                    argument.Position,
                    $"{call.Function} {fault}. It takes {string.Join(", ", parameters)}."
                );
            }

            values[index] = argument.Value;
        }
    }

    public Syntax this[string parameter] =>
        Optional(parameter)
        ?? throw source.Refuse(
            call.Position,
            $"{call.Function} needs its argument {parameter}. It takes {string.Join(", ", parameters)}."
        );

    public Syntax? Optional(string parameter) => values[Array.IndexOf(parameters, parameter)];
}
