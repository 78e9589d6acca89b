using System.Globalization;
using System.Text.RegularExpressions;
using Cmrs.Tests.Exact;

namespace Cmrs.Tests.Catalogue;

/// <summary>The catalog with true values from no closed form: by contour inversion, quadrature over a frailty, or a lattice.</summary>
internal static partial class CatalogCases
{
    private static readonly Dictionary<string, Lazy<Case>> Cases = Catalog.Entries.ToDictionary(entry => entry.Name, entry => new Lazy<Case>(() => Solve(entry)));

    public static IEnumerable<string> Names => Cases.Keys;

    /// <summary>The entries whose shares are a finite closed form: all but a series and those that need numerical methods.</summary>
    public static IEnumerable<Case> Finite => Names.Except(["example-4", "lognormals", "proposition-1", "proposition-2"]).Select(Find);

    public static Case Find(string name) => Cases[name].Value;

    private static Case Solve(CatalogEntry entry)
    {
        double[] parameters = [.. Parameter().Matches(entry.Text).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))];
        var isDiscrete = entry.Name.EndsWith("-counts", StringComparison.Ordinal);
        var points = entry.ToModel().Allocate(isDiscrete ? [1, 2, 40] : [0.01, 2, 3, 25], new() { Method = isDiscrete ? Method.Lattice : Method.Contour });
        Assert.All(points, point => Assert.InRange(point.Error, 0, 1e-9));
        return new(entry.Name, entry.Text, [.. points.Select(point => new Expected(parameters, point.Total, point.LogDensity, point.Shares.ToArray()))]);
    }

    [GeneratedRegex(@"^param \w+ = (\S+)", RegexOptions.Multiline)]
    private static partial Regex Parameter();
}
