using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Transforms;

namespace Cmrs.Symbolic.Exact;

/// <summary>Weight·Π 1/(1 + t/rate), a rate for each exponential stage.</summary>
internal sealed record Cascade(Expr Weight, IReadOnlyList<Expr> Rates);

/// <summary>f_S and each ξ_i as mixtures of Erlang densities with one rate.</summary>
/// <param name="Rate">β, the largest rate in the model.</param>
/// <param name="Means">Each tilted mean as a sum of cascades.</param>
/// <param name="Order">The least number of stages that S has.</param>
/// <param name="LogFirst">ln of the probability of that number.</param>
internal sealed record ErlangSeries(Expr Rate, IReadOnlyList<IReadOnlyList<Cascade>> Means, int Order, Expr LogFirst);

/// <summary>
/// Compound Poisson sums with Erlang severities, and Erlang risks beside them (the paper's Example 4). With y = β/(β + t),
/// an exponential of rate b ≤ β has the transform a·y/(1 − (1 − a)·y) for a = b/β, so L_S is a series in y with positive terms.
/// </summary>
internal static class SeriesRule
{
    private const int MaxStages = 2000;

    /// <summary>Null if a tilted mean isn't a positive sum of cascades.</summary>
    public static ErlangSeries? Apply(Diagonal transforms, Glossary glossary)
    {
        if (transforms.Open.Count > 0 || transforms.HasTables || transforms.Blocks.Any(block => block.DependsOn(Coordinate.Total.Delay)))
            return null;
        var means = transforms.Risks.Select(risk => risk.TiltedMean.Plain().Rewrite(CancelMixtures).Expand().Terms.Select(term => CascadeOf(term, glossary)).ToList()).ToList();
        if (means.Any(mean => mean.Contains(null)))
            return null;
        var merged = means.Select(mean => mean.OfType<Cascade>().GroupBy(cascade => Multiply(cascade.Rates.Select(rate => Symbol.T + rate)))
            .Select(like => like.First() with { Weight = Add(like.Select(cascade => cascade.Weight)) }).ToList()).ToList();
        var all = merged.SelectMany(mean => mean).ToList();
        if (all.Count == 0 || all.Sum(cascade => cascade.Rates.Count) > MaxStages || all.Exists(cascade => glossary.Typical(cascade.Weight) < 0))
            return null;
        var rate = all.SelectMany(cascade => cascade.Rates).Distinct().Aggregate((a, b) => Build.Apply(Function.Max, a, b));

        // A single stage in a tilted mean comes from a factor (1 + t/b)^(−m) of L_S. The rest of K has a limit.
        var gammas = all.Where(cascade => cascade.Rates.Count == 1).GroupBy(cascade => cascade.Rates[0])
            .Select(like => (Shape: Add(like.Select(cascade => cascade.Weight * like.Key)).Expand(), Rate: like.Key)).ToList();
        var rest = Asymptote.Of((transforms.Log + Add(gammas.Select(gamma => gamma.Shape * Log1p(Symbol.T / gamma.Rate)))).Expand(), new Dictionary<Symbol, Asymptote>(), glossary.Typical);
        return Add(gammas.Select(gamma => gamma.Shape)).AsInteger is { } order && order <= MaxStages && gammas.TrueForAll(gamma => gamma.Shape.AsInteger is not null) && rest.Infinite == 0
            ? new(rate, merged, order, rest.Limit + Add(gammas.Select(gamma => gamma.Shape * Log(gamma.Rate / rate))))
            : null;
    }

    // The derivative of a mixed severity holds that mixture once above the line and once below.
    private static Expr? CancelMixtures(Expr node, Func<Expr, Expr> again) => node is Product && node.Operands.Any(factor => factor is Sum)
        && Array.FindAll(node.Operands, factor => factor is Sum) is var sums && Array.Find(sums, sum => sum.Operands.All(term => term.Factors.Any(IsInverseSum))) is { } quotients
        ? Add(quotients.Operands.Select(term => node / quotients * term))
        : null;

    private static bool IsInverseSum(Expr factor) => factor is Power { Base: Sum, Exponent.AsInteger: -1 };

    private static Cascade? CascadeOf(Expr term, Glossary glossary)
    {
        if (RationalFunction.From(term, Symbol.T) is not { Factors.Count: > 0 } ratio
            || ratio.Factors.Exists(part => part.Power > 0 || part.Factor.Degree > 1 || !(glossary.Typical(part.Factor[0]) > 0)))
        {
            return null;
        }
        var rates = ratio.Poles.SelectMany(pole => Enumerable.Repeat(pole.Factor[0], pole.Multiplicity)).ToList();
        return new(ratio.Scale / Multiply(rates), rates);
    }
}
