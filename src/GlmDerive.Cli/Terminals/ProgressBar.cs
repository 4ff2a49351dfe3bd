using GlmDerive.Foundation;

namespace GlmDerive.Cli.Terminals;

/// <summary>
/// One line that redraws itself. It appears only once the work has taken a second. Any thread may report.
/// </summary>
internal sealed class ProgressBar(TextWriter screen, int width, TimeProvider clock) : IProgress<GlmProgress>
{
    /// <summary>Leaves room for the stage's name on a narrow screen.</summary>
    private const int BarWidth = 24;

    private static readonly TimeSpan InitialDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly long start = clock.GetTimestamp();
    private TimeSpan nextFrame = InitialDelay;
    private int drawn;
    private (GlmProgress Last, int Pass) repeated;

    public void Report(GlmProgress value)
    {
        lock (gate)
        {
            // A streamed file is read again and again, which would look like a bar that cannot finish.
            if (value.Fraction is not null)
            {
                repeated = (
                    value,
                    value.Stage != repeated.Last.Stage
                        ? 1
                        : repeated.Pass + (value.Fraction < repeated.Last.Fraction - 0.5 ? 1 : 0)
                );
            }

            TimeSpan elapsed = clock.GetElapsedTime(start);
            if (elapsed < nextFrame)
            {
                return;
            }

            nextFrame = elapsed + Frame;
            string state = value.Fraction is { } fraction ? $"{Bar(Math.Clamp(fraction, 0, 1))} " : "";
            string pass = value.Fraction is not null && repeated.Pass > 1 ? $", pass {repeated.Pass}" : "";
            Draw(
                PlainText.Shorten(
                    PlainText.Line($"{state}{elapsed.TotalSeconds,3:F0} s  {value.Stage}{pass}"),
                    width - 1
                )
            );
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
        int filled = (int)(fraction * BarWidth);
        return $"{new string('█', filled)}{new string('░', BarWidth - filled)} {(int)(100 * fraction),3}%";
    }

    private void Draw(string line)
    {
        int length = PlainText.Width(line);
        screen.Write($"\r{line}{new string(' ', Math.Max(0, drawn - length))}\r");
        screen.Flush();
        drawn = length;
    }
}
