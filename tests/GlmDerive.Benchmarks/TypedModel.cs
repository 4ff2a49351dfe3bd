using System.Reflection;
using GlmDerive.Compilation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GlmDerive.Benchmarks;

/// <summary>The time that a workload's model, as a typed class, takes for one row.</summary>
internal static class TypedModel
{
    private const int Rows = 100_000;

    public static object Measure(Workload workload)
    {
        Table table = workload.Read();
        GlmModel model = workload.Fit(table).Model;
        object[] columns =
        [
            .. model
                .Inputs.Select(input => table[input.Name])
                .Select(column =>
                    column.IsText
                        ? Enumerable.Range(0, Rows).Select(column.GetText).ToArray()
                        : (object)column.Numbers[..Rows].ToArray()
                ),
        ];
        string loop = $$"""
            public static class Loop
            {
                public static double Sum(object[] columns)
                {
                    {{string.Concat(
                model.Inputs.Select((input, i) => $"var c{i} = ({(input.IsText ? "string" : "double")}[])columns[{i}];")
            )}}
                    double sum = 0;
                    for (int row = 0; row < {{Rows}}; row++)
                        sum += TimedModel.Predict({{string.Join(
                ", ",
                model.Inputs.Select((input, i) => $"{input.Name}: c{i}[row]")
            )}});
                    return sum;
                }
            }
            """;
        using var image = new MemoryStream();
        CSharpCompilation
            .Create(
                "Timed",
                [CSharpSyntaxTree.ParseText(ModelCode.ToCSharp(model, "Timed") + loop)],
                [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)],
                new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release)
            )
            .Emit(image);
        var sum = Assembly
            .Load(image.ToArray())
            .GetType("Loop")!
            .GetMethod("Sum")!
            .CreateDelegate<Func<object[], double>>();
        double expected = model.Predict(table).Take(Rows).Sum(row => row.Value!.Value);
        return new
        {
            Workload = "typed-model",
            Seconds = Timing.Fastest(() => sum(columns)).Seconds / Rows,
            Agrees = Math.Abs((sum(columns) / expected) - 1) < 1e-10,
        };
    }
}
