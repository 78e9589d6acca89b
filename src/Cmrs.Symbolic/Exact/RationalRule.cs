using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Transforms;

namespace Cmrs.Symbolic.Exact;

/// <summary>The transforms at one value of the discrete factors, and its probability.</summary>
internal sealed record Case(Expr Weight, Diagonal Transforms);

/// <summary>Rational transforms, a few delayed ones, and finite mixtures of those over a discrete factor.</summary>
internal sealed class RationalRule(Glossary glossary, int maxPoles, bool allowsWaves = true)
{
    private readonly PartialFractions fractions = new(glossary, allowsWaves);

    public FiniteForm Apply(IReadOnlyList<Case> cases)
    {
        var (density, amounts, sources) = (new Inverse(), cases[0].Transforms.Risks.Select(_ => new Inverse()).ToList(), new List<Source>());
        foreach (var (weight, transforms) in cases)
        {
            var blocks = transforms.Blocks.Select((block, j) => Read(block, j)).ToList();
            var total = Reduced(blocks.Aggregate(Read(weight, null), Pieces.Multiply));
            var poles = total.Sum(piece => piece.Ratio.Denominators);
            if (poles > maxPoles)
                throw new SizeLimitException($"the transform has more than {maxPoles} poles, which is the limit for closed forms");
            if (poles * amounts.Count * cases.Count > Budget.MaxTerms)
                throw new SizeLimitException($"the formulas would have about {poles * amounts.Count * cases.Count:N0} terms; the limit for closed forms is {Budget.MaxTerms:N0}");
            foreach (var (delay, piece) in total)
                fractions.Invert(density, delay, piece, piece);

            var others = Others(Read(weight, null), blocks[..^1]);
            var allocations = transforms.Risks.Select(risk => Reduced(Pieces.Multiply(others[risk.Block], Read(risk.Cofactor, risk.Block)))).ToList();
            for (var i = 0; i < amounts.Count; i++)
            {
                foreach (var (delay, piece) in allocations[i])
                    fractions.Invert(amounts[i], delay, piece, total.At(delay));
            }
            sources.AddRange(total.Where(piece => piece.Ratio.Denominators > 0).Select(piece => total.Count == 1 && !transforms.Log.DependsOn(Coordinate.Total.Delay)
                ? new Source(piece.Delay, weight, transforms.Log, [.. transforms.Risks.Select(risk => new SourceRisk(weight, risk.TiltedMean, risk.Shift))], [.. piece.Ratio.Poles], piece.Ratio.HasZeros)
                : SourceOf(piece.Delay, piece.Ratio, allocations)));
        }
        return new(density, amounts, sources);
    }

    private static List<Piece> Read(Expr transform, int? block)
    {
        if (Pieces.From(transform) is { } pieces)
            return pieces;
        var exponents = transform.Subexpressions().OfType<Power>().Where(power => power.Base.Has(SymbolKind.Variable)).SelectMany(power => power.Exponent.Subexpressions());
        var hint = exponents.FirstOrDefault(node => node is Symbol { Kinds: SymbolKind.Parameter }) is { } name ? $" while {name} is a symbol. If that is a whole number, give it with --set" : "";
        throw new NoClosedFormException("is not rational" + hint, block);
    }

    private static List<Piece> Reduced(List<Piece> pieces) => pieces.ConvertAll(piece => piece with { Ratio = piece.Ratio.Reduced() });

    // The product of all blocks but each one.
    private static List<List<Piece>> Others(List<Piece> weight, List<List<Piece>> blocks)
    {
        var products = new List<List<Piece>> { weight };
        foreach (var block in blocks[..^1])
            products.Add(Pieces.Multiply(products[^1], block));
        var after = blocks[^1];
        for (var j = blocks.Count - 2; j >= 0; after = Pieces.Multiply(after, blocks[j--]))
            products[j] = Pieces.Multiply(products[j], after);
        return products;
    }

    private static Source SourceOf(Expr delay, RationalFunction piece, List<List<Piece>> allocations)
    {
        static RationalFunction Continuous(RationalFunction whole) => whole.Order == 0 ? whole + RationalFunction.Constant(-whole.Leading) : whole;
        var density = Continuous(piece);
        var amounts = allocations.ConvertAll(allocation => allocation.At(delay) is { } amount ? Continuous(amount) : RationalFunction.Constant(Expr.Zero));
        return new(
            delay,
            density.Scale,
            Add(density.Factors.Select(part => part.Power * Log(part.Factor.At(Symbol.T)))),
            amounts.ConvertAll(amount => new SourceRisk(amount.Scale, amount.Scale.IsZero ? Expr.Zero : amount.Shape.Over(density.Shape).At(Symbol.T), Expr.Zero)),
            [.. piece.Poles],
            density.HasZeros);
    }
}
