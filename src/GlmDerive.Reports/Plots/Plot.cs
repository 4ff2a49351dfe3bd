using System.Globalization;
using System.Text;
using GlmDerive.Foundation;
using GlmDerive.Reports.Documents;

namespace GlmDerive.Reports.Plots;

internal readonly record struct Dot(double X, double Y);

/// <summary>
/// One chart as inline SVG, narrow enough to be read on a phone. Marks are given in the axes' values, and one that is
/// not a number is left out. A series is a number from 0, to which the page's style sheet gives a colour and a dash.
/// </summary>
internal sealed class Plot
{
    /// <summary>The style sheet has so many colours.</summary>
    public const int MaxSeries = 6;

    /// <summary>In pixels: a phone's screen.</summary>
    private const double Width = 380;

    private const double Right = Width - 12;
    private const double LineHeight = 16;

    /// <summary>Room for the ticks' labels and the title of the x axis.</summary>
    private const double FootHeight = 42;

    /// <summary>A mark far outside the frame is drawn this far out, where it is clipped all the same.</summary>
    private const double Beyond = 9999;

    private readonly Axis x;
    private readonly Axis y;
    private readonly double left;
    private readonly double top;
    private readonly double bottom;
    private readonly StringBuilder frame = new();
    private readonly StringBuilder marks = new();

    /// <summary>Draws the frame, under a legend if the series have names.</summary>
    public Plot(Axis x, Axis y, IReadOnlyList<string>? legend = null)
    {
        (this.x, this.y) = (x, y);
        left = (y.HoldsLevels ? 10 : 28) + y.Ticks.Select(tick => Length(tick.Label)).DefaultIfEmpty().Max();
        top = 8 + DrawLegend(legend ?? []);
        bottom =
            top + (y.HoldsLevels ? Math.Max(y.Ticks.Length * Math.Max(22, 8 + (7 * (legend?.Count ?? 0))), 130) : 215);
        DrawAxes();
    }

    private double Height => bottom + FootHeight;

    public void Points(IEnumerable<Dot> dots, int series = 0, double radius = 3.4, double opacity = 1)
    {
        marks.Append(CultureInfo.InvariantCulture, $"""<g class="dot s{series}" fill-opacity="{opacity:0.##}">""");
        foreach (Dot dot in dots.Where(IsDrawable))
        {
            marks.Append(
                CultureInfo.InvariantCulture,
                $"""<circle cx="{X(dot.X):0.#}" cy="{Y(dot.Y):0.#}" r="{radius:0.#}"/>"""
            );
        }

        marks.Append("</g>");
    }

    /// <summary>Points that grow smaller and fainter as they grow many.</summary>
    public void Cloud(IReadOnlyCollection<Dot> dots) =>
        Points(
            dots,
            radius: dots.Count < 100 ? 3
                : dots.Count < 1000 ? 2.3
                : 1.7,
            opacity: dots.Count < 100 ? 0.7
                : dots.Count < 1000 ? 0.45
                : 0.3
        );

    public void Line(IEnumerable<Dot> dots, int series = 0) => Path($"line s{series}", dots);

    /// <summary>
    /// A thin line through the data's own figures, beside a fitted <see cref="Line"/> of the same series.
    /// </summary>
    public void Steps(IEnumerable<Dot> corners, int series = 0) => Path($"steps s{series}", corners);

    /// <summary>One of many lines that have no name.</summary>
    public void Faint(IEnumerable<Dot> dots) => Path("faint", dots);

    /// <summary>A cell of a heat map, from −1 in the first series' colour to 1 in the second's.</summary>
    public void Shade(Dot from, Dot to, double strength) =>
        marks.Append(
            CultureInfo.InvariantCulture,
            $"""<path class="shade s{(strength < 0 ? 0 : 1)}" fill-opacity="{Math.Abs(strength):0.##}" d="M{X(from.X):0} {Y(from.Y):0}H{X(to.X):0}V{Y(to.Y):0}H{X(from.X):0}z"/>"""
        );

    /// <summary>A filled rectangle between two opposite corners.</summary>
    public void Box(Dot from, Dot to) => Path("box", [from, new(from.X, to.Y), to, new(to.X, from.Y), from]);

