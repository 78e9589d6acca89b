using Cmrs.Symbolic.Exact;
using Cmrs.Symbolic.Printing;

namespace Cmrs.Documents;

/// <summary>A derivation as amsmath displays, bare or inside Markdown.</summary>
internal sealed class LatexDocument(bool markdown) : Document
{
    private const string LineBreak = " \\\\\n&\\quad ";

    private readonly LatexPrinter printer = new();

    protected override void Section(string title, List<Equation> equations) =>
        Display(title, equations.Select(equation => $"{Left(equation)} &= {Broken(equation.Value)}"));

    protected override void Assuming(IReadOnlyList<Assumption> assumptions) => Display("Assuming", assumptions.Chunk(assumptions.Any(one => one.Left.Size + one.Right.Size > 8) ? 1 : 4).Select(row =>
        "& " + string.Join(@", \quad ", row.Select(one => $"{Broken(one.Left)}{(one.Left.Size + one.Right.Size > 40 ? LineBreak : " ")}{(one.IsOrder ? ">" : @"\ne")} {Broken(one.Right)}"))));

    protected override void Paragraph(string words) => Text.Append(markdown
        ? string.Concat(words.Select(letter => char.IsLetterOrDigit(letter) || letter is ' ' or ',' or '.' or ':' or '\'' ? letter.ToString() : $"&#{(char.IsControl(letter) || char.IsSurrogate(letter) ? 32 : (int)letter)};"))
        : @"\noindent " + LatexPrinter.Text(words)[@"\text".Length..]).Append("\n\n");

    private string Broken(Expr formula) => string.Join(LineBreak, printer.Lines(formula));

    private void Display(string title, IEnumerable<string> rows)
    {
        // In LaTeX a blank line before a display leaves a gap.
        Paragraph(title + ":");
        Text.Length -= markdown ? 0 : 1;
        Text.Append(markdown ? "$$\n\\begin{aligned}\n" : "\\begingroup\\allowdisplaybreaks\n\\begin{align*}\n").AppendJoin(" \\\\\n", rows)
            .Append(markdown ? "\n\\end{aligned}\n$$\n\n" : "\n\\end{align*}\n\\endgroup\n\n");
    }

    private string Left(Equation equation) => (printer.Print(equation.Argument), LatexPrinter.Text(equation.Risk)) is var (x, risk) ? equation.Subject switch
    {
        Subject.JointTransform => @"\mathcal{L}_{\mathbf{X}}(\mathbf{t})",
        Subject.AggregateTransform => $@"\mathcal{{L}}_S({x})",
        Subject.AllocationTransform => $@"\mathcal{{L}}^*_{{{risk}}}({x})",
        Subject.Density => $"f_S({x})",
        Subject.AllocationDensity => $@"\xi_{{{risk}}}({x})",
        Subject.Allocation => $"h_{{{risk}}}({x})",
        Subject.Mass => $@"\Pr(S = {x})",
        _ => x,
    } : "";
}
