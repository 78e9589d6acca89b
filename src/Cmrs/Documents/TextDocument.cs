using Cmrs.Symbolic.Exact;
using Cmrs.Symbolic.Printing;

namespace Cmrs.Documents;

/// <summary>A derivation as plain lines, in the model language's arithmetic or the portable one.</summary>
internal sealed class TextDocument(TextPrinter printer) : Document
{
    public override string Write(Derivation derivation)
    {
        var text = base.Write(derivation);
        var renamed = (printer as PortablePrinter)?.Renamed.Select(name => $"  {name.Value} stands for {OneLine(name.Key)}\n").ToList() ?? [];
        return renamed.Count == 0 ? text : $"{text}\nNames\n{string.Concat(renamed)}";
    }

    protected override void Section(string title, List<Equation> equations) =>
        Text.Append(OneLine(title)).Append('\n').AppendJoin("", equations.Select(equation => $"  {Left(equation)} = {printer.Print(equation.Value)}\n")).Append('\n');

    protected override void Assuming(IReadOnlyList<Assumption> assumptions) =>
        Text.Append("Assuming\n").AppendJoin("", assumptions.Select(one => $"  {printer.Print(one.Left)} {(one.IsOrder ? ">" : "!=")} {printer.Print(one.Right)}\n")).Append('\n');

    protected override void Paragraph(string words) => Text.Append(OneLine(words)).Append("\n\n");

    private static string OneLine(string words) => string.Concat(words.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private string Left(Equation equation) => (printer.Print(equation.Argument), OneLine(equation.Risk)) is var (x, risk) ? equation.Subject switch
    {
        Subject.JointTransform => "L_X",
        Subject.AggregateTransform => $"L_S({x})",
        Subject.AllocationTransform => $"L*[{risk}]({x})",
        Subject.Density => $"f_S({x})",
        Subject.AllocationDensity => $"xi[{risk}]({x})",
        Subject.Allocation => $"h[{risk}]({x})",
        Subject.Mass => $"P(S = {x})",
        _ => x,
    } : "";
}
