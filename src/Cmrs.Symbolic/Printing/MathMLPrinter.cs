using System.Net;

namespace Cmrs.Symbolic.Printing;

/// <summary>Presentation MathML, to go inside a math element. Every piece is one element.</summary>
internal sealed class MathMLPrinter : Printer
{
    protected override string Plus => "<mo>+</mo>";
    protected override string Minus => "<mo>−</mo>";

    protected override string Group(IEnumerable<string> parts) => $"<mrow>{string.Concat(parts)}</mrow>";
    protected override string Integer(string digits) => $"<mn>{digits}</mn>";
    protected override string Bracket(string inner) => Group(["<mo>(</mo>", inner, "<mo>)</mo>"]);
    protected override string Negate(Piece operand) => Minus + Within(operand, Binding.Product);
    protected override Piece Fraction(Piece top, Piece bottom) => new($"<mfrac>{top.Text}{bottom.Text}</mfrac>", Binding.Product);
    protected override Piece Raise(string @base, Expr exponent) => new($"<msup>{@base}{Print(exponent)}</msup>", Binding.Power);
    protected override Piece Root(string radicand) => new($"<msqrt>{radicand}</msqrt>", Binding.Power);
    protected override Piece Exponential(Expr exponent) => exponent.Size <= 8 ? Raise("<mi mathvariant=\"normal\">e</mi>", exponent) : Invoke("exp", [Print(exponent)]);

    protected override string Times(IReadOnlyList<string> factors) => Group(factors.Select((factor, i) =>
        (i == 0 ? "" : factor.StartsWith("<msup><mn>", StringComparison.Ordinal) ? "<mo>·</mo>" : "<mspace width=\"0.17em\"/>") + factor));

    protected override string Name(Symbol symbol)
    {
        var (stem, subscript) = Greek.Split(symbol.Name);
        var head = $"<mi>{Greek.LetterOf(stem)?.ToString() ?? WebUtility.HtmlEncode(stem)}</mi>";
        return subscript.Length == 0 ? head : $"<msub>{head}{Integer(subscript)}</msub>";
    }

    protected override Piece Invoke(string function, IReadOnlyList<string> arguments) =>
        new(Group([$"<mi>{function}</mi>", Bracket(string.Join("<mo>,</mo>", arguments))]), Binding.Power);

    protected override Piece Series(string body, string index) =>
        new(Group([$"<munderover><mo>∑</mo>{Group([index, "<mo>=</mo><mn>1</mn>"])}<mi>∞</mi></munderover>", body]), Binding.Sum);

    protected override Piece Coefficient(Piece series, string power) => new(Group([Group(["<mo>[</mo>", power, "<mo>]</mo>"]), Bracket(series.Text)]), Binding.Power);
    protected override Piece Factorial(Piece operand) => new(Group([Within(operand, Binding.Atom), "<mo>!</mo>"]), Binding.Power);

    protected override Piece SumOver(string body, string index, string? polynomial) =>
        new(Group([$"<munder><mo>∑</mo>{(polynomial is null ? index : Group([polynomial, "<mo>=</mo><mn>0</mn>"]))}</munder>", body]), Binding.Sum);
}
