using System.Globalization;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Plots;

internal readonly record struct Tick(double Value, string Label);

/// <summary>A plot's scale: its title, the values at its two ends, and its labelled ticks.</summary>
internal sealed record Axis(string Title, double Start, double End, Tick[] Ticks)
{
    /// <summary>The share of the range that is added at each end, so that no mark touches the frame.</summary>
    private const double Padding = 0.05;

    /// <summary>More labels would touch on a phone.</summary>
    private const int MaxTicks = 6;

    /// <summary>About how many characters of labels fit along a plot.</summary>
    private const int RoomForLabels = 42;

    /// <summary>In characters: a level's name may take up to half of the plot.</summary>
    private const int MaxLevelWidth = 24;

    /// <summary>Bounds beyond this would overflow when subtracted.</summary>
    private const double Largest = 1e300;

    /// <summary>Leaves room for the padding below <see cref="Largest"/>.</summary>
    private const double MaxExponent = 250;

    /// <summary>Values that differ by less than this share differ by rounding, and are drawn as one.</summary>
    private const double MinRelativeRange = 1e-11;

    public bool IsLogarithmic { get; private init; }

    public bool HoldsLevels { get; private init; }

    /// <summary>
    /// Covers the finite values, with ticks at round numbers. A narrow axis, beside the names of levels, has fewer.
    /// </summary>
    public static Axis Linear(string title, IEnumerable<double> values, bool whole = false, bool isNarrow = false)
    {
        double[] finite = [.. values.Where(value => Math.Abs(value) < Largest).DefaultIfEmpty(0)];
        double low = finite.Min(),
            high = finite.Max(),
            size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= Math.Max(MinRelativeRange * size, 1 / Largest))
        {
            double margin = size > 1 / Largest ? size / 10 : 1;
            (low, high) = (low - margin, high + margin);
        }

        (low, high) = (low - (Padding * (high - low)), high + (Padding * (high - low)));
        Tick[] ticks = RoundTicks(low, high, MaxTicks, whole);
        for (int most = MaxTicks - 1; most >= 3 && !Fits(ticks, isNarrow); most--)
        {
            ticks = RoundTicks(low, high, most, whole) is { Length: >= 2 } fewer ? fewer : ticks;
        }

        return new Axis(title, low, high, ticks);
    }

    /// <summary>Covers the positive values, equal ratios taking equal room.</summary>
    public static Axis Logarithmic(string title, IEnumerable<double> values, bool isNarrow = false)
    {
        Axis powers = Linear(title, values.Select(Math.Log10).Where(power => Math.Abs(power) < MaxExponent));
        double decades = powers.End - powers.Start,
            low = Math.Pow(10, powers.Start),
            high = Math.Pow(10, powers.End);
        int stride = (int)Math.Ceiling(decades / (MaxTicks - 1)),
            first = (int)Math.Floor(powers.Start);
        double[] multiples = decades < 2.2 ? [1, 2, 5] : [1];
        Tick[] ticks =
            decades < 1
                ? RoundTicks(low, high, MaxTicks - 1, whole: false)
                :
                [
                    .. from power in Enumerable.Range(first, (int)decades + 2)
                    where power % stride == 0
                    from multiple in multiples
                    let value = multiple * Math.Pow(10, power)
                    where value >= low && value <= high
                    select new Tick(value, Label(value, power, power)),
                ];
        ticks =
            ticks.Length < 4 || Fits(ticks, isNarrow)
                ? ticks
                : [.. ticks.Where((_, i) => (i - Array.FindIndex(ticks, tick => tick.Value == 1)) % 2 == 0)];
        return new Axis(title, low, high, ticks) { IsLogarithmic = true };
    }

    /// <summary>Labels at 0, 1, 2, …, read from the top down.</summary>
    public static Axis Levels(IReadOnlyList<string> labels) =>
        new("", labels.Count - 0.5, -0.5, [.. labels.Select((label, i) => new Tick(i, Abridged(label)))])
        {
            HoldsLevels = true,
        };

    /// <summary>0 at the start and 1 at the end.</summary>
    public double Share(double value) =>
        IsLogarithmic
            ? (Math.Log(value) - Math.Log(Start)) / (Math.Log(End) - Math.Log(Start))
            : (value - Start) / (End - Start);

    private static bool Fits(Tick[] ticks, bool isNarrow) =>
        ticks.Sum(tick => tick.Label.Length + 2) <= RoomForLabels - (isNarrow ? MaxLevelWidth * 2 / 3 : 0);

    /// <summary>Cuts the middle, because the names of a term's columns differ at their ends.</summary>
    private static string Abridged(string label)
    {
        if (PlainText.Width(label) <= MaxLevelWidth)
        {
            return label;
        }

        int tail = PlainText.Fitting(label, PlainText.Width(label) - (MaxLevelWidth / 2) + 1);
        return PlainText.Shorten(label, MaxLevelWidth / 2) + label[tail..];
    }

    private static Tick[] RoundTicks(double low, double high, int most, bool whole)
    {
        double least = Math.Max((high - low) / most, whole ? 1 : 0);
        int power = (int)Math.Floor(Math.Log10(least));
        double multiple = (least / Math.Pow(10, power)) switch
        {
            <= 1 => 1,
            <= 2 => 2,
            <= 5 => 5,
            _ => 10,
        };
        double step = multiple * Math.Pow(10, power),
            first = Math.Ceiling(low / step);
        int count = (int)(Math.Floor(high / step) - first) + 1;
        int magnitude = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high))));
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => (first + i) * step)
                .Select(value => new Tick(value, Label(value, multiple == 10 ? power + 1 : power, magnitude))),
        ];
    }

    /// <summary>
    /// A value to the digit of 10^<paramref name="lastDigit"/>, on an axis that reaches
    /// 10^<paramref name="magnitude"/>.
    /// </summary>
    private static string Label(double value, int lastDigit, int magnitude)
    {
        string format = magnitude is > -5 and < 7
            ? $"N{Math.Max(0, -lastDigit)}"
            : $"0.{new string('#', Math.Max(0, magnitude - lastDigit))}e0";
        return value == 0 ? "0" : value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }
}
