using static Cmrs.Tests.Oracles.Dual;

namespace Cmrs.Tests.Oracles;

/// <summary>A law with no atom above 0, in the model language and by its textbook transform.</summary>
internal sealed record SmoothLaw(string Text, Func<Dual, Dual> Transform)
{
    public static SmoothLaw Gamma(double shape, double rate) => new($"Gamma(shape = {shape}, rate = {rate})", t => Pow(rate / (rate + t), shape));

    public static SmoothLaw InverseGaussian(double mean, double shape) =>
        new($"InverseGaussian(mean = {mean}, shape = {shape})", t => Exp(shape / (Dual)mean * (1 - Sqrt(1 + 2 * t * mean * mean / shape))));

    // From the exponential dispersion family: ln L = (κ(θ − φt) − κ(θ))/φ, with κ(θ) = ((1 − p)θ)^((2−p)/(1−p))/(2 − p).
    public static SmoothLaw Tweedie(double mean, double power, double dispersion)
    {
        Dual p = power, theta = Pow(mean, 1 - p) / (1 - p);
        Dual Kappa(Dual x) => Pow((1 - p) * x, (2 - p) / (1 - p)) / (2 - p);
        var atZero = Kappa(theta);
        return new($"Tweedie(mean = {mean}, power = {power}, dispersion = {dispersion})", t => Exp((Kappa(theta - dispersion * t) - atZero) / dispersion));
    }

    public static SmoothLaw Random(Draws draw, int depth) => depth == 0 || draw.Whole(0, 2) == 0 ? Plain(draw) : draw.OneOf(
        () => Compound(draw, Random(draw, depth - 1)),
        () => Compound(draw, Random(draw, depth - 1)),
        () => (draw.Between(0.1, 0.9), Random(draw, depth - 1), Random(draw, depth - 1)) is var (w, a, b)
            ? new SmoothLaw($"Mixture(weights = [{w}, 1 - {w}], of = [{a.Text}, {b.Text}])", t => w * a.Transform(t) + (1 - (Dual)w) * b.Transform(t)) : null,
        () => (draw.Between(0.2, 5), Random(draw, depth - 1), Random(draw, depth - 1)) is var (w, a, b)
            ? new SmoothLaw($"{w}*({a.Text}) + {b.Text}", t => a.Transform(w * t) * b.Transform(t)) : null);

    private static SmoothLaw Plain(Draws draw)
    {
        var (rate, mean, p) = (draw.Between(0.2, 5), draw.Between(0.3, 4), draw.Between(0.1, 0.8));
        return draw.OneOf(
            () => new SmoothLaw($"Exponential(rate = {rate})", t => rate / (rate + t)),
            () => Gamma(draw.Between(0.3, 12), rate),
            () => Gamma(draw.Whole(2, 6), rate),
            () => InverseGaussian(mean, draw.Between(0.3, 15)),
            () => Tweedie(mean, draw.OneOf(() => draw.Between(1.15, 1.9), () => draw.Between(2.1, 4)), draw.Between(0.3, 2)),
            () => new($"PhaseType(initial = [{p}, 0.2], generator = [[-{rate}, {rate}/2], [{mean}/3, -{mean}]])",
                t => 0.8 - (Dual)p + (p * ((t + mean) * rate / 2 + (Dual)rate * mean / 3) + 0.2 * ((Dual)mean * rate / 6 + (t + rate) * 2 * mean / 3)) / ((t + rate) * (t + mean) - (Dual)rate * mean / 6)),
            () => new($"Lst(1 - {p} + {p}*(1 - {p})/((1 + {mean}*t)^1.5 - {p}))", t => 1 - (Dual)p + p * (1 - (Dual)p) / (Pow(1 + mean * t, 1.5) - p)));
    }

    private static SmoothLaw Compound(Draws draw, SmoothLaw severity)
    {
        var (mean, p, size, trials) = (draw.Between(0.05, 8), draw.Between(0.15, 0.9), draw.Between(0.4, 6), draw.Whole(2, 30));
        var (count, generating) = draw.OneOf<(string, Func<Dual, Dual>)>(
            () => ($"Poisson({mean})", z => Exp(mean * (z - 1))),
            () => ($"Bernoulli({p})", z => 1 + p * (z - 1)),
            () => ($"Binomial(trials = {trials}, p = {p}/4)", z => Pow(1 + p * (z - 1) / 4, trials)),
            () => ($"Geometric(p = {p})", z => p / (1 - z + p * z)),
            () => ($"NegativeBinomial(size = {size}, mean = {mean})", z => Pow(1 + mean * (1 - z) / size, -size)),
            () => ($"Katz(a = {p}/2, b = {size}/2)", z => Pow((2 - (Dual)p) / (2 - p * z), 1 + size / (Dual)p)));
        return new($"Compound({count}, {severity.Text})", t => generating(severity.Transform(t)));
    }
}
