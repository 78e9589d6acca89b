using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Cmrs.Tests.Manual;

/// <summary>Compiles a sample as the whole of a new console project that references Cmrs, and runs it.</summary>
internal static class CSharpSample
{
    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading;";

    private static readonly MetadataReference[] References = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
        .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal) || Path.GetFileName(path) == "Cmrs.dll")
        .Select(path => MetadataReference.CreateFromFile(path))];

    /// <summary>Gives what the sample prints.</summary>
    public static string Run(string source, IEnumerable<string> otherSources)
    {
        using var image = new MemoryStream();
        var trees = otherSources.Append(ImplicitUsings).Append(source).Select(text => CSharpSyntaxTree.ParseText(text));
        var result = CSharpCompilation.Create("Sample", trees, References, new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)).Emit(image);
        var complaints = result.Diagnostics.Where(complaint => complaint.Severity >= DiagnosticSeverity.Warning).ToList();
        Assert.True(complaints.Count == 0, $"{source}\n{string.Join('\n', complaints)}");
        var console = Console.Out;
        using var printed = new StringWriter(CultureInfo.InvariantCulture);
        try
        {
            Console.SetOut(printed);
            Assembly.Load(image.ToArray()).EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }
        return printed.ToString();
    }
}
