using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Bases;

/// <summary><c>poly(x, degree, raw = TRUE)</c>.</summary>
internal sealed class PowerBasis(int degree) : IBasis
{
    public int Width => degree;

    public TermNode Describe(TermNode x) => new("powers", x) { Numbers = [degree] };

    public void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double[]> columns)
    {
        for (var power = 1; power <= degree; power++)
        {
            var column = columns[power - 1];
            for (var i = 0; i < x.Length; i++)
            {
                column[i] =
                    power == 1 ? x[i]
                    : power == 2 ? x[i] * x[i]
                    : Math.Pow(x[i], power);
            }
        }
    }
}
