using System.Globalization;
using System.Text;
using Cmrs.Symbolic.Printing;

namespace Cmrs.Codegen.Languages;

/// <summary>Users' words as ASCII that stays inert in every language.</summary>
internal static class SafeText
{
    /// <summary>Distinct identifiers that are neither reserved, nor the generated v1, v2, …, nor like a macro's name.</summary>
    public static IEnumerable<string> Identifiers(IEnumerable<string> names, IEnumerable<string> reserved)
    {
        var taken = reserved.Concat(["s", "h"]).ToHashSet();
        foreach (var name in names)
        {
            var word = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter.ToString() : Greek.NameOf(letter) ?? "_"));
            word = char.IsAsciiLetter(word[0]) ? word : "p" + word;
            word += (word is ['v', _, ..] && word.Skip(1).All(char.IsAsciiDigit)) || (word.Length > 2 && !word.Any(char.IsAsciiLetterLower)) ? "_" : "";
            while (!taken.Add(word))
                word += "_";
            yield return word;
        }
    }

    /// <summary>A backslash or a trigraph could join a comment to the next line.</summary>
    public static string Comment(string line) => string.Concat(line.EnumerateRunes().Select(Plain)).Replace("??", "?.", StringComparison.Ordinal);

    public static string Plain(Rune letter) => letter.Value switch
    {
        '\t' => " ",
        >= ' ' and < 0x7F and not '\\' => letter.ToString(),
        _ => (letter.IsBmp ? Greek.NameOf((char)letter.Value) : null) ?? string.Create(CultureInfo.InvariantCulture, $"[U+{letter.Value:X4}]"),
    };

    public static string Unicode(Rune letter) => string.Create(CultureInfo.InvariantCulture, $"\\U{Math.Max(letter.Value, 1):X8}");

    /// <summary>A string literal in double quotes.</summary>
    public static string Quoted(string words, Func<Rune, string> escape) =>
        $"\"{string.Concat(words.EnumerateRunes().Select(letter => letter.Value is >= ' ' and < 0x7F and not ('"' or '\\' or '?') ? letter.ToString() : escape(letter).Replace('"', '\'')))}\"";
}
