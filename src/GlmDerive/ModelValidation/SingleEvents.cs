using GlmDerive.Designs;
using GlmDerive.Models;
using GlmDerive.Partitions;
using GlmDerive.Passes.Sums;
using GlmDerive.Scoring;

namespace GlmDerive.ModelValidation;

/// <summary>
/// Recognises rows that each hold one event or none: Bernoulli trials, or survival times fitted as Poisson counts. Such
/// an outcome's variance follows from its mean, so it cannot be overdispersed, however large Pearson's χ² is.
/// </summary>
internal static class SingleEvents
{
    /// <summary>A rate in a file may have been rounded to three digits.</summary>
    private const double RateRounding = 0.005;

    /// <summary>Stops at the first rows that hold more.</summary>
    public static bool AreIn(IRowSource data, ModelContents model, CancellationToken cancellation) =>
        Exceptions(data, model, cancellation) is not (true, true);

    /// <summary>Of a fit's own rows. Remote ones are read only if their sample leaves it open.</summary>
    public static bool AreIn(Design design, ModelContents model, CancellationToken cancellation) =>
        AreIn(design.ShownData, model, cancellation)
        && (
            design.Executor.Sample is not { Stride: > 1 }
            || design.Executor.Run(new ExceptionPass(design.SourceColumns, model), cancellation).Values.Contains(0)
        );

    /// <summary>
    /// Whether some row is no single event if weights count equal rows, and if they divided the events.
    /// </summary>
    private static (bool AsIndicators, bool AsRates) Exceptions(
        IRowSource data,
        ModelContents model,
        CancellationToken cancellation
    )
    {
        var reading = RowReading.AsFitted(model);
        if (model.Formulas.Support(reading.Symbols).Lower != 0)
        {
            return (true, true);
        }

        bool asIndicators = false,
            asRates = false;
        foreach (TableBatch batch in reading.Batches(data, [], cancellation))
        {
            foreach (ModelRow row in reading.Rows(batch, cancellation).Where(row => row.TakesPart))
            {
                double events = row.Response * row.Denominator;
                asIndicators |= !IsZeroOrOne(events);
                asRates |= !IsZeroOrOne(events * row.UserWeight);
                if (asIndicators && asRates)
                {
                    return (true, true);
                }
            }
        }

        return (asIndicators, asRates);
    }

    private static bool IsZeroOrOne(double events) => events == 0 || Math.Abs(events - 1) <= RateRounding;

    /// <summary>Counts the partitions that have an exception of each kind.</summary>
    private sealed class ExceptionPass(string[] columns, ModelContents model) : PartitionPass<Totals>(columns)
    {
        public override Totals NewSums() => new(2);

        protected override void Add(Partition partition, Totals sums)
        {
            (bool asIndicators, bool asRates) = Exceptions(partition.Table, model, default);
            sums.Values[0] += asIndicators ? 1 : 0;
            sums.Values[1] += asRates ? 1 : 0;
        }
    }
}