    /// <summary>An interval, or a stem: a straight line that is never dashed.</summary>
    public void Bar(Dot from, Dot to, int series = 0) => Path($"bar s{series}", [from, to]);

    /// <summary>A line to judge the marks by.</summary>
    public void Guide(params IEnumerable<Dot> dots) => Path("guide", dots);

    /// <summary>The range that chance allows, behind the point that it judges.</summary>
    public void Allowance(Dot from, Dot to) => Path("allowance", [from, to]);

    /// <summary>Short strokes along the foot, to show where the data lie.</summary>
    public void Rug(IEnumerable<double> values) =>
        marks.AppendJoin("", values.Select(value => Segment("rug", X(value), bottom, X(value), bottom - 5)));

    /// <summary>Shades between two curves over the same x, wherever both exist.</summary>
    public void Band(IReadOnlyList<Dot> lower, IReadOnlyList<Dot> upper, int series = 0)
    {
        for (int start = 0, end = 0; end <= lower.Count; end++)
        {
            if (end == lower.Count || !IsDrawable(lower[end]) || !IsDrawable(upper[end]))
            {
                Path($"band s{series}", lower.Take(start..end).Concat(upper.Take(start..end).Reverse()));
                start = end + 1;
            }
        }
    }

    /// <summary>
    /// Writes beside each point, on a side where it is inside the frame and clear of the other points and labels.
    /// </summary>
    public void Labels(IReadOnlyList<(Dot Dot, string Text)> labels)
    {
        List<Dot> taken = [.. labels.Select(label => new Dot(X(label.Dot.X), Y(label.Dot.Y)))];
        foreach ((Dot dot, string text) in labels.Where(label => IsDrawable(label.Dot)))
        {
            Dot at = new(X(dot.X), Y(dot.Y));
            double half = Length(text) / 2;
            bool IsClear(double middle) =>
                middle - half > left
                && middle + half < Right
                && !taken.Exists(other =>
                    other != at
                    && Math.Abs(other.X - middle) < half + LineHeight
                    && Math.Abs(other.Y - at.Y) < LineHeight - 4
                );

            if (Array.FindAll([at.X + half + 4, at.X - half - 4], IsClear) is [var middle, ..])
            {
                taken.AddRange(new Dot(middle - half, at.Y), new Dot(middle, at.Y), new Dot(middle + half, at.Y));
                marks.Append(Text(middle, at.Y + 4, "middle", text, " class=\"label\""));
            }
        }
    }

    /// <summary>The SVG element, with a description for those who cannot see it.</summary>
    public string ToSvg(string description) => Svg(description, attributes: "", prelude: "");

    /// <summary>
    /// As <see cref="ToSvg"/>, with the size, the styles and the background that a page would give it.
    /// </summary>
    public string ToSvgFile(string description) =>
        Svg(
            description,
            string.Create(
                CultureInfo.InvariantCulture,
                $" xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height:0}\""
            ),
            $"""<style>{Html.StyleSheet("plot.css")}</style><rect width="100%" height="100%" fill="#fff"/>"""
        );

