using System.Globalization;

namespace Cmrs.Cli.Plotting;

/// <summary>A linear scale with round ticks.</summary>
internal sealed record Axis(double Low, double High, double Step)
{
    /// <summary>From 0 to a round number that covers the values.</summary>
    public static Axis FromZero(IEnumerable<double> values, int ticks)
    {
        var high = values.Where(value => value is > 1e-305 and < 1e305).DefaultIfEmpty(1).Max();
        var step = RoundUp(high / ticks);
        return new(0, Math.Ceiling(high / step - 1e-6) * step, step);
    }

    /// <summary>From the least value to the largest; from 0 if that is near.</summary>
    public static Axis Over(double low, double high, int ticks)
    {
        (low, high) = high - low > 1e-12 * high ? (low < 0.1 * high ? 0 : low, high) : (0, high > 0 ? 2 * high : 1);
        return new(low, high, RoundUp((high - low) / ticks));
    }

    public IEnumerable<double> Ticks => Enumerable.Range(0, 20).Select(k => (Math.Ceiling(Low / Step - 1e-6) + k + 0.0) * Step).TakeWhile(tick => tick <= High + 1e-6 * Step);

    /// <summary>0 at the low end and 1 at the high end. A wild value stays near enough to be drawn.</summary>
    public double Place(double value) => Math.Clamp((value - Low) / (High - Low), -10, 10);

    public string Label(double tick) => tick == 0 ? "0" : tick.ToString(Step >= 1e-4 && High < 1e9 ? "#,0.####" : "0.#############e-0", CultureInfo.InvariantCulture);

    // To 1, 2 or 5 times a power of ten.
    private static double RoundUp(double size)
    {
        var decade = Math.Pow(10, Math.Floor(Math.Log10(size)));
        return decade * (size / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }
}
