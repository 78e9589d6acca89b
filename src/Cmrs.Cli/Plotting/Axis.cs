using System.Globalization;

namespace Cmrs.Cli.Plotting;

/// <summary>A linear scale with round ticks.</summary>
internal sealed record Axis(double Low, double High, double Step)
{
    /// <summary>Between round numbers that cover the values; from 0 unless it may zoom in and they vary by a fraction of their size.</summary>
    public static Axis Covering(List<double> values, int ticks, bool mayZoom)
    {
        var high = values.Where(value => value is > 1e-305 and < 1e305).DefaultIfEmpty(1).Max();
        var least = values.Where(double.IsFinite).DefaultIfEmpty().Min();
        var low = mayZoom && least / high is > 0.6 and < 0.9999 ? least : 0;
        var step = RoundUp((high - low) / ticks);
        return new(Math.Floor(low / step) * step, Math.Ceiling(high / step - 1e-6) * step, step);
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
