using static Cmrs.Documents.JsonText;

namespace Cmrs.Cli.Commands;

internal sealed class CheckCommand : NumericJob
{
    private readonly TotalOptions totals;

    public CheckCommand() : base("check", "Diagnostics of a model and of its results, and which method is used and why.", "pool.cmrs", methods: null) => totals = new(this);

    public static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    /// <summary>Makes each failed check count in the exit status.</summary>
    public static void FlagFailures(Request request, IEnumerable<Diagnostic> checks)
    {
        foreach (var check in checks.Where(check => check.Verdict is Verdict.Fail or Verdict.Invalid))
        {
            if (check.Verdict == Verdict.Invalid)
                request.Flag(check.Detail, App.WrongInput);
            else
                request.Flag($"the check \"{check.Name}\" gives {Cells.Error(check.Figure)}, above the tolerance {Cells.Error(request.Tolerance)}");
        }
    }

    protected override void Run(Request request)
    {
        var format = FormatOf(request);
        var checks = request.Model.Check(request.Tolerance, totals.Read(request.Arguments), request.Cancellation);
        FlagFailures(request, checks);
        var text = request.Output.Text;
        if (format == Format.Json)
            text.Write(Page(("checks", Rows(checks.Select(check => Record(("name", Quoted(check.Name)), ("figure", Number(check.Figure)), ("verdict", Quoted(Word(check.Verdict))), ("detail", Quoted(check.Detail))))))));
        else if (format == Format.Csv)
            text.Write(string.Concat(checks.Select(check => $"{Cells.Csv(check.Name)},{Cells.Full(check.Figure)},{Word(check.Verdict)},{Cells.Csv(check.Detail)}\n").Prepend("check,figure,verdict,detail\n")));
        else
            TextTable.Write(text, ["check", "figure", "verdict", "detail"], checks.Select(check => (string[])[check.Name, Cells.Error(check.Figure), Word(check.Verdict), check.Detail]), column => column != 1);
    }
}
