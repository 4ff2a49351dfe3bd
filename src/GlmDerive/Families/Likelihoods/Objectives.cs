using GlmDerive.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families.Likelihoods;

/// <summary>Turns a block's log-likelihoods into what a solver minimises.</summary>
internal static class Objectives
{
    /// <summary><c>LogDensity</c> → <c>Objective</c>: −2ℓ, and NaN for a row that is impossible or invalid.</summary>
    public static void Fill(RowBuffers rows)
    {
        Span<double> logs = rows.LogDensity,
            objectives = rows.Objective;
        for (int row = 0; row < rows.Count; row += Lanes.Count)
        {
            var log = new Lanes(logs[row..]);
            VectorMath.Choose(VectorMath.IsFinite(log), -2 * log, new Lanes(double.NaN)).CopyTo(objectives[row..]);
        }
    }
}
