using System.Text;

namespace Cmrs.Cli.Plotting;

/// <summary>A panel's edges in pixels, and its scales.</summary>
internal sealed record Frame(int Left, int Right, int Top, int Bottom, Axis Totals, Axis Values)
{
    public double X(double total) => Math.Round(Left + Totals.Place(total) * (Right - Left), 1);
    public double Y(double value) => Math.Round(Bottom - Values.Place(value) * (Bottom - Top), 1);
}

/// <summary>Draws the data. Only neighbouring densities are joined, and whatever touches an unsure point is faint and dashed.</summary>
internal sealed class Marks(StringBuilder svg, IReadOnlyList<Sample> samples, Frame frame)
{
    public const string Faint = "stroke-width=\"1.5\" stroke-dasharray=\"2 4\" opacity=\"0.55\"";

    /// <summary>Shades each run of unsure totals, halfway to its neighbours.</summary>
    public void Bands(string colour)
    {
        double Between(int a, int b) => (frame.X(samples[Math.Max(a, 0)].Total) + frame.X(samples[Math.Min(b, samples.Count - 1)].Total)) / 2;
        Path(Runs(samples.Count, k => !samples[k].IsSure).Select(run =>
            $"M{Math.Floor(Between(run.First - 1, run.First) - 0.5)} {frame.Top}H{Math.Ceiling(Between(run.Last, run.Last + 1) + 0.5)}V{frame.Bottom}H{Math.Floor(Between(run.First - 1, run.First) - 0.5)}z"), $"fill=\"{colour}\"");
    }

    public void Draw(Series series, bool withStems)
    {
        bool IsDensity(int k) => k >= 0 && k < samples.Count && samples[k].Kind == PointKind.Density && double.IsFinite(series.Values[k]);
        (double X, double Y) At(int k) => (frame.X(samples[k].Total), frame.Y(series.Values[k]));
        var alone = Enumerable.Range(0, samples.Count).Where(k => double.IsFinite(series.Values[k]) && !(IsDensity(k) && (IsDensity(k - 1) || IsDensity(k + 1)))).ToList();
        var (stroke, size) = ($"stroke=\"{series.Colour}\"", alone.Count > 60 ? 4 : 7);
        foreach (var isSure in (bool[])[false, true])
        {
            var lines = Runs(samples.Count - 1, k => IsDensity(k) && IsDensity(k + 1) && (samples[k].IsSure && samples[k + 1].IsSure) == isSure);
            Path(lines.Select(run => Line(Enumerable.Range(run.First, run.Last - run.First + 2).Select(At).ToList())), $"{stroke} {(isSure ? "stroke-width=\"2\"" : Faint)}");
            var spots = alone.Where(k => samples[k].IsSure == isSure).DistinctBy(k => (Math.Round(At(k).X), Math.Round(At(k).Y))).ToList();
            if (withStems)
                Path(spots.Select(k => $"M{At(k).X} {frame.Bottom}V{At(k).Y}"), $"{stroke} {(isSure ? "stroke-width=\"1.2\"" : Faint)}");

            // A lone density is a dash, since a dot means an atom.
            var opacity = isSure ? "" : " opacity=\"0.3\"";
            Path(spots.Where(k => samples[k].Kind == PointKind.Atom).Select(k => $"M{At(k).X} {At(k).Y}h0"), $"{stroke} stroke-width=\"{size}\"{opacity}");
            Path(spots.Where(IsDensity).Select(k => $"M{At(k).X - 4:0.#} {At(k).Y}h8"), $"{stroke} stroke-width=\"2\"{opacity}");
        }
    }

    private static IEnumerable<(int First, int Last)> Runs(int count, Func<int, bool> holds)
    {
        for (var k = 0; k < count; k++)
        {
            if (!holds(k))
                continue;
            var first = k;
            while (k + 1 < count && holds(k + 1))
                k++;
            yield return (first, k);
        }
    }

    // Points within two pixels of the last one drawn are left out, so a fine grid doesn't make a large file.
    private static string Line(List<(double X, double Y)> points)
    {
        List<(double X, double Y)> kept = [points[0]];
        foreach (var point in points[1..^1].Where(point => double.Hypot(point.X - kept[^1].X, point.Y - kept[^1].Y) >= 2))
            kept.Add(point);
        return "M" + string.Join(' ', kept.Append(points[^1]).Select(point => $"{point.X} {point.Y}"));
    }

    private void Path(IEnumerable<string> parts, string style)
    {
        if (string.Concat(parts.Distinct()) is { Length: > 0 } path)
            svg.Append("<path d=\"").Append(path).Append("\" ").Append(style).Append("/>\n");
    }
}
