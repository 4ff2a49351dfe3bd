namespace GlmDerive.Compiler;

/// <summary>The members that a typed model takes if it needs them, so that it depends on no package.</summary>
internal static class CSharpHelpers
{
    public const string Fail = """
        private static bool Fail(bool throws, string fault) =>
            throws ? throw new global::System.ArgumentException(fault) : false;

        private static bool Fail<T>(bool throws, string fault, string argument, T value) =>
            throws ? throw new global::System.ArgumentOutOfRangeException(argument, value, fault) : false;
        """;

    public const string At = """
        private static double At(double[] table, double index) => index >= 0 ? table[(int)index] : double.NaN;
        """;

    public const string Interval = """
        // How many of the edges lie below x or, where intervals are closed on the left, at it.
        private static double Interval(double[] edges, double x, bool closedOnLeft)
        {
            int count = 0;
            foreach (double edge in edges)
            {
                count += (closedOnLeft ? edge <= x : edge < x) ? 1 : 0;
            }

            return double.IsNaN(x) ? x : count;
        }
        """;

    public const string Parse = """
        private static double Parse(global::System.ReadOnlySpan<char> text) =>
            double.TryParse(
                text,
                global::System.Globalization.NumberStyles.Float,
                global::System.Globalization.CultureInfo.InvariantCulture,
                out double number)
            && double.IsFinite(number)
                ? number
                : bool.TryParse(text, out bool flag) ? (flag ? 1 : 0) : double.NaN;
        """;

    public const string Clean = """
        // As the fit read its cells: trimmed, with single spaces and composed accents, and nothing that cannot be seen.
        private static string Clean(string? text)
        {
            text ??= "";
            bool isPlain = true;
            for (int i = 0; i < text.Length && isPlain; i++)
            {
                isPlain = text[i] == ' '
                    ? i > 0 && i + 1 < text.Length && text[i + 1] != ' '
                    : text[i] is > ' ' and <= '~' or >= '\u00C0' and <= '\u024F';
            }

            if (isPlain)
            {
                return text;
            }

            var kept = new global::System.Text.StringBuilder();
            bool spaceIsDue = false;
            foreach (global::System.Text.Rune rune in text.EnumerateRunes())
            {
                if (global::System.Text.Rune.IsWhiteSpace(rune))
                {
                    spaceIsDue = kept.Length > 0;
                }
                else if (!global::System.Text.Rune.IsControl(rune)
                    && rune.Value is not (0xAD or 0x200B or 0x200E or 0x200F or (>= 0x202A and <= 0x202E))
                    && rune.Value is not (0x2060 or 0xFEFF or 0xFFFE or 0xFFFF))
                {
                    kept.Append(spaceIsDue ? " " : "").Append(rune.ToString());
                    spaceIsDue = false;
                }
            }

            return kept.ToString().Normalize();
        }
        """;

