using BenchmarkDotNet.Attributes;

namespace Cmrs.Benchmarks;

/// <summary>Ten Erlang risks of shape 2, with the rates 1 to 10.</summary>
public class FormulaTenErlangsBenchmarks : FormulaBenchmarks
{
    private const int Risks = 10;

    // The coefficients of 1, s and s² in front of each exp(−rate·s): for each ξ_i, then for f_S.
    private readonly double[] coefficients = [.. Enumerable.Range(1, Risks + 1).SelectMany(risk => Enumerable.Range(1, Risks).SelectMany(rate => Residue(risk, rate)))];

    [GlobalSetup]
    public void Setup() => Prepare(Model.Parse(string.Concat(Enumerable.Range(1, Risks).Select(k => $"risk X{k} ~ Erlang(shape = 2, rate = {k})\n"))), [], Plain);

    /// <summary>Partial fractions with the coefficients worked out beforehand.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public void Plain()
    {
        Span<double> decays = stackalloc double[Risks];
        var (totals, shares) = (Totals, Shares);
        for (var k = 0; k < totals.Length; k++)
        {
            var s = totals[k];
            for (var j = 0; j < Risks; j++)
                decays[j] = Math.Exp(-(j + 1) * s);
            var reciprocal = 1 / Sum(Risks, s, decays);
            for (var i = 0; i < Risks; i++)
                shares[k * Risks + i] = Sum(i, s, decays) * reciprocal;
        }
    }

    // Near t = −rate the transform is g(t)/(t + rate)^m; g′/g and (g′/g)′ are sums over the other poles.
    private static double[] Residue(int risk, int rate)
    {
        double g = risk <= Risks ? 2 : 1, slope = 0, bend = 0;
        for (var other = 1; other <= Risks; other++)
        {
            var (m, gap) = (other == risk ? 3 : 2, (double)(other - rate));
            g *= other * other;
            if (other != rate)
                (g, slope, bend) = (g / Math.Pow(gap, m), slope - m / gap, bend + m / (gap * gap));
        }
        return risk == rate ? [g * (slope * slope + bend) / 2, g * slope, g / 2] : [g * slope, g, 0];
    }

    private double Sum(int row, double s, ReadOnlySpan<double> decays)
    {
        var c = coefficients.AsSpan(3 * Risks * row, 3 * Risks);
        var sum = row < Risks ? c[3 * row + 2] * s * s * decays[row] : 0;
        for (var j = 0; j < Risks; j++)
            sum += (c[3 * j] + c[3 * j + 1] * s) * decays[j];
        return sum;
    }
}
