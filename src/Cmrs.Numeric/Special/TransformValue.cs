using System.Numerics;

namespace Cmrs.Numeric.Special;

/// <summary>A Laplace transform L(z) = E[exp(−zX)] and its derivative at one point.</summary>
/// <param name="Log">ln L, on any branch; near z = 0 it is the small one, with its relative accuracy.</param>
/// <param name="TiltedMean">−L′(z)/L(z).</param>
/// <param name="Error">An upper estimate of the relative errors of L and L′; infinity where there is no value.</param>
internal readonly record struct TransformValue(Complex Log, Complex TiltedMean, double Error)
{
    /// <summary>The result outside the domain.</summary>
    public static TransformValue Unavailable => new(Complex.NaN, Complex.NaN, double.PositiveInfinity);
}
