namespace GlmDerive.Estimation.Paths;

/// <summary>
/// A penalty Σ(l·|β| + r·β²/2), on the scale of half the deviance. An infinite l holds a coordinate at 0.
/// </summary>
internal sealed record ElasticNet(double[] Lasso, double[] Ridge)
{
    public double ValueAt(double[] position)
    {
        double sum = 0;
        for (int i = 0; i < position.Length; i++)
        {
            sum +=
                position[i] == 0 ? 0 : (Lasso[i] * Math.Abs(position[i])) + (Ridge[i] * position[i] * position[i] / 2);
        }

        return sum;
    }
}
