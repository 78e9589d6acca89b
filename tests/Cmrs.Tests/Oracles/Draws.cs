namespace Cmrs.Tests.Oracles;

/// <summary>Seeded parameters that are short decimals, so that a model's text and its oracle hold the same numbers.</summary>
internal sealed class Draws(int seed)
{
    /// <summary>Set CMRS_SEEDS to a factor to try that many times more random models.</summary>
    private static readonly int Factor = int.TryParse(Environment.GetEnvironmentVariable("CMRS_SEEDS"), out var factor) ? factor : 1;

    private readonly Random random = new(seed * 7919 + 13);

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count * Factor)];

    public int Whole(int least, int most) => random.Next(least, most + 1);

    /// <summary>Uniform in the logarithm.</summary>
    public double Between(double least, double most) => Math.Round(least * Math.Pow(most / least, random.NextDouble()), least < 0.1 ? 4 : 2);

    public T OneOf<T>(params Func<T>[] choices) => choices[random.Next(choices.Length)]();
}
