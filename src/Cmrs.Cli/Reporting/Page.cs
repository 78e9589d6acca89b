using System.Text;
using static Cmrs.Documents.HtmlDocument;

namespace Cmrs.Cli.Reporting;

/// <summary>An HTML page in sections. Words are escaped here, and its policy forbids scripts and fetching besides.</summary>
internal sealed class Page(string title, string subtitle)
{
    private readonly List<(string Title, StringBuilder Html)> sections = [];

    public static string Cell(string words, string? style = null, string tag = "td") => $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(words)}</{tag}>";

    public void Section(string heading) => sections.Add((heading, new()));
    public void Markup(string html) => sections[^1].Html.Append(html);
    public void Note(string words) => Markup(Cell(words, "note", "p") + "\n");
    public void Warning(string words) => Markup(Cell(words, "warning", "p") + "\n");

    public void Table(IEnumerable<string> head, IEnumerable<string> rows) =>
        Markup($"<div class=\"wide\"><table>\n<thead>{string.Concat(head)}</thead>\n<tbody>\n{string.Join('\n', rows)}\n</tbody></table></div>\n");

    /// <summary>Writes the page, with the warnings before all sections.</summary>
    public void Write(TextWriter text, IReadOnlyList<string> warnings)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("Report.css")!);
        text.Write($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            <p class="note">{Escape(subtitle)}</p>
            <nav>{string.Concat(sections.Select((section, k) => $"<a href=\"#part{k + 1}\">{Escape(section.Title)}</a>"))}</nav>

            """);
        if (warnings.Count > 0)
            text.Write($"<div class=\"warning\"><strong>Some results are missing or unsure</strong><ul>{string.Concat(warnings.Select(warning => Cell(warning, tag: "li")))}</ul></div>\n");
        foreach (var (k, (heading, html)) in sections.Index())
            text.Write($"<section id=\"part{k + 1}\">\n<h2>{Escape(heading)}</h2>\n{html}</section>\n");
        text.Write("</body>\n</html>\n");
    }
}
