using GlmDerive.Designs;
using GlmDerive.Models;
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
    public static bool AreIn(IRowSource data, ModelContents model, CancellationToken cancellation)
    {
        var reading = RowReading.AsFitted(model);
        if (model.Formulas.Support(reading.Symbols).Lower != 0)
        {
            return false;
        }

        // A weight may count equal rows, or be the exposure or the trials that the events were divided by.
        bool asIndicators = true,
            asRates = true;
        foreach (TableBatch batch in reading.Batches(data, [], cancellation))
        {
            foreach (ModelRow row in reading.Rows(batch, cancellation).Where(row => row.TakesPart))
            {
                double events = row.Response * row.Denominator;
                asIndicators &= IsZeroOrOne(events);
                asRates &= IsZeroOrOne(events * row.UserWeight);
                if (!asIndicators && !asRates)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static bool IsZeroOrOne(double events) => events == 0 || Math.Abs(events - 1) <= RateRounding;
}
