namespace Cmrs.Benchmarks;

/// <summary>Seeded tables of members.</summary>
internal static class Pools
{
    /// <summary>Claim frequencies from 0.02 to 0.3, mean severities from 200 to 5000, and their cv from 0.5 to 2.</summary>
    public static (double Frequency, double Severity, double Cv)[] Members(int count)
    {
        var random = new Random(1);
        double Between(double low, double high, int digits) => Math.Round(low + (high - low) * random.NextDouble(), digits);
        return [.. Enumerable.Range(0, count).Select(_ => (Between(0.02, 0.3, 4), Between(200, 5000, 2), Between(0.5, 2, 3)))];
    }

    /// <summary>The model in which each member has a law over the columns frequency, severity and spread.</summary>
    public static Model Of((double Frequency, double Severity, double Cv)[] members, string law)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            var rows = members.Select(member => $"{member.Frequency},{member.Severity},{member.Cv}");
            File.WriteAllLines(Path.Combine(folder.FullName, "members.csv"), rows.Prepend("frequency,severity,spread"));
            return Model.Parse($"risks from \"members.csv\" ~ {law}", folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
