using static Cmrs.Documents.JsonText;

namespace Cmrs.Cli.Commands;

internal sealed class CapitalCommand : NumericJob
{
    private readonly Option<string[]> levels;

    public CapitalCommand() : base("capital", "VaR, TVaR and each risk's Euler contribution to both.", "pool.cmrs --level 0.99,0.995", "auto|exact|contour|lattice") =>
        levels = Option<string[]>("--level", "Q,Q,…", "Levels between 0 and 1 [default: 0.99]");

    /// <summary>Null if TVaR is finite.</summary>
    public static string? WhyInfinite(Model model, CapitalAllocation result) =>
        result.Means.Index().FirstOrDefault(mean => double.IsInfinity(mean.Item)) is (var risk, > 0) ? $"TVaR is infinite, because {model.Risks[risk]} has an infinite mean" : null;

    protected override void Run(Request request)
    {
        var (format, options, names) = (FormatOf(request), OptionsOf(request.Arguments), request.Model.Risks);
        var asked = Numbers.List(request.Arguments, levels) is [_, ..] given ? given : [0.99];
        var results = request.AsFarAsPossible(asked.Select((level, k) =>
        {
            request.Progress.Fraction = (double)k / asked.Count;
            return request.Model.Capital(level, options, request.Cancellation);
        })).ToList();
        results.ForEach(result => request.FlagIfUnsure(result.Error, () => $"at level {result.Level}"));
        if (WhyInfinite(request.Model, results[0]) is { } reason)
            request.Flag(reason, always: true);
        if (format == Format.Json)
            WriteJson(request.Output.Text, names, results);
        else if (format == Format.Csv)
            WriteCsv(request.Output.Text, names, results);
        else
            results.ForEach(result => WriteTable(request.Output, names, result));
    }

    private static void WriteJson(TextWriter text, IReadOnlyList<string> names, List<CapitalAllocation> results) => text.Write(Page(
        ("risks", List(names.Select(Quoted))),
        ("means", List(results[0].Means.Select(Number))),
        ("levels", Rows(results.Select(result => Record(
            ("level", Number(result.Level)), ("var", Number(result.VaR)), ("tvar", Number(result.TVaR)), ("error", Number(result.Error)),
            ("var_allocation", List(result.VaRContributions.Select(Number))), ("tvar_allocation", List(result.TVaRContributions.Select(Number)))))))));

    private static void WriteCsv(TextWriter text, IReadOnlyList<string> names, List<CapitalAllocation> results)
    {
        text.Write("level,risk,mean,var_contribution,tvar_contribution,var,tvar,error\n");
        foreach (var result in results)
        {
            var totals = $"{Cells.Full(result.VaR)},{Cells.Full(result.TVaR)},{Cells.Full(result.Error)}";
            for (var i = 0; i < names.Count; i++)
                text.Write($"{Cells.Full(result.Level)},{Cells.Csv(names[i])},{Cells.Full(result.Means[i])},{Cells.Full(result.VaRContributions[i])},{Cells.Full(result.TVaRContributions[i])},{totals}\n");
        }
    }

    private static void WriteTable(Output output, IReadOnlyList<string> names, CapitalAllocation result)
    {
        output.Text.Write($"Level {result.Level}, error {Cells.Error(result.Error)}\n");
        var rows = Ranking.Of(names, double.IsFinite(result.TVaR) ? result.TVaRContributions : result.VaRContributions, output.MostRows).WithTotal();
        TextTable.Write(output.Text, ["risk", "mean", "VaR", "TVaR"], rows.Select(row =>
            (string[])[row.Label, Cells.Short(row.Sum(result.Means)), Cells.Short(row.Sum(result.VaRContributions)), Cells.Short(row.Sum(result.TVaRContributions))]));
        output.Text.Write('\n');
    }
}
