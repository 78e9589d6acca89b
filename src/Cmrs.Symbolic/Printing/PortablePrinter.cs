using System.Text;

namespace Cmrs.Symbolic.Printing;

/// <summary>
/// Infix that AngouriMath and MathNet.Symbolics read alike. The first takes exp(x) for exp·x and x2 for x²,
/// the second takes -x^2 for (−x)², and between them they claim e, i, j, pi, inf and oo.
/// </summary>
internal sealed class PortablePrinter : TextPrinter
{
    private static readonly string[] Claimed = ["e", "i", "j", "pi", "ln", "log", "sin", "cos", "tan", "sqrt", "exp", "abs", "and", "or", "not", "xor", "in", "true", "false"];

    private readonly Dictionary<string, string> spellings = [];

    /// <summary>The names that had to change, in the order met.</summary>
    public IEnumerable<KeyValuePair<string, string>> Renamed => spellings.Where(pair => pair.Key != pair.Value);

    protected override string Negate(Piece operand) =>
        "-" + (operand.Text.Contains('^') ? Bracket(operand.Text) : Within(operand, Binding.Product));

    protected override Piece Root(string radicand) => new($"({radicand})^(1/2)", Binding.Power);
    protected override Piece Exponential(Expr exponent) => new($"e^({Print(exponent)})", Binding.Power);

    protected override string Name(Symbol symbol)
    {
        if (spellings.TryGetValue(symbol.Name, out var known))
            return known;
        var (stem, index) = Spell(symbol.Name);
        while (spellings.ContainsValue(stem + index))
            stem += "x";
        return spellings[symbol.Name] = stem + index;
    }

    // Letters, then at most one subscript.
    private static (string Stem, string Index) Spell(string name)
    {
        var ascii = new StringBuilder();
        foreach (var letter in name)
            ascii.Append(char.IsAsciiLetterOrDigit(letter) ? letter : Greek.NameOf(letter) ?? "_");
        var text = ascii.ToString();
        var stem = string.Concat(text.TakeWhile(char.IsAsciiLetter));
        var rest = text[stem.Length..].Replace("_", "", StringComparison.Ordinal);
        if (stem.Length == 0 || Claimed.Contains(stem, StringComparer.OrdinalIgnoreCase)
            || stem.StartsWith("inf", StringComparison.OrdinalIgnoreCase) || stem.StartsWith("oo", StringComparison.OrdinalIgnoreCase))
        {
            stem = "v" + stem;
        }
        return (stem, rest.Length == 0 ? "" : "_" + rest);
    }
}
