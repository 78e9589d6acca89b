using System.Net;
using Cmrs.Symbolic.Exact;
using Cmrs.Symbolic.Printing;

namespace Cmrs.Documents;

/// <summary>A derivation as an HTML fragment: a heading a section, and a div of class "equation" around each formula.</summary>
internal sealed class HtmlDocument : Document
{
    private readonly MathMLPrinter printer = new();

    protected override void Section(string title, List<Equation> equations) =>
        Display(title, equations.Select(equation => $"{Left(equation)}<mo>=</mo>{printer.Print(equation.Value)}"));

    protected override void Assuming(IReadOnlyList<Assumption> assumptions) =>
        Display("Assuming", assumptions.Chunk(6).Select(row =>
            string.Join("<mo>,</mo><mspace width=\"1em\"/>", row.Select(one => $"{printer.Print(one.Left)}<mo>{(one.IsOrder ? "&gt;" : "≠")}</mo>{printer.Print(one.Right)}"))));

    protected override void Paragraph(string words) => Text.Append("<p>").Append(WebUtility.HtmlEncode(words)).Append("</p>\n");

    private void Display(string title, IEnumerable<string> rows) => Text.Append("<h3>").Append(WebUtility.HtmlEncode(title)).Append("</h3>\n")
        .AppendJoin("", rows.Select(row => $"<div class=\"equation\"><math displaystyle=\"true\">{row}</math></div>\n"));

    private string Left(Equation equation)
    {
        var (x, risk) = (printer.Print(equation.Argument), $"<mtext>{WebUtility.HtmlEncode(equation.Risk)}</mtext>");
        string Of(string head, string argument = "") => $"{head}<mrow><mo>(</mo>{argument}{x}<mo>)</mo></mrow>";
        return equation.Subject switch
        {
            Subject.JointTransform => "<msub><mi>L</mi><mi>X</mi></msub>",
            Subject.AggregateTransform => Of("<msub><mi>L</mi><mi>S</mi></msub>"),
            Subject.AllocationTransform => Of($"<msubsup><mi>L</mi>{risk}<mo>*</mo></msubsup>"),
            Subject.Density => Of("<msub><mi>f</mi><mi>S</mi></msub>"),
            Subject.AllocationDensity => Of($"<msub><mi>ξ</mi>{risk}</msub>"),
            Subject.Allocation => Of($"<msub><mi>h</mi>{risk}</msub>"),
            Subject.Mass => Of("<mi>Pr</mi>", "<mi>S</mi><mo>=</mo>"),
            _ => x,
        };
    }
}
