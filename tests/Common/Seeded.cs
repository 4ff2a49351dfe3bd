using CsCheck;

namespace GlmDerive.Testing;

/// <summary>Runs a property on the same samples every time. CsCheck's own seed fixes only the first.</summary>
internal static class Seeded
{
    public static void Always<T>(this Gen<T> generator, Action<T> property, int samples = 100, ulong seed = 1)
    {
        var random = new PCG(1, seed);
        for (int index = 0; index < samples; index++)
        {
            T sample = generator.Generate(random, null, out _);
            try
            {
                property(sample);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Sample {index} fails: {sample}", failure);
            }
        }
    }
}
