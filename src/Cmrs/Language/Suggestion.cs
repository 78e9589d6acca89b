namespace Cmrs.Language;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Suggestion
{
    /// <summary>". Did you mean …?" for the nearest candidate, or nothing.</summary>
    public static string For(string written, IEnumerable<string> candidates)
    {
        var near = candidates.Where(candidate => candidate != written && candidate.Length < 80 && written.Length < 80).Take(100_000)
            .Select(candidate => (Name: candidate, Distance: Distance(written.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(match => match.Distance <= (written.Length + 1) / 3 || (written.Length >= 3 && match.Name.StartsWith(written, StringComparison.OrdinalIgnoreCase)))
            .OrderBy(match => match.Distance).Select(match => match.Name).FirstOrDefault();
        return near is null ? "" : $". Did you mean {near}?";
    }

    // Insertions, deletions, changes and swaps of neighbours.
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0 ? i + j : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }
        return d[a.Length, b.Length];
    }
}
