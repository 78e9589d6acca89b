using System.Globalization;
using System.Text;

namespace Cmrs.Language;

internal enum TokenKind
{
    Number,
    Name,
    QuotedName,
    Text,
    Sign,
    EndOfLine,
    EndOfFile,
}

internal readonly record struct Token(TokenKind Kind, string Text, Place Place)
{
    public bool Is(char sign) => Kind == TokenKind.Sign && Text[0] == sign;
    public bool Is(string word) => Kind == TokenKind.Name && Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    public override string ToString() => Kind switch
    {
        TokenKind.EndOfLine => "the end of the line",
        TokenKind.EndOfFile => "the end of the text",
        _ => $"'{(Text.Length > 40 ? Text[..40] + "…" : Text)}'",
    };
}

/// <summary>Splits a model into tokens. It takes the signs and quotes that word processors put in for the plain ones.</summary>
internal sealed class Lexer(Source source)
{
    private const string Pasted = "−–‐‑×·⋅∗÷∼˜＝";
    private const string Meant = "----****/~~=";

    private readonly string text = source.Text;
    private int at, openBrackets;

    public Token Next()
    {
        SkipBlanks();
        var place = new Place(source, at);
        if (at == text.Length)
            return new(TokenKind.EndOfFile, "", place);
        var first = Plain(text[at]);
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(Peek(1))))
            return new(TokenKind.Number, ReadNumber(place), place);
        if (char.IsLetter(first) || first == '_')
        {
            while (char.IsLetterOrDigit(Peek(0)) || Peek(0) == '_' || char.GetUnicodeCategory(Peek(0)) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark)
                at++;
            return new(TokenKind.Name, text[place.Offset..at], place);
        }
        at++;
        switch (first)
        {
            case '\n': return new(TokenKind.EndOfLine, "", place);
            case '`': return new(TokenKind.QuotedName, ReadQuoted("`", place), place);
            case '"': return new(TokenKind.Text, ReadQuoted("\"", place), place);
            case '“' or '”' or '„': return new(TokenKind.Text, ReadQuoted("“”\"", place), place);
            case '\'' or '‘': return new(TokenKind.Text, ReadQuoted("'’", place), place);
            case '(' or '[': openBrackets++; break;
            case ')' or ']': openBrackets = Math.Max(0, openBrackets - 1); break;
            case '*' when Peek(0) == '*': (first, at) = ('^', at + 1); break;
            case '+' or '-' or '*' or '/' or '^' or '=' or '~' or ',' or '%': break;
            default: throw place.Error(char.IsControl(first) || char.IsSurrogate(first) ? $"unexpected character U+{(int)first:X4}" : $"unexpected character '{first}'");
        }
        return new(TokenKind.Sign, first.ToString(), place);
    }

    private static char Plain(char letter) => Pasted.IndexOf(letter) is >= 0 and var index ? Meant[index] : letter;

    private char Peek(int ahead) => at + ahead < text.Length ? Plain(text[at + ahead]) : '\0';

    private void SkipBlanks()
    {
        for (; at < text.Length; at++)
        {
            if (text[at] == '#')
                at = (text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length) - 1;
            else if (text[at] == '\n' ? openBrackets == 0 : !char.IsWhiteSpace(text[at]) && text[at] != '\x1A' && char.GetUnicodeCategory(text[at]) != UnicodeCategory.Format)
                return;
        }
    }

    private string ReadNumber(Place place)
    {
        SkipDigits();
        if (Peek(0) == '.')
        {
            at++;
            SkipDigits();
        }
        var digits = text[place.Offset..at];
        if (digits.Count(char.IsAsciiDigit) is > Limits.Digits and var count)
            throw place.Error($"this number has {count} digits; the limit is {Limits.Digits}");
        if (Peek(0) is not ('e' or 'E') || !char.IsAsciiDigit(Peek(Peek(1) is '+' or '-' ? 2 : 1)))
            return digits;
        var sign = Peek(1) == '-' ? "-" : "";
        var start = at += Peek(1) is '+' or '-' ? 2 : 1;
        SkipDigits();
        return int.TryParse(text.AsSpan(start, at - start), CultureInfo.InvariantCulture, out var exponent) && exponent <= Limits.DecimalExponent
            ? $"{digits}e{sign}{exponent}"
            : throw place.Error($"the exponent of this number is past the limit of ±{Limits.DecimalExponent}");
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Peek(0)))
            at++;
    }

    // A doubled closing quote stands for itself.
    private string ReadQuoted(string closers, Place place)
    {
        var inside = new StringBuilder();
        for (; at < text.Length && text[at] != '\n'; at++)
        {
            if (closers.Contains(text[at]) && (++at == text.Length || text[at] != text[at - 1]))
                return inside.Length > 0 ? inside.ToString() : throw place.Error("there is nothing between these quotes");
            inside.Append(text[at]);
        }
        throw place.Error($"this quote is never closed: expected {closers[0]} before the end of the line");
    }
}
