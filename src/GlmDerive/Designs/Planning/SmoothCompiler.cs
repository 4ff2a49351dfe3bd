using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Smooths;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Planning;

/// <summary>Reads <c>s</c> and <c>te</c> as mgcv has them.</summary>
internal sealed class SmoothCompiler(TermContext context, CallSyntax call)
{
    private const int KnotsAlone = 10,
        KnotsInTensor = 5;

    private readonly Syntax[] columns = [.. call.Arguments.Where(a => a.Name is null).Select(a => a.Value)];

    private readonly CallArguments options = context.Arguments(
        call with
        {
            Arguments = call.Arguments.FindAll(argument => argument.Name is not null),
        },
        "k",
        "bs",
        "by"
    );

    public SmoothVariable Compile(string label)
    {
        context.NeedsVersion2 = true;
        if (columns.Length == 0 || (call.Function == "s" && columns.Length > 1))
        {
            throw context.Refuse(
                columns.Length == 0 ? call : columns[1],
                "s takes one column and named options, as in s(x, k = 20). For a smooth of two write te(x, z)."
            );
        }

        var isCyclic = ForEachMargin(
            "bs",
            syntax => Array.ConvertAll(context.Constants.Texts(syntax), IsCyclic),
            false
        );
        var knots = ForEachMargin("k", context.Constants.Numbers, call.Function == "s" ? KnotsAlone : KnotsInTensor);
        if (knots.Aggregate(1.0, (product, count) => product * count) > DataLimits.TensorColumns && columns.Length > 1)
        {
            throw context.Refuse(
                call,
                $"The product of its k may be at most {DataLimits.TensorColumns}. Give it fewer knots."
            );
        }

        SmoothMargin[] margins = [.. columns.Select((_, m) => CompileMargin(label, m, knots[m], isCyclic[m]))];
        var keepsConstant = options.Optional("by") is { } by && CompileBy(by) is not Factor;
        return new SmoothVariable(
            label,
            $"{call.Function}({string.Join(',', columns.Select(context.Scope.Label))})",
            margins,
            keepsConstant ? null : context.Learn(new SmoothCentres($"{label} centres", margins))
        );
    }

    private SmoothMargin CompileMargin(string label, int m, double knots, bool isCyclic)
    {
        var fewest = CubicSplineSpace.FewestKnots(isCyclic);
        if (!double.IsInteger(knots) || knots < fewest || knots > DataLimits.SplineColumns)
        {
            throw context.Refuse(
                options["k"],
                $"k must be a whole number from {fewest} to {DataLimits.SplineColumns}."
            );
        }

        if (context.IsWordColumn(columns[m]) || context.Factors.IsCategorical(columns[m]))
        {
            throw context.Refuse(
                columns[m],
                "A smooth is of numbers. For one in each level write s(x, by = g), and for a random effect (1 | g)."
            );
        }

        var x = context.Quantities.Compile(columns[m]);
        var key = columns.Length == 1 ? label : $"{label}[{m + 1}]";
        return new(new NumericVariable(label, x), context.Learn(new SmoothKnots(key, x, (int)knots, isCyclic)));
    }

    private Variable CompileBy(Syntax by) =>
        context.Variables.Compile(by, context.Scope.Label(by)) is var variable and not NumberColumns { Width: > 1 }
            ? variable
            : throw context.Refuse(by, "by takes one factor or one number.");

    private bool IsCyclic(string basis) =>
        basis is "cr" or "cc"
            ? basis == "cc"
            : throw context.Refuse(
                options["bs"],
                basis == "re"
                    ? "Write a random effect as (1 | g)."
                    : "The bases are \"cr\", a natural cubic spline and the default, and \"cc\", a cyclic one."
            );

    private T[] ForEachMargin<T>(string option, Func<Syntax, T[]> read, T otherwise)
    {
        T[] given = options.Optional(option) is { } syntax ? read(syntax) : [otherwise];
        return given is [var all] ? [.. Enumerable.Repeat(all, columns.Length)]
            : given.Length == columns.Length ? given
            : throw context.Refuse(options[option], $"Give one {option}, or one for each column.");
    }
}
