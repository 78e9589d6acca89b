using MathNet.Numerics.Distributions;

namespace Cmrs.Tests.Oracles;

/// <summary>A law on the whole numbers, in the model language and as its first probabilities. Every sum here has positive terms.</summary>
internal sealed record Masses(string Text, double[] P)
{
    public const int Length = 400;

    public static double[] Tabulate(Func<int, double> probability) => [.. Enumerable.Range(0, Length).Select(probability)];

    public static double[] Convolve(double[] a, double[] b)
    {
        var sum = new double[Length];
        for (var i = 0; i < Length; i++)
        {
            for (var j = 0; a[i] > 0 && i + j < Length; j++)
                sum[i + j] += a[i] * b[j];
        }
        return sum;
    }

    /// <summary>P(S = k), then E[X_i; S = k] for each of these independent risks.</summary>
    public static double[][] Joint(params double[][] risks) =>
    [
        risks.Aggregate(Convolve),
        .. risks.Select((_, i) => risks.Select((p, j) => i == j ? Tabulate(k => k * p[k]) : p).Aggregate(Convolve)),
    ];

    public static Masses Count(Draws draw)
    {
        var (mean, p, size, trials) = (draw.Between(0.02, 4), draw.Between(0.01, 0.6), draw.Between(0.5, 5), draw.Whole(2, 12));
        return draw.OneOf(
            () => new Masses($"Poisson({mean})", Tabulate(k => Poisson.PMF(mean, k))),
            () => new($"Bernoulli({p})", Tabulate(k => Bernoulli.PMF(p, k))),
            () => new($"Binomial(trials = {trials}, p = {p})", Tabulate(k => Binomial.PMF(p, trials, k))),
            () => new($"Geometric(p = 1 - {p})", Tabulate(k => (1 - p) * Math.Pow(p, k))),
            () => new($"NegativeBinomial(size = {size}, p = 1 - {p})", Tabulate(k => NegativeBinomial.PMF(size, 1 - p, k))));
    }

    public static Masses Random(Draws draw) => draw.OneOf(
        () => Count(draw).Times(draw.Whole(1, 7)),
        () => Discrete(draw, least: 0),
        () => Compound(Count(draw), Discrete(draw, least: 1)));

    public Masses Times(int weight) => new($"{weight}*{Text}", Tabulate(k => k % weight == 0 ? P[k / weight] : 0));

    private static Masses Discrete(Draws draw, int least)
    {
        var (low, middle, high, p, q) = (draw.Whole(least, 1), draw.Whole(2, 4), draw.Whole(5, 9), draw.Between(0.1, 0.6), draw.Between(0.001, 0.3));
        return new($"Discrete(values = [{low}, {middle}, {high}], probabilities = [{p}, 1 - {p} - {q}, {q}])", Tabulate(k => k == low ? p : k == middle ? 1 - p - q : k == high ? q : 0));
    }

    private static Masses Compound(Masses count, Masses severity)
    {
        var (sum, power) = (new double[Length], Tabulate(k => k == 0 ? 1 : 0));
        foreach (var weight in count.P)
            (sum, power) = (Tabulate(k => sum[k] + weight * power[k]), Convolve(severity.P, power));
        return new($"Compound({count.Text}, {severity.Text})", sum);
    }
}
