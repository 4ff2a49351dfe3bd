using System.Runtime.CompilerServices;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// How often each response occurs, where all are small counts and the rows differ in nothing else but their predictors.
/// The null deviance and the saturated likelihood then take one evaluation for each count, and no pass.
/// </summary>
internal sealed class ResponseFrequencies
{
    private const int Values = 256;

    private readonly long[] counts = new long[Values];
    private int end;

    public static bool Suit(GlmObservations observations) =>
        observations
            is
        {
            Plan: { SymbolsVary: false, WeightsExtra: RowWeighting.None },
            Design.HasFailures: false,
            Separated: null,
            Transform: null
        };

    /// <summary>False if some response is no small count.</summary>
    public bool IsComplete { get; private set; } = true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> responses)
    {
        int seen = 0;
        foreach (double response in IsComplete ? responses : [])
        {
            int value = double.ConvertToIntegerNative<int>(response);
            if (value != response || (uint)value >= Values)
            {
                IsComplete = false;
                return;
            }

            counts[value]++;
            seen |= value;
        }

        end = Math.Max(end, seen + 1);
    }

    public void Merge(ResponseFrequencies later)
    {
        IsComplete &= later.IsComplete;
        end = Math.Max(end, later.end);
        for (int value = 0; value < later.end; value++)
        {
            counts[value] += later.counts[value];
        }
    }

    public void Transfer(Archive archive)
    {
        (end, IsComplete) = archive.Value((end, IsComplete));
        archive.Fill(counts.AsSpan(0, end));
    }

    /// <summary>The sum of the log density's suprema, at the observations' symbols.</summary>
    public double Saturated(GlmObservations observations)
    {
        using RowBuffers rows = Distinct(observations);
        observations.Model.SaturatedLogDensity(rows);
        return Total(rows, rows.LogDensity);
    }

    /// <summary>The objective and the deviance if every row has this η.</summary>
    public (double Objective, double Deviance) At(GlmObservations observations, double eta)
    {
        using RowBuffers rows = Distinct(observations);
        rows.Eta[..rows.Count].Fill(eta);
        observations.Model.Scale(rows);
        observations.Model.Evaluate(rows, RowOutputs.Deviance | RowOutputs.Pearson);
        double prior = observations.Plan.KnownDispersion / rows.Scale[0];
        return (prior * Total(rows, rows.Objective), prior * Total(rows, rows.Deviance));
    }

    private RowBuffers Distinct(GlmObservations observations)
    {
        var rows = new RowBuffers(observations.Symbols.Length);
        for (int value = 0; value < end; value++)
        {
            rows.Response[rows.Count] = value;
            rows.Count += counts[value] > 0 ? 1 : 0;
        }

        for (int s = 0; s < observations.Symbols.Length; s++)
        {
            rows.Symbol(s)[..rows.PaddedCount].Fill(observations.Symbols[s]);
        }

        observations.Model.Statistic(rows);
        return rows;
    }

    private double Total(RowBuffers rows, ReadOnlySpan<double> terms)
    {
        double total = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            total += counts[(int)rows.Response[row]] * terms[row];
        }

        return total;
    }
}
