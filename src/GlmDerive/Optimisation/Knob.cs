namespace GlmDerive.Optimisation;

internal static class Knob
{
    public static bool Off(string name) => Environment.GetEnvironmentVariable("KNOB")?.Contains(name) == true;
}