    private string Svg(string description, string attributes, string prelude)
    {
        (double width, double height) = (Right - left, bottom - top);
        string label = Html.Escape(description);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"""
            <svg class="plot"{attributes} viewBox="0 0 {Width} {Height:0}" role="img" aria-label="{label}">
            {prelude}{frame}
            <svg x="{left:0.#}" y="{top:0.#}" width="{width:0.#}" height="{height:0.#}"
             viewBox="{left:0.#} {top:0.#} {width:0.#} {height:0.#}">{marks}</svg></svg>
            """
        );
    }

    private static string Text(double atX, double atY, string anchor, string text, string attributes = "") =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"""<text x="{atX:0.#}" y="{atY:0.#}" text-anchor="{anchor}"{attributes}>{Html.Escape(text)}</text>"""
        );

    private static string Segment(string style, double x1, double y1, double x2, double y2) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"""<path class="{style}" d="M{x1:0.#} {y1:0.#}L{x2:0.#} {y2:0.#}"/>"""
        );

    /// <summary>About how long a label is in the widest of the usual fonts, since the reader's is not known.</summary>
    private static double Length(string text) =>
        text.EnumerateRunes()
            .Sum(rune =>
                rune.Value switch
                {
                    'i' or 'j' or 'l' or 'I' or '.' or ',' or ':' or ' ' => 3.8,
                    'f' or 'r' or 't' or '(' or ')' or '-' => 4.7,
                    'm' or 'w' or 'M' or 'W' or '%' or '@' => 11.2,
                    '−' or '+' or '=' or '<' or '>' or '&' => 9.6,
                    _ => PlainText.Width(rune.ToString()) * (Rune.IsUpper(rune) ? 8.6 : 7.3),
                }
            );

    private static string Fitted(string text, double room) =>
        Enumerable
            .Range(1, (int)(room / 3))
            .Reverse()
            .Select(width => PlainText.Shorten(text, width))
            .First(shortened => Length(shortened) <= room);

    private double X(double value) => Math.Clamp(left + (x.Share(value) * (Right - left)), -Beyond, Beyond);

    private double Y(double value) => Math.Clamp(bottom - (y.Share(value) * (bottom - top)), -Beyond, Beyond);

    private bool IsDrawable(Dot dot) => !double.IsNaN(X(dot.X)) && !double.IsNaN(Y(dot.Y));

    private void Path(string style, IEnumerable<Dot> dots)
    {
        var path = new StringBuilder();
        bool isJoined = false;
        foreach (Dot dot in dots)
        {
            if (IsDrawable(dot))
            {
                path.Append(CultureInfo.InvariantCulture, $"{(isJoined ? 'L' : 'M')}{X(dot.X):0.#} {Y(dot.Y):0.#}");
            }

            isJoined = IsDrawable(dot);
        }

        if (path.Length > 0)
        {
            marks.Append(CultureInfo.InvariantCulture, $"""<path class="{style}" d="{path}"/>""");
        }
    }

    /// <summary>Returns the height that it took.</summary>
    private double DrawLegend(IReadOnlyList<string> names)
    {
        const double Key = 24;
        double atX = 8,
            atY = 12;
        for (int series = 0; series < names.Count; series++)
        {
            string name = Fitted(names[series], Right - 8 - Key);
            double length = Key + Length(name);
            (atX, atY) = atX > 8 && atX + length > Right ? (8, atY + LineHeight) : (atX, atY);
            frame
                .Append(Segment($"{(y.HoldsLevels ? "bar" : "line")} s{series}", atX, atY - 4, atX + Key - 5, atY - 4))
                .Append(Text(atX + Key, atY, "start", name));
            atX += length + 10;
        }

        return names.Count == 0 ? 0 : atY + 2;
    }

    private void DrawAxes()
    {
        foreach (Tick tick in x.Ticks)
        {
            double half = Length(tick.Label) / 2;
            frame
                .Append(Segment("grid", X(tick.Value), top, X(tick.Value), bottom + 4))
                .Append(Text(Math.Min(X(tick.Value), Width - half), bottom + LineHeight + 1, "middle", tick.Label));
        }

        foreach (Tick tick in y.Ticks)
        {
            frame
                .Append(Segment("grid", left - 4, Y(tick.Value), Right, Y(tick.Value)))
                .Append(Text(left - 7, Y(tick.Value) + 4, "end", tick.Label));
        }

        frame.Append(Segment("axis", left, top, left, bottom)).Append(Segment("axis", left, bottom, Right, bottom));
        string title = Fitted(x.Title, Width - 8);
        frame.Append(
            Text(
                Math.Min((left + Right) / 2, Width - 4 - (Length(title) / 2)),
                bottom + 36,
                "middle",
                title,
                " class=\"title\""
            )
        );
        if (y.Title != "")
        {
            frame.Append(
                Text(
                    -(top + bottom) / 2,
                    13,
                    "middle",
                    Fitted(y.Title, bottom - top + 10),
                    " class=\"title\" transform=\"rotate(-90)\""
                )
            );
        }
    }
}
