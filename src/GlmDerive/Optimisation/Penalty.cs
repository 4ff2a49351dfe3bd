using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Optimisation;

/// <summary>A term of the objective that is no sum over rows. It is added after the pass.</summary>
internal abstract class Penalty
{
    /// <summary>Its curvature is in the information that it returns. Otherwise the steps must learn it.</summary>
    public abstract bool AddsCurvature { get; }

    /// <summary>An empty matrix that takes the penalty in as it is factored; null for a plain one.</summary>
    public virtual ISymmetricSums? NewProducts() => null;

    /// <summary>The point with the penalty in its objective and its score.</summary>
    public abstract Point AddTo(Point at, Observations rows);
}
