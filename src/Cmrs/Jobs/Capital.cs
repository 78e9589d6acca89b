using Cmrs.Engines;
using Cmrs.Numeric;
using Cmrs.Numeric.Inversion;

namespace Cmrs.Jobs;

/// <summary>VaR, TVaR and their Euler contributions (the paper's section 6).</summary>
internal sealed class Capital(Engine engine)
{
    /// <summary>A share is taken to change, relatively, by at most this many times as much as the total does.</summary>
    private const double Elasticity = 50;

    private readonly Quantiles quantiles = new(engine);
    private readonly double[] means = engine.Means();

    public CapitalAllocation At(Rational level)
    {
        var (v, slip) = quantiles.Find(level);
        var point = engine.Solve(v, Target.At).ToPoint(v);
        if (point.Kind == PointKind.Impossible)
            throw new NoAnswerException($"the quantile at level {level.ToDouble()} can't be told from its neighbours");
        var relativeSlip = slip == 0 ? 0 : slip / v.ToDouble();
        var moved = relativeSlip is < 1e-13 or not < 0.1 ? Elasticity * relativeSlip : 2 * Beside(v, slip).DistanceFrom(point);

        var (above, tail) = (engine.Solve(v, Target.Above).Portion, (1 - level).ToDouble());
        var scale = above.IsNothing ? 0 : Math.Exp(above.LogScale) / tail;
        var atLevel = 1 - scale * above.Mass;
        var contributions = new double[means.Length];
        for (var i = 0; i < means.Length; i++)
            contributions[i] = double.IsFinite(means[i]) ? Math.Max(0, scale * above.Amounts[i] + point[i] * atLevel) : double.PositiveInfinity;
        var (tvar, error) = (contributions.Sum(), Math.Max(point.Error + moved, relativeSlip));
        var floor = Math.Max((double.IsFinite(tvar) ? tvar : v.ToDouble()) / (1000.0 * means.Length), double.Epsilon);
        for (var i = 0; i < means.Length; i++)
        {
            var noise = scale * (above.Errors[i] + point[i] * above.MassError) + (point.Error + moved) * Math.Max(point[i], floor) * Math.Abs(atLevel);
            error = double.IsFinite(means[i]) ? Math.Max(error, noise / Math.Max(contributions[i], floor) + Rounding.Unit * (8 + Math.Abs(Math.Log(tail)))) : error;
        }
        return new()
        {
            Level = level.ToDouble(),
            VaR = v.ToDouble(),
            TVaR = tvar,
            Error = double.IsNaN(error) ? double.PositiveInfinity : error,
            VaRContributions = point.Shares.ToArray(),
            TVaRContributions = contributions,
            Means = means,
        };
    }

    private AllocationPoint Beside(Rational v, double slip) => (v + Rational.FromDecimal(slip)) is var other ? engine.Solve(other, Target.At).ToPoint(other) : null!;
}
