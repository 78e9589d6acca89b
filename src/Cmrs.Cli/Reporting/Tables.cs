using System.Globalization;
using Cmrs.Cli.Commands;
using static Cmrs.Cli.Reporting.Page;

namespace Cmrs.Cli.Reporting;

/// <summary>The tables of a report.</summary>
internal static class Tables
{
    private const int MostRisks = 15;

    public static void Capital(Page page, IReadOnlyList<string> names, List<CapitalAllocation> levels, double tolerance)
    {
        var (top, means) = (levels.MaxBy(level => level.Level)!, levels[0].Means);
        var sets = Ranking.Of(names, double.IsFinite(top.TVaR) ? top.TVaRContributions : top.VaRContributions, MostRisks);
        string? Style(CapitalAllocation level) => level.Error <= tolerance ? null : "unsure";
        string Row(RiskSet set) => Cell(set.Label, "text") + Cell(Amount(set.Sum(means)))
            + string.Concat(levels.Select(level => Cell(Amount(set.Sum(level.VaRContributions)), Style(level)) + Cell(Amount(set.Sum(level.TVaRContributions)), Style(level))));
        page.Table(
            [
                $"<tr><th colspan=\"2\"></th>{string.Concat(levels.Select(level => $"<th colspan=\"2\">Level {level.Level}</th>"))}</tr>",
                $"<tr><th class=\"text\">Risk</th><th>Mean</th>{string.Concat(levels.Select(_ => "<th>VaR</th><th>TVaR</th>"))}</tr>",
            ],
            [
                .. sets.Select(set => $"<tr>{Row(set)}</tr>"),
                $"<tr class=\"total\">{Row(sets.WithTotal().Last() with { Label = "Total" })}</tr>",
                $"<tr><td class=\"note\" colspan=\"2\">Relative error</td>{string.Concat(levels.Select(level => "<td></td>" + Cell(Cells.Error(level.Error), Style(level))))}</tr>",
            ]);
        page.Note("Each risk's Euler contribution to the value at risk and to the expected shortfall, to six digits or more."
            + (sets.Count < names.Count ? $" The {MostRisks} largest at the highest level are listed; cmrs capital lists all." : "")
            + (levels.Exists(level => Style(level) is not null) ? " Shaded figures have an error above the tolerance." : ""));
    }

    public static void Checks(Page page, IEnumerable<Diagnostic> checks) => page.Table(
        ["<tr><th class=\"name\">Check</th><th>Figure</th><th class=\"name\">Verdict</th><th class=\"text\">Detail</th></tr>"],
        checks.Select(check => $"<tr>{Cell(check.Name, "name")}{Cell(Cells.Error(check.Figure))}{Cell(CheckCommand.Word(check.Verdict), CheckCommand.Word(check.Verdict))}{Cell(check.Detail, "text")}</tr>"));

    private static string Amount(double value) => double.IsPositiveInfinity(value) ? "∞" : double.IsNaN(value) ? "" : value == 0 ? "0"
        : value.ToString(value is >= 1e-3 and < 1e12 ? $"N{Math.Max(0, 5 - (int)Math.Floor(Math.Log10(value * (1 + 1e-9))))}" : "0.00000e-0", CultureInfo.InvariantCulture);
}
