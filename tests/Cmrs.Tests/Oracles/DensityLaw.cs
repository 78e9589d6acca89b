using MathNet.Numerics;

namespace Cmrs.Tests.Oracles;

/// <summary>A law in the model language, with its textbook density.</summary>
internal sealed record DensityLaw(string Text, Func<double, double> Density)
{
    public static double Gamma(double shape, double scale, double x) => Math.Exp(shape * Math.Log(x / scale) - x / scale - SpecialFunctions.GammaLn(shape)) / x;
    public static double LogNormal(double mu, double sigma, double x) => Math.Exp(-Math.Pow((Math.Log(x) - mu) / sigma, 2) / 2) / (x * sigma * Constants.Sqrt2Pi);
    public static double Lomax(double shape, double scale, double x) => shape / scale * Math.Pow(1 + x / scale, -shape - 1);
    public static double Weibull(double shape, double scale, double x) => shape / x * Math.Exp(shape * Math.Log(x / scale) - Math.Pow(x / scale, shape));
    public static double InverseGaussian(double mean, double shape, double x) => Math.Exp(Math.Log(shape / x) / 2 - shape * Math.Pow(x / mean - 1, 2) / (2 * x)) / (x * Constants.Sqrt2Pi);
    public static double Levy(double kappa, double x) => kappa / (2 * Constants.SqrtPi) * Math.Exp(-1.5 * Math.Log(x) - kappa * kappa / (4 * x));

    /// <summary>A law whose transform is not elementary, or whose mean is infinite.</summary>
    public static DensityLaw Hard(Draws draw)
    {
        var scale = draw.Between(0.3, 5);
        return draw.OneOf(
            () => draw.Between(0.1, 2.5) is var sigma ? new DensityLaw($"LogNormal(mu = ln({scale}), sigma = {sigma})", x => LogNormal(Math.Log(scale), sigma, x)) : null,
            () => draw.Between(0.6, 12) is var shape ? new($"Lomax(shape = {shape}, scale = {scale})", x => Lomax(shape, scale, x)) : null,
            () => draw.Between(0.35, 8) is var shape ? new($"Weibull(shape = {shape}, scale = {scale})", x => Weibull(shape, scale, x)) : null,
            () => new($"Levy(kappa = {scale})", x => Levy(scale, x)));
    }

    public static DensityLaw Light(Draws draw) => (draw.Between(0.5, 8), draw.Between(0.2, 2)) is var (shape, scale) ? draw.OneOf(
        () => new DensityLaw($"Gamma(shape = {shape}, scale = {scale})", x => Gamma(shape, scale, x)),
        () => new($"InverseGaussian(mean = {scale}, shape = {shape})", x => InverseGaussian(scale, shape, x))) : null;

    /// <summary>The density of the sum of two risks at s, and each one's expectation there.</summary>
    public static (double[] Values, double Error) Convolve(Func<double, double> first, Func<double, double> second, double s, int steps) =>
        Quadrature.Within(s, (x, y) => first(x) * second(y) is var both ? [both, x * both, y * both] : null, steps);
}
