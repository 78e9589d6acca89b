using System.Text.RegularExpressions;

namespace Cmrs.Tests.Manual;

/// <summary>A fenced block: the words after its opening fence, and its lines.</summary>
internal sealed record Block(string Kind, string Text);

/// <summary>A Markdown page of the checkout.</summary>
internal sealed partial class Page(string name)
{
    private readonly string text = File.ReadAllText(Path.Combine(Checkout, name));

    public static string Checkout { get; } = FindCheckout(AppContext.BaseDirectory);

    public static IEnumerable<string> Names =>
        Directory.GetFiles(Path.Combine(Checkout, "docs"), "*.md", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Checkout, path)).Order().Prepend("README.md");

    public IEnumerable<Block> Blocks => Fence().Matches(text).Select(match => new Block(match.Groups[1].Value, match.Groups[2].Value));

    /// <summary>The files that the page links to.</summary>
    public IEnumerable<string> Links => Link().Matches(Fence().Replace(text, "")).Select(match => Path.GetFullPath(Path.Combine(Checkout, name, "..", match.Groups[1].Value)));

    private static string FindCheckout(string directory) => File.Exists(Path.Combine(directory, "Cmrs.sln")) ? directory : FindCheckout(Path.GetDirectoryName(directory));

    [GeneratedRegex(@"^```([^\n]*)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\(([\w./-]+(?:\.\w+|/)|LICENSE|examples)(?:#[\w-]+)?\)")]
    private static partial Regex Link();
}
