namespace Cmrs.Cli.Plotting;

/// <summary>Keeps what the charts need of a stream of points: the law of S, the largest risks' shares, and the sum of the others.</summary>
internal sealed class Curves
{
    private const int MostRisks = 7;
    private const string Grey = "#6b7280";

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31"];

    private readonly List<RiskSet> sets;
    private readonly bool hasRest;
    private readonly double tolerance;
    private readonly SortedDictionary<double, (Sample Sample, double Mass, double[] Shares)> points = [];

    /// <param name="model">The pool.</param>
    /// <param name="chosen">The risks to draw; null for all. Of many, those with the largest means are drawn one by one.</param>
    /// <param name="tolerance">A point with a larger error is drawn as unsure.</param>
    /// <param name="cancellation">Signals Ctrl-C.</param>
    public Curves(Model model, int[]? chosen, double tolerance, CancellationToken cancellation)
    {
        var names = chosen is null ? model.Risks : Array.ConvertAll(chosen, i => model.Risks[i]);
        (hasRest, this.tolerance) = (names.Count > MostRisks + 1, tolerance);
        var means = hasRest ? model.Means(cancellation) : [];
        sets = Ranking.Of(names, hasRest && chosen is not null ? Array.ConvertAll(chosen, i => means[i]) : means, MostRisks)
            .ConvertAll(set => set with { Risks = set.Risks.Select(k => chosen?[k] ?? k).ToArray() });
    }

    public bool IsShortened => hasRest;
    public List<Sample> Samples => [.. points.Values.Select(point => point.Sample)];

    public void Add(AllocationPoint point) => points[point.Total] = (
        new(point.Total, point.Kind, point.Error, point.Error <= tolerance),
        Math.Exp(point.LogDensity),
        [.. sets.Select(set => point.Shares.IsEmpty ? double.NaN : Sum(point.Shares.Span, (int[])set.Risks))]);

    /// <summary>The shares as SVG. Where the others together would flatten the largest risks, they get a panel of their own.</summary>
    public string Shares(bool asProportions)
    {
        var series = sets.Select((set, k) => new Series(set.Label, hasRest && k == MostRisks ? Grey : Colours[k],
            [.. points.Select(point => point.Value.Shares[k] / (asProportions ? point.Key : 1))])).ToList();
        var title = asProportions ? "Proportion of the total" : "Share of the total";
        static double Peak(Series one) => one.Values.Where(double.IsFinite).DefaultIfEmpty().Max();
        Panel[] panels = hasRest && Peak(series[^1]) > 2 * series[..^1].Max(Peak)
            ? [new($"{title}: the {MostRisks} risks with the largest means", 260, series[..^1]), new("All others together", 110, series[^1..])]
            : [new(title, 300, series)];
        return new Chart(Samples, tolerance).Draw(panels, series);
    }

    /// <summary>The density and the atoms of S as SVG.</summary>
    public string Law()
    {
        Series? Of(PointKind kind, string name, string colour) => points.Values.Any(point => point.Sample.Kind == kind)
            ? new(name, colour, [.. points.Values.Select(point => point.Sample.Kind == kind ? point.Mass : double.NaN)])
            : null;
        var (density, atoms) = (Of(PointKind.Density, "Density", Colours[0]), Of(PointKind.Atom, "Probability of an atom", Colours[1]));
        var title = (density ?? atoms)?.Name ?? "Density";

        // An atom at 0 that would flatten the others is given in words.
        if (density is null && atoms?.Values.ToArray() is [var first, _, _, ..] masses && points.ContainsKey(0) && masses[1..].Where(double.IsFinite).DefaultIfEmpty(1).Max() < first / 3)
            (title, atoms) = ($"{title} above 0. P(S = 0) = {first:G4}", atoms with { Values = [double.NaN, .. masses[1..]] });
        return new Chart(Samples, tolerance).Draw([new(title, 220, density is null ? [] : [density], atoms)], []);
    }

    private static double Sum(ReadOnlySpan<double> shares, int[] risks)
    {
        var sum = 0.0;
        foreach (var i in risks)
            sum += shares[i];
        return sum;
    }
}
