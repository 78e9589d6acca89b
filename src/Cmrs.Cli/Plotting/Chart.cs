using System.Text;
using static System.Globalization.CultureInfo;
using static Cmrs.Documents.HtmlDocument;

namespace Cmrs.Cli.Plotting;

/// <summary>Panels above one another against the total, with a legend, as SVG that stands alone or inside HTML. The samples ascend.</summary>
internal sealed class Chart(IReadOnlyList<Sample> samples, double tolerance)
{
    private const int Width = 800, Margin = 16, Letter = 8, LongestName = 56;
    private const string Ink = "#374151", Shade = "#fdeee0";

    private readonly StringBuilder svg = new();
    private readonly Axis totals = samples.Count == 0 ? Axis.Over(0, 1, 8) : Axis.Over(samples[0].Total, samples[^1].Total, samples[^1].Total < 1e6 ? 9 : 6);

    public string Draw(IReadOnlyList<Panel> panels, IReadOnlyList<Series> legend)
    {
        var scales = panels.Select(panel => (
            Left: Scale(panel.Curves.Count > 0 || panel.Stems is null ? panel.Curves : [panel.Stems], panel.Height, mayZoom: panel.Stems is null),
            Right: panel is { Curves.Count: > 0, Stems: { } stems } ? Scale([stems], panel.Height, mayZoom: false) : null)).ToList();
        var left = Margin + 8 + scales.Max(scale => Room(scale.Left));
        var right = Width - Math.Max(Margin + scales.Max(scale => scale.Right is null ? 0 : 8 + Room(scale.Right)), 4 + Room(totals) / 2);
        var bottom = 0;
        foreach (var (panel, scale) in panels.Zip(scales))
        {
            var frame = new Frame(left, right, bottom + 40, bottom += 40 + panel.Height, totals, scale.Left);
            DrawPanel(panel, frame, scale.Right is null ? frame : frame with { Values = scale.Right });
            bottom += 20;
        }
        Text((left + right) / 2, bottom += 20, "Total loss s", "middle");
        var height = DrawLegend(legend, left, bottom) + Margin;
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{height}\" viewBox=\"0 0 {Width} {height}\" role=\"img\" aria-label=\"{Escape(panels[0].Title)}\" "
            + $"font-family=\"system-ui, sans-serif\" font-size=\"13\" fill=\"{Ink}\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{svg}</svg>\n";
    }

    private static int Room(Axis axis) => Letter * axis.Ticks.Select(tick => axis.Label(tick).Length).DefaultIfEmpty().Max();

    // Values without a right digit don't set the scale.
    private Axis Scale(IEnumerable<Series> series, int height, bool mayZoom) =>
        Axis.Covering([.. series.SelectMany(one => one.Values.Where((_, k) => samples[k].Error < 0.1))], height / 45, mayZoom);

    private void DrawPanel(Panel panel, Frame frame, Frame stems)
    {
        var marks = new Marks(svg, samples, frame);
        marks.Bands(Shade);
        Text(Margin, frame.Top - 16, panel.Title, more: " font-weight=\"600\"");
        foreach (var tick in frame.Values.Ticks)
        {
            Path($"M{frame.Left} {frame.Y(tick)}H{frame.Right}", frame.Y(tick) == frame.Bottom ? "#6b7280" : "#e2e5ea");
            Text(frame.Left - 8, frame.Y(tick) + 4, frame.Values.Label(tick), "end");
        }
        foreach (var tick in totals.Ticks)
        {
            Path($"M{frame.X(tick)} {frame.Bottom}v5", "#6b7280");
            Text(frame.X(tick), frame.Bottom + 20, totals.Label(tick), "middle");
        }
        if (panel is { Curves.Count: > 0, Stems: { } beside })
        {
            Text(Width - Margin, frame.Top - 16, beside.Name, "end", $" font-weight=\"600\" fill=\"{beside.Colour}\"");
            foreach (var tick in stems.Values.Ticks)
                Text(frame.Right + 8, stems.Y(tick) + 4, stems.Values.Label(tick), more: $" fill=\"{beside.Colour}\"");
        }

        // An inner svg element clips without an id, which would clash between the charts of one page.
        var (x, y, width, height) = (frame.Left - 5, frame.Top - 5, frame.Right - frame.Left + 10, frame.Bottom - frame.Top + 10);
        svg.Append(InvariantCulture, $"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\" fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
        foreach (var series in panel.Curves)
            marks.Draw(series, withStems: false);
        if (panel.Stems is not null)
            new Marks(svg, samples, stems).Draw(panel.Stems, withStems: true);
        svg.Append("</svg>\n");
    }

    // Gives the last line's position.
    private int DrawLegend(IReadOnlyList<Series> legend, int left, int y)
    {
        var x = Width;
        void Entry(string name, string key)
        {
            var letters = name.Replace("\n", "\\n", StringComparison.Ordinal).EnumerateRunes().ToList();
            var shown = letters.Count > LongestName ? string.Concat(letters[..(LongestName - 1)]) + "…" : string.Concat(letters);
            var room = 44 + shown.Sum(letter => Escape($"{letter}") is ['\\', _, ..] ? 6 * Letter : letter >= 0x2000 ? 14 : char.IsUpper(letter) || letter is 'm' or 'w' or '%' or '@' ? Letter + 3 : Letter);
            (x, y) = x + room > Width ? (left, y + 22) : (x, y);
            svg.Append(InvariantCulture, $"<g transform=\"translate({x} {y})\"><title>{Escape(name)}</title>{key}<text x=\"26\" style=\"white-space:pre\">{Escape(shown)}</text></g>\n");
            x += room;
        }
        foreach (var series in legend)
            Entry(series.Name, $"<path d=\"M0 -4h20\" stroke=\"{series.Colour}\" stroke-width=\"3\"/>");
        if (legend.Any(series => series.Values.Where((_, k) => samples[k].Kind == PointKind.Atom).Any(double.IsFinite)))
            Entry("at an atom of S", "<circle cx=\"14\" cy=\"-4\" r=\"3.5\"/>");
        if (samples.Any(sample => !sample.IsSure))
            Entry($"error above {Cells.Error(tolerance)}", $"<path d=\"M0 -12h20v16h-20z\" fill=\"{Shade}\"/><path d=\"M0 -4h20\" stroke=\"{Ink}\" {Marks.Faint}/>");
        return y;
    }

    private void Path(string path, string colour) => svg.Append(InvariantCulture, $"<path d=\"{path}\" stroke=\"{colour}\"/>\n");

    private void Text(double x, double y, string words, string anchor = "start", string more = "") =>
        svg.Append(InvariantCulture, $"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\"{more}>{Escape(words)}</text>\n");
}