    public const string TextLevels = """
        // Finds a label among some levels, or gives NaN.
        private sealed class TextLevels
        {
            private readonly string[] levels;

            // A hash table with open addressing. A slot holds an index plus one, or 0.
            private readonly int[] slots;

            private readonly NumberLevels numerals;

            public TextLevels(params string[] levels)
            {
                this.levels = levels;
                slots = new int[global::System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(8 * levels.Length))];
                numerals = new NumberLevels(global::System.Array.ConvertAll(levels, level => Parse(level)));
                for (int index = levels.Length - 1; index >= 0; index--)
                {
                    slots[SlotOf(levels[index])] = index + 1;
                }
            }

            public double IndexOf(string? label) =>
                label is not null && slots[SlotOf(label)] is > 0 and var found ? found - 1 : IndexOfVariant(label);

            // Digits match as numbers, and TRUE and FALSE in any case.
            private double IndexOfVariant(string? label)
            {
                label = Clean(label);
                int found = slots[SlotOf(label)];
                double number = Parse(label),
                    index = found > 0 ? found - 1 : double.Abs(number) < 1e15 ? numerals.IndexOf(number) : double.NaN;
                return index >= 0 && bool.TryParse(label, out _) == bool.TryParse(levels[(int)index], out _)
                    ? index
                    : double.NaN;
            }

            private static ulong Four(string label, int at) =>
                global::System.Runtime.InteropServices.MemoryMarshal.Cast<char, ulong>(
                    global::System.MemoryExtensions.AsSpan(label, at, 4))[0];

            private int SlotOf(string label)
            {
                // Four letters at a time, the last four overlapping the others.
                const ulong Mixer = 0x9E3779B97F4A7C15;
                ulong hash = label.Length switch
                {
                    0 => 0,
                    < 4 => label[0] | ((ulong)label[label.Length / 2] << 16) | ((ulong)label[^1] << 32),
                    _ => Four(label, label.Length - 4),
                };
                for (int at = 0; at < label.Length - 4; at += 4)
                {
                    hash = unchecked(ulong.RotateLeft(hash * Mixer, 29) + Four(label, at));
                }

                int slot = (int)(((unchecked(hash * Mixer) >> 32) * (ulong)slots.Length) >> 32);
                while (slots[slot] > 0 && levels[slots[slot] - 1] != label)
                {
                    slot = (slot + 1) & (slots.Length - 1);
                }

                return slot;
            }
        }
        """;

    private static string Relative => ValuePrinter.Decimal(LevelTolerance.Relative);

    private static string Absolute => ValuePrinter.Decimal(LevelTolerance.Absolute);

    public static readonly string NumberLevels = $$"""
        // Finds a number among some levels, which have 15 digits, or gives NaN.
        private sealed class NumberLevels
        {
            private readonly double[] sorted;
            private readonly double[] indices;

            public NumberLevels(params double[] levels)
            {
                (sorted, indices) = (levels, new double[levels.Length]);
                for (int index = 0; index < levels.Length; index++)
                {
                    indices[index] = index;
                }

                global::System.Array.Sort(sorted, indices);

                // Where 1 and 01 are both levels, the number 1 is neither.
                for (int index = 1; index < levels.Length; index++)
                {
                    if (sorted[index] == sorted[index - 1])
                    {
                        indices[index] = indices[index - 1] = double.NaN;
                    }
                }
            }

            public double IndexOf(double x)
            {
                int place = global::System.Array.BinarySearch(sorted, x);
                place = place >= 0 ? place : IsAt(~place, x) ? ~place : ~place - 1;
                return IsAt(place, x) ? indices[place] : double.NaN;
            }

            private bool IsAt(int place, double x) =>
                place >= 0
                && place < sorted.Length
                && double.Abs(x - sorted[place]) <= double.Min({{Relative}} * double.Abs(sorted[place]), {{Absolute}});
        }
        """;

    public const string Curve = """
        private delegate double Curve(double x, global::System.ReadOnlySpan<double> given);

        // Maps the whole line onto an interval.
        private static double Inside(double lower, double upper, double t) =>
            double.IsFinite(lower) && double.IsFinite(upper) ? lower + (upper - lower) / (1 + double.Exp(-t))
            : double.IsFinite(lower) ? lower + double.Exp(t)
            : double.IsFinite(upper) ? upper - double.Exp(-t)
            : double.Sinh(t);
        """;

    public const string Root = """
        // Where a rising curve reaches a target, or NaN if it never does: steps that double, and then bisection.
        private static double Root(
            Curve curve, double target, double lower, double upper, global::System.ReadOnlySpan<double> given)
        {
            double near = 0.1234, far = near;
            bool isAhead = curve(Inside(lower, upper, near), given) < target;
            for (double step = 0.5; ; step *= 2)
            {
                (near, far) = (far, far + (isAhead ? step : -step));
                double value = curve(Inside(lower, upper, far), given);
                if (isAhead ? value >= target : value <= target)
                {
                    break;
                }

                if (step > 256)
                {
                    return double.NaN;
                }
            }

            for (int halving = 0; halving < 64; halving++)
            {
                double middle = (near + far) / 2;
                bool fallsShort = curve(Inside(lower, upper, middle), given) < target;
                (near, far) = fallsShort == isAhead ? (middle, far) : (near, middle);
            }

            return Inside(lower, upper, far);
        }
        """;

