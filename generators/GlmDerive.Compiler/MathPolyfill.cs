namespace GlmDerive;

/// <summary>What the files shared with the library use and netstandard2.0 lacks.</summary>
internal static class MathPolyfill
{
    extension(Math)
    {
        public static int Clamp(int value, int least, int most) => Math.Min(Math.Max(value, least), most);
    }
}
