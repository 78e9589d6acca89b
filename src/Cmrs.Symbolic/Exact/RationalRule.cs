using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Transforms;

namespace Cmrs.Symbolic.Exact;

/// <summary>Rational transforms, a few delayed ones, and finite mixtures of those over a discrete factor.</summary>
internal sealed class RationalRule(Glossary glossary, int maxPoles, bool allowsWaves = true)
{
    private readonly PartialFractions fractions = new(glossary, allowsWaves);

    /// <param name="cases">The transforms, each with its probability.</param>
    public FiniteForm Apply(IReadOnlyList<(Expr Weight, Diagonal Transforms)> cases)
    {
        var (density, amounts, sources) = (new Inverse(), cases[0].Transforms.Risks.Select(_ => new Inverse()).ToList(), new List<Source>());
        foreach (var (weight, transforms) in cases)
        {
            var blocks = transforms.Blocks.Select((block, j) => Read(block, j)).ToList();
            var total = Reduced(blocks.Aggregate(Read(weight, null), Pieces.Multiply));
            if (total.Values.Sum(piece => piece.Denominators) > maxPoles)
                throw new SizeLimitException($"the transform has more than {maxPoles} poles, which is the limit for closed forms");
            foreach (var (delay, piece) in total)
                fractions.Invert(density, delay, piece, piece);

            var others = Others(Read(weight, null), blocks[..^1]);
            var allocations = transforms.Risks.Select(risk => Reduced(Pieces.Multiply(others[risk.Block], Read(risk.Cofactor, risk.Block)))).ToList();
            foreach (var (amount, allocation) in amounts.Zip(allocations))
            {
                foreach (var (delay, piece) in allocation)
                    fractions.Invert(amount, delay, piece, total.GetValueOrDefault(delay));
            }
            sources.AddRange(total.Where(piece => piece.Value.Denominators > 0).Select(piece => total.Count == 1 && !transforms.Log.DependsOn(Coordinate.Total.Delay)
                ? new Source(piece.Key, weight, transforms.Log, [.. transforms.Risks.Select(risk => new SourceRisk(weight, risk.TiltedMean, risk.Shift))], [.. piece.Value.Poles], piece.Value.HasZeros)
                : SourceOf(piece.Key, piece.Value, allocations)));
        }
        return new(density, amounts, sources);
    }

    private static Dictionary<Expr, RationalFunction> Read(Expr transform, int? block) => Pieces.From(transform) ?? throw new NoClosedFormException("is not rational", block);

    private static Dictionary<Expr, RationalFunction> Reduced(Dictionary<Expr, RationalFunction> pieces) => pieces.ToDictionary(piece => piece.Key, piece => piece.Value.Reduced());

    // The product of all blocks but each one.
    private static List<Dictionary<Expr, RationalFunction>> Others(Dictionary<Expr, RationalFunction> weight, List<Dictionary<Expr, RationalFunction>> blocks)
    {
        var products = new List<Dictionary<Expr, RationalFunction>> { weight };
        foreach (var block in blocks[..^1])
            products.Add(Pieces.Multiply(products[^1], block));
        var after = blocks[^1];
        for (var j = blocks.Count - 2; j >= 0; after = Pieces.Multiply(after, blocks[j--]))
            products[j] = Pieces.Multiply(products[j], after);
        return products;
    }

    private static Source SourceOf(Expr delay, RationalFunction piece, List<Dictionary<Expr, RationalFunction>> allocations)
    {
        static RationalFunction Continuous(RationalFunction whole) => whole.Order == 0 ? whole + RationalFunction.Constant(-whole.Leading) : whole;
        var density = Continuous(piece);
        var amounts = allocations.ConvertAll(allocation => allocation.TryGetValue(delay, out var amount) ? Continuous(amount) : RationalFunction.Constant(Expr.Zero));
        return new(
            delay,
            density.Scale,
            Add(density.Factors.Select(part => part.Power * Log(part.Factor.At(Symbol.T)))),
            amounts.ConvertAll(amount => new SourceRisk(amount.Scale, amount.Scale.IsZero ? Expr.Zero : amount.Shape.Over(density.Shape).At(Symbol.T), Expr.Zero)),
            [.. piece.Poles],
            density.HasZeros);
    }
}
