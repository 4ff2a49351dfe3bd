namespace GlmDerive.Cli.Tests.Commands;

/// <summary><c>predict --at</c> with several values.</summary>
[Collection(nameof(Scratch))]
public sealed class PredictionPointsTests : IDisposable
{
    private readonly Scratch scratch = new();

    public PredictionPointsTests() =>
        _ = Scratch.Run("fit trees.csv --family gamma --link log --formula 'Volume ~ Girth' --save model.json").Text;

    [Theory]
    [InlineData("survival", "20", "35.5")]
    [InlineData("quantile", "0.9", "0.1")]
    [InlineData("density", "20", "30")]
    public void Each_value_has_the_columns_that_it_has_alone(string type, string first, string second)
    {
        string[][] At(string values) =>
            Scratch.Run($"predict model.json trees.csv --format csv --type {type} --at {values}").Cells;
        string[][] both = At($"{first},{second}"),
            one = At(first),
            other = At(second);
        Assert.Equal(["prediction", "standard_error", "lower", "upper"], one[0]);
        Assert.Equal(one[0].SelectMany(name => new[] { $"{name}_{first}", $"{name}_{second}" }), both[0]);
        Assert.Equal(
            one.Zip(other, (a, b) => a.Zip(b, (x, y) => new[] { x, y }).SelectMany(pair => pair)).Skip(1),
            both.Skip(1)
        );
    }

    [Theory]
    [InlineData("--type quantile --at 0.5,2", "between 0 and 1")]
    [InlineData("--at 1,2", "not for --type response")]
    public void Each_value_is_checked(string options, string mention) =>
        Scratch.Run("predict model.json trees.csv " + options).IsRefused(mention);

    public void Dispose() => scratch.Dispose();
}
