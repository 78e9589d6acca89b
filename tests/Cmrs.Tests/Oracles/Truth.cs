namespace Cmrs.Tests.Oracles;

/// <summary>A mass or density and the shares, by an independent method, with that method's own error.</summary>
internal sealed record Truth(double LogMass, double[] Shares, double Error)
{
    /// <summary>From the mass and each risk's expectation on the event.</summary>
    public static Truth Of(IReadOnlyList<double> massThenAmounts, double error) =>
        new(Math.Log(massThenAmounts[0]), [.. massThenAmounts.Skip(1).Select(amount => amount / massThenAmounts[0])], error);

    /// <summary>The worst share's error, as the manual defines it.</summary>
    public double Distance(IReadOnlyList<double> shares, double total) =>
        Shares.Select((share, i) => Math.Abs(shares[i] - share) / Math.Max(Math.Max(share, total / (1000.0 * Shares.Length)), double.Epsilon)).Max();

    /// <summary>The point must be right within the error that it reports, and that within a tolerance.</summary>
    public void Judge(AllocationPoint point, double tolerance, string model)
    {
        Assert.True(point.Kind != PointKind.Impossible, $"s = {point.Total} is called impossible in\n{model}");
        var distance = Distance(point.Shares.ToArray(), point.Total);
        var context = $"at s = {point.Total}: true error {distance:e1}, reported {point.Error:e1}, ln f {point.LogDensity} against {LogMass}, in\n{model}";
        Assert.True(distance <= point.Error + Error || double.IsPositiveInfinity(point.Error), "too low an error " + context);
        Assert.True(point.Error <= tolerance, "too high an error " + context);
        Assert.True(!(point.Error < 1e-3) || Math.Abs(point.LogDensity - LogMass) <= 4 * (point.Error + Error) + 1e-14 * Math.Abs(LogMass), "a wrong density " + context);
    }
}
