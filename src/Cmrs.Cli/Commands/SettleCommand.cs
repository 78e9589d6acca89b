using static Cmrs.Documents.JsonText;

namespace Cmrs.Cli.Commands;

internal sealed class SettleCommand : NumericJob
{
    private readonly Option<string> loss, unit;

    public SettleCommand() : base("settle", "Each member's bill for one loss, in whole units of currency that add up to it exactly.", "pool.cmrs --loss 1234.56 -o bills.csv", "auto|exact|contour|lattice")
    {
        loss = Option<string>("--loss", "AMOUNT", "The pool's total loss");
        unit = Option<string>("--unit", "AMOUNT", "The unit of currency [default: 0.01]");
        loss.Required = true;
    }

    protected override void Run(Request request)
    {
        var (format, names) = (FormatOf(request), request.Model.Risks);
        var bills = request.Model.Settle(Numbers.Amount(request.Arguments, loss)!.Value, Numbers.Amount(request.Arguments, unit) ?? 0.01m, OptionsOf(request.Arguments), request.Cancellation);
        request.FlagIfUnsure(bills.Point.Error, () => $"at the loss {bills.Loss}");
        var text = request.Output.Text;
        if (format == Format.Json)
        {
            text.Write(Page(("loss", $"{bills.Loss}"), ("unit", $"{bills.Unit}"), ("error", Number(bills.Point.Error)),
                ("risks", List(names.Select(Quoted))), ("contributions", List(bills.Units.Select(units => $"{units * bills.Unit}")))));
        }
        else if (format == Format.Csv)
        {
            text.Write("risk,contribution\n");
            Span<char> digits = stackalloc char[40];
            for (var i = 0; i < names.Count; i++)
            {
                bills[i].TryFormat(digits, out var length, provider: System.Globalization.CultureInfo.InvariantCulture);
                text.Write(Cells.Csv(names[i]));
                text.Write(',');
                text.Write(digits[..length]);
                text.Write('\n');
            }
        }
        else
        {
            TextTable.Write(text, ["risk", "contribution"], Ranking.Of(names, bills.Point.Shares.ToArray(), request.Output.MostRows).WithTotal()
                .Select(row => (string[])[row.Label, $"{row.Risks.Sum(i => bills.Units[i]) * bills.Unit}"]));
        }
    }
}
