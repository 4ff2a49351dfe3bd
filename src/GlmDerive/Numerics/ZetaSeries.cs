using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>Riemann's ζ and its derivatives in any kind of number, by the Euler–Maclaurin formula.</summary>
internal static class ZetaSeries
{
    /// <summary>
    /// ζ(s) = 1 + 2⁻ˢ + … + (n − 1)⁻ˢ + n⁻ˢ·R(s), with R = n/(s − 1) + ½ + Σ B₂ₖ/(2k)!·s(s + 1)…(s + 2k − 2)/n²ᵏ⁻¹. R
    /// is carried as its Taylor series in s.
    /// </summary>
    public static T Derivative<T>(int order, T s)
        where T : struct, IReal<T>
    {
        int n = (T.Bits / 4) + 2 + order;
        T sum = order == 0 ? 1 : 0;
        for (int k = 2; k < n; k++)
        {
            T log = T.Log(k),
                term = T.Exp(-(s * log));
            for (int power = 0; power < order; power++)
            {
                term *= -log;
            }

            sum += term;
        }

        // Leibniz's rule, by Horner's scheme: Σ order!/(order − i)!·Rᵢ·(−ln n)^(order − i).
        T[] remainder = Remainder(order, s, n);
        T logN = T.Log(n),
            tail = 0,
            falling = 1;
        for (int i = 0; i <= order; i++)
        {
            tail = (falling * remainder[i]) - (tail * logN);
            falling *= order - i;
        }

        return sum + (tail * T.Exp(-(s * logN)));
    }

    private static T[] Remainder<T>(int order, T s, int n)
        where T : struct, IReal<T>
    {
        T[] remainder = new T[order + 1],
            rising = new T[order + 1];
        for (int i = 0; i <= order; i++)
        {
            (remainder[i], rising[i]) = ((i == 0 ? n : -remainder[i - 1]) / (s - 1), i == 0 ? n : 0);
        }

        remainder[0] += 0.5;
        for (int factor = 0; factor <= 2 * (T.Bits / 7); factor++)
        {
            // After factor 2k − 2, this is s(s + 1)…(s + 2k − 2)/((2k − 1)!·n²ᵏ⁻²).
            for (int i = order; i >= 0; i--)
            {
                rising[i] = ((rising[i] * (s + factor)) + (i == 0 ? 0 : rising[i - 1])) / ((factor + 1.0) * n);
            }

            for (int i = 0; factor % 2 == 0 && i <= order; i++)
            {
                remainder[i] += rising[i] * T.Bernoulli((factor / 2) + 1) / ((factor + 2.0) * n);
            }
        }

        return remainder;
    }
}