    public const string Expectation = """
        // The mean under a log density that may lack its constant; NaN if the sum or the integral does not settle.
        private static double Expectation(
            Curve logDensity, double step, double lower, double upper, global::System.ReadOnlySpan<double> given)
        {
            const double Negligible = -50;
            double top = double.NegativeInfinity, mass = 0, moment = 0, size = 0;
            if (step > 0)
            {
                for (int count = 0; count < 1_000_000 && double.IsFinite(lower); count++)
                {
                    double y = lower + count * step;
                    if (y > upper + step / 2 || (Add(y, logDensity(y, given)) < Negligible && double.IsInfinity(upper)))
                    {
                        return moment / mass;
                    }
                }

                return double.NaN;
            }

            // The trapezoidal rule on the whole line converges geometrically. Its nodes crowd around the peak.
            double peak = 0.1234, height = LogWeight(peak, given), width = 1;
            for (int move = 0; move < 2000 && width > 1e-12; move++)
            {
                double left = LogWeight(peak - width, given), right = LogWeight(peak + width, given);
                if (left > height || right > height)
                {
                    (peak, height) = left > right ? (peak - width, left) : (peak + width, right);
                }
                else if (double.Min(left, right) > height - 1)
                {
                    break;
                }
                else
                {
                    width /= 2;
                }
            }

            Add(Inside(lower, upper, peak), height);
            double before = double.NaN, reach = double.Asinh(700 / width);
            for (double spacing = 0.25; spacing > 1e-4; spacing /= 2)
            {
                for (int side = -1; side <= 1; side += 2)
                {
                    double share = 0;
                    for (double s = spacing; s < reach && share > Negligible; s += spacing == 0.25 ? 0.25 : 2 * spacing)
                    {
                        double t = peak + side * width * double.Sinh(s), y = Inside(lower, upper, t);
                        double next = Add(y, LogWeight(t, given) + double.Log(double.Cosh(s)));
                        share = double.IsFinite(next) ? next : share < -25 ? Negligible : double.NaN;
                    }

                    if (!(share <= Negligible) && spacing < 0.01)
                    {
                        return double.NaN;
                    }

                    before = share <= Negligible ? before : double.NaN;
                }

                if (double.Abs(moment / mass - before) <= 1e-12 * size / mass)
                {
                    return moment / mass;
                }

                before = moment / mass;
            }

            return double.NaN;

            double LogWeight(double t, global::System.ReadOnlySpan<double> given)
            {
                double logSlope =
                    double.IsFinite(lower) && double.IsFinite(upper) ? -2 * double.Log(double.Cosh(t / 2))
                    : double.IsFinite(lower) ? t
                    : double.IsFinite(upper) ? -t
                    : double.Log(double.Cosh(t));
                double logWeight = logDensity(Inside(lower, upper, t), given) + logSlope;
                return double.IsFinite(logWeight) ? logWeight : double.NegativeInfinity;
            }

            // Gives the logarithm of the node's share of the mass or of the moment, whichever is larger.
            double Add(double y, double logWeight)
            {
                if (!double.IsFinite(logWeight))
                {
                    return double.NaN;
                }

                double shrink = double.Exp(double.Min(top - logWeight, 0));
                top = double.Max(top, logWeight);
                double weight = double.Exp(logWeight - top);
                (mass, moment) = (shrink * mass + weight, shrink * moment + weight * y);
                size = shrink * size + weight * double.Abs(y);
                return logWeight - top + double.Max(-double.Log(mass), size > 0 ? double.Log(double.Abs(y) / size) : 0);
            }
        }
        """;
}
