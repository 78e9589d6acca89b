namespace Cmrs.Tests.Oracles;

/// <summary>Tanh-sinh quadrature of several non-negative functions at once, with the change from half the nodes as its error.</summary>
internal static class Quadrature
{
    /// <summary>Over (0, length). The integrand gets x and length − x, each to full relative accuracy.</summary>
    public static (double[] Values, double Error) Within(double length, Func<double, double, double[]> integrand, int steps = 128) => Trapezoid(u =>
    {
        var y = Math.PI * Math.Sinh(u);
        var (left, right) = (1 / (1 + Math.Exp(-y)), 1 / (1 + Math.Exp(y)));
        return (integrand(length * left, length * right), length * Math.PI * Math.Cosh(u) * left * right);
    }, 4.5, steps);

    /// <summary>Over (0, ∞), for an integrand that is negligible beyond exp(±reach).</summary>
    public static (double[] Values, double Error) Positive(Func<double, double[]> integrand, double reach = 30, int steps = 32) =>
        Trapezoid(u => Math.Exp(Math.Sinh(u)) is var x ? (integrand(x), x * Math.Cosh(u)) : default, Math.Asinh(reach), steps);

    private static (double[] Values, double Error) Trapezoid(Func<double, (double[] Values, double Weight)> term, double reach, int steps)
    {
        double[] fine = null, crude = null;
        for (var k = -(int)(reach * steps); k <= reach * steps; k++)
        {
            var (values, weight) = term((double)k / steps);
            (fine, crude) = (fine ?? new double[values.Length], crude ?? new double[values.Length]);
            for (var i = 0; i < values.Length; i++)
            {
                fine[i] += weight * values[i] / steps;
                crude[i] += k % 2 == 0 ? 2 * weight * values[i] / steps : 0;
            }
        }
        return (fine, 2 * fine.Zip(crude, (a, b) => a == b ? 0 : Math.Abs(b / a - 1)).Max() + 1e-13);
    }
}
