using GlmDerive.Algebra;
using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Compiler.Tests;

/// <summary>What must hold of every density in the catalogue, a family's or a distribution's.</summary>
public class DensityLawTests
{
    private static readonly double[] Probabilities = [1e-9, 0.3, 0.8, 1 - 1e-9];

    public static TheoryData<string> Catalogue =>
        [
            .. BuiltIn.Families.Where(family => family.HasDensity).Select(family => family.Name),
            .. BuiltIn.Distributions.Select(distribution => distribution.Name),
        ];

    [Theory]
    [MemberData(nameof(Catalogue))]
    public void The_generated_density_and_its_score_are_those_that_were_derived(string name)
    {
        Sampled at = Sample(name);
        CompiledDeclaration compiled = Corpus.Compile(name);
        DistributionDerivation derived = compiled.Distribution ?? compiled.Family!.General!;
        Dictionary<Symbol, double> point = at.Symbols.ToDictionary(
            symbol => new Symbol(symbol.Name),
            symbol => symbol.Value!.Value
        );
        double y = point[derived.Declaration.Response.Symbol] = at.Quantile(0.6);

        Close.To(derived.LogDensity.At(point), at.LogDensity(y), 1e-9, 1e-10);
        Assert.All(derived.Score.Zip(at.Score(y)), pair => Close.To(pair.First.At(point), pair.Second, 1e-8, 1e-9));
    }

    [Theory]
    [MemberData(nameof(Catalogue))]
    public void Tails_are_the_integrals_of_the_density_and_quantiles_invert_them(string name)
    {
        Sampled at = Sample(name);
        foreach (double q in Probabilities)
        {
            double y = at.Quantile(q),
                step = at.Row.Support.Step;
            double before = step == 0 ? y - (1e-9 * Math.Abs(y)) - 1e-300 : y - step,
                after = step == 0 ? y + (1e-9 * Math.Abs(y)) : y;
            Assert.InRange(q, at.Cdf(before) * (1 - 1e-9), at.Cdf(after) * (1 + 1e-9));
            Assert.InRange(1 - q, at.Survival(after) * (1 - 1e-9), at.Survival(before) * (1 + 1e-9));
            Close.To(1, at.Cdf(y) + at.Survival(y), 1e-11);

            // Beside an end that is not 0, a double tells its distance only to some digits.
            double nearness = new[] { at.Row.Support.Lower, at.Row.Support.Upper }.Max(end =>
                step == 0 && end != y && double.IsFinite(end) ? Math.Abs(end / (y - end)) : 0
            );
            foreach (bool upper in new[] { false, true })
            {
                double integral = NumericalTails.Terms(at.Definition.Formulas, upper, y, Values(at), 1)[0];
                Close.To(
                    Math.Exp(integral),
                    upper ? at.Survival(y) : at.Cdf(y),
                    1e-9 + (1e-14 * nearness),
                    what: $"the tail at {y}"
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Catalogue))]
    public void Moments_are_integrals_and_the_score_has_the_variance_that_the_Hessian_says(string name)
    {
        Sampled at = Sample(name);
        DensityFormulas formulas = at.Definition.Formulas;
        var integrals = DensityIntegrals.Of(formulas, Values(at));
        double mean = integrals.Moment(0, 1);
        if (double.IsFinite(mean))
        {
            Close.To(mean, at.Mean(), 1e-8, 1e-10, "the mean");
            Close.To(integrals.Moment(mean, 2), at.Variance(), 1e-8, what: "the variance");
        }
        else
        {
            Assert.False(double.IsFinite(at.Mean()));
        }

        // The tail beyond −∞ is 1 whatever the parameters: its gradient is E[score], its Hessian Var[score] +
        // E[Hessian].
        if (!formulas.Has(DensityTraits.MovingBreaks))
        {
            Assert.All(
                NumericalTails.Direct(integrals, upper: true, double.NegativeInfinity, formulas.Parameters.Length),
                term => Close.To(0, term, 0, 1e-6)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Catalogue))]
    public void Kernels_have_the_values_of_the_members_and_the_derivatives_of_differences(string name)
    {
        Sampled at = Sample(name);
        double[] values = Values(at);
        RowDensity density = RowDensity.Of(
            at,
            at.Symbols.Where(symbol => symbol.IsParameter).Select(symbol => (symbol.Name, (Link?)null))
        );
        double[] etas =
        [
            .. at.Definition.Formulas.Parameters.Select((symbol, k) => density.PredictorOf(k, values[symbol], values)),
        ];
        bool differences =
            at.Definition.Formulas.Has(DensityTraits.MovingBreaks) && !at.Definition.Formulas.Has(DensityTraits.Tails);
        foreach (Probability which in Enum.GetValues<Probability>())
        {
            double y = at.Quantile(which == Probability.UpperTail ? 0.15 : 0.7);
            double log = Blocks.CheckDerivatives(
                moved => density.Terms(which, y, moved, values),
                etas,
                $"{which} at {y}",
                differences ? 1e-4 : 2e-6
            );
            Close.To(at.Row.LogProbability(which, y), log, 1e-10, 1e-12);
        }
    }

    private static double[] Values(Distribution at) => [.. at.Symbols.Select(symbol => symbol.Value!.Value)];

    /// <summary>Each symbol at a point of its set that is no round number, after those that bound it.</summary>
    private static Sampled Sample(string name)
    {
        DistributionDefinition definition =
            BuiltIn.FindDistribution(name)?.Definition ?? BuiltIn.FindFamily(name)!.General;
        double[] values = [.. definition.Symbols.Select(_ => double.NaN)];
        for (int place = 0; place < 2 * values.Length; place++)
        {
            int symbol = place % values.Length;
            ValueSet set = definition.Formulas.SetOf(symbol, values);
            bool isLine = double.IsInfinity(set.Lower) && double.IsInfinity(set.Upper),
                isFinite = double.IsFinite(set.Upper - set.Lower);
            double value = new IntervalMap(set.Lower, set.Upper).ValueAt(
                set.Step != 0 ? 2.4
                : isLine ? 0.17
                : isFinite ? -0.8 - (0.2 * symbol)
                : 0.35 + (0.45 * symbol)
            );
            values[symbol] = set.Step == 0 ? value : Math.Round(value);
        }

        return new Sampled(definition, [.. values.Select(value => (double?)value)]);
    }

    private sealed class Sampled(DistributionDefinition definition, double?[] values)
        : Distribution(definition, values);
}
