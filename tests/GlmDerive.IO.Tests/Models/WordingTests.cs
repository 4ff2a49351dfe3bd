using GlmDerive.Families;
using GlmDerive.ModelFiles;
using GlmDerive.Models;

namespace GlmDerive.IO.Tests.Models;

public sealed class WordingTests
{
    private const string Declaration =
        "family Wait\nresponse y in (0, inf)\nparameter r in (0, inf)\npdf r^1 * exp(-r*y)\nlinks log\n";

    [Theory]
    [InlineData(
        "# Waits.\r\nfamily   Wait # here\r\n\r\npdf r**1*exp( - "
            + "r * y )\r\nparameter r in(0,inf)\r\nresponse y in (0, inf)",
        true
    )]
    [InlineData(
        "family Wait\naliases a,\n  b\n  response y in (0, inf)\nparameter r in (0, inf)\npdf r^1\n  # more\n"
            + "\t* exp(-r*y)\nlinks inverse,\n identity",
        true
    )]
    [InlineData("family Wait\nresponse y in [0, inf)\nparameter r in (0, inf)\npdf r^1 * exp(-r*y)", false)]
    [InlineData("family Wait\nresponse y in (0, inf)\nparameter r in (0, inf)\npdf r^1 * exp(-r*y)\n  * 2", false)]
    [InlineData("family Wait\nresponse y in (0, inf)\nparameter r in (0, inf)\npdf r^1 # * exp(-r*y)", false)]
    [InlineData(
        "family Wait\nresponse y in (0, inf)\nparameter r in (0, inf)\npdf r^1 * exp(-r*y)\nknown n in (0, 1)",
        false
    )]
    [InlineData(Declaration + "cdf 1 - exp(-r*y)", true)]
    public void Only_what_a_declaration_says_counts(string other, bool agrees) =>
        Assert.Equal(agrees, Wording.Agree(Declaration, other));

    [Fact]
    public void A_reworded_built_in_lists_its_new_wording_beside_the_old()
    {
        string[] released = BuiltInDeclarations.Released();
        ILookup<string, string> current = BuiltIn
            .Families.Select(family => (family.Name, Text: family.Declaration))
            .Concat(BuiltIn.Distributions.Select(density => (density.Name, Text: density.Declaration)))
            .Concat(BuiltIn.Links.Select(link => (link.Name, Text: link.Declaration!)))
            .ToLookup(builtIn => builtIn.Name, builtIn => BuiltInDeclarations.Entry(builtIn.Name, builtIn.Text));
        string[] names = [.. released.Select(entry => entry.Split(' ')[1]).Distinct()];
        Assert.Contains("Poisson", names);
        Assert.All(names, name =>
            Assert.True(current.Contains(name), $"{name} was released, and saved models need it.")
        );
        string[] unlisted = [.. current.SelectMany(entries => entries).Except(released)];
        Assert.True(
            unlisted.Length == 0,
            $"Add to src/GlmDerive/ModelFiles/ReleasedWordings.txt:\n{string.Join('\n', unlisted)}"
        );
    }

    [Fact]
    public void An_earlier_wording_finds_its_built_in_only_if_it_was_released()
    {
        var earlier = new SavedDeclaration("Exponential", Declaration);
        Assert.False(
            BuiltInDeclarations.States(
                earlier,
                "Exponential",
                new ExponentialFamily().Declaration,
                BuiltInDeclarations.Released
            )
        );
        Assert.True(
            BuiltInDeclarations.States(earlier, "Exponential", new ExponentialFamily().Declaration, () =>
                [BuiltInDeclarations.Entry("Exponential", "# Before.\n" + Declaration)]
            )
        );
    }
}
