namespace Cmrs.Language;

/// <summary>A model's text, with \n for line ends, and the name to show for it.</summary>
internal sealed record Source(string Name, string Text);

/// <summary>A position in a model's text.</summary>
internal readonly record struct Place(Source Source, int Offset)
{
    private const int Context = 70;

    public int Line => 1 + Source.Text.AsSpan(0, Offset).Count('\n');

    /// <summary>file:line:column, the message, and the line with a caret.</summary>
    public ModelException Error(string message)
    {
        var text = Source.Text;
        var start = text.AsSpan(0, Offset).LastIndexOf('\n') + 1;
        var end = text.IndexOf('\n', Offset) is >= 0 and var found ? found : text.Length;
        var (from, to) = (Math.Max(start, Offset - Context), Math.Min(end, Offset + Context));
        var before = from > start ? "…" : "";
        var shown = string.Concat(text[from..to].Select(letter => char.IsControl(letter) ? ' ' : letter));
        return new($"{Source.Name}:{Line}:{Offset - start + 1}: {message}\n  {before}{shown}{(to < end ? "…" : "")}\n  {new string(' ', before.Length + Offset - from)}^");
    }
}
