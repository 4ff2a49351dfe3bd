using GlmDerive.Summaries;

namespace GlmDerive.Cli.Terminals;

/// <summary>One line that redraws itself. It appears only once the work has taken a second. Any thread may report.</summary>
internal sealed class ProgressBar(TextWriter screen, int width, TimeProvider clock) : IProgress<GlmProgress>
{
    private const int Cells = 24;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly long start = clock.GetTimestamp();
    private TimeSpan nextFrame = Patience;
    private int drawn;

    public void Report(GlmProgress value)
    {
        lock (gate)
        {
            TimeSpan elapsed = clock.GetElapsedTime(start);
            if (elapsed < nextFrame)
            {
                return;
            }

            nextFrame = elapsed + Frame;
            string state = value.Fraction is { } fraction ? $"{Bar(Math.Clamp(fraction, 0, 1))} " : "";
            Draw(PlainText.Shorten(PlainText.Line($"{state}{elapsed.TotalSeconds,3:F0} s  {value.Stage}"), width - 1));
        }
    }

    /// <summary>Makes way for other text, until the next report.</summary>
    public void Clear()
    {
        lock (gate)
        {
            if (drawn > 0)
            {
                Draw("");
            }
        }
    }

    /// <summary>Makes way for good.</summary>
    public void Finish()
    {
        lock (gate)
        {
            Clear();
            nextFrame = TimeSpan.MaxValue;
        }
    }

    private static string Bar(double fraction)
    {
        int filled = (int)(fraction * Cells);
        return $"{new string('█', filled)}{new string('░', Cells - filled)} {(int)(100 * fraction),3}%";
    }

    private void Draw(string line)
    {
        int length = PlainText.Width(line);
        screen.Write($"\r{line}{new string(' ', Math.Max(0, drawn - length))}\r");
        screen.Flush();
        drawn = length;
    }
}
