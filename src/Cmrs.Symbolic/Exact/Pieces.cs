using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Transforms;

namespace Cmrs.Symbolic.Exact;

/// <summary>Transforms of the form Σ exp(−delay·t)·R(t) with R rational, as maps from delay to R.</summary>
internal static class Pieces
{
    public const int MaxCount = 24;

    /// <summary>Null if the formula doesn't have that form.</summary>
    public static Dictionary<Expr, RationalFunction>? From(Expr formula)
    {
        var delay = Coordinate.Total.Delay;
        if (!formula.DependsOn(delay))
            return RationalFunction.From(formula, Symbol.T) is { } ratio ? Single(Expr.Zero, ratio) : null;
        if (formula is Call { Function: Function.Exp } call)
        {
            return call.Argument.SplitLinear(delay) is var (constant, slope) && !(constant + slope).Has(SymbolKind.Variable)
                ? Single((-slope).Expand(), RationalFunction.Constant(Exp(constant)))
                : null;
        }
        var parts = formula switch
        {
            Sum or Product => formula.Operands.Select(From).ToList(),
            Power { Exponent.AsInteger: > 0 and var n } power => [.. Enumerable.Repeat(From(power.Base), Math.Min(n, RationalFunction.MaxDegree + 1))],
            _ => [null],
        };
        return parts.Contains(null) ? null : parts.OfType<Dictionary<Expr, RationalFunction>>().Aggregate((a, b) => formula is Sum ? Collect(a.Concat(b)) : Multiply(a, b));
    }

    public static Dictionary<Expr, RationalFunction> Multiply(Dictionary<Expr, RationalFunction> a, Dictionary<Expr, RationalFunction> b) =>
        Collect(a.SelectMany(x => b.Select(y => KeyValuePair.Create(x.Key + y.Key, x.Value * y.Value))));

    private static Dictionary<Expr, RationalFunction> Single(Expr delay, RationalFunction ratio) => ratio.Scale.IsZero ? [] : new() { [delay] = ratio };

    private static Dictionary<Expr, RationalFunction> Collect(IEnumerable<KeyValuePair<Expr, RationalFunction>> pieces)
    {
        var groups = pieces.GroupBy(piece => piece.Key, piece => piece.Value).ToList();
        return groups.Count > MaxCount
            ? throw new SizeLimitException($"the density has more than {MaxCount} pieces and atoms, which is the limit for closed forms")
            : groups.Select(group => (group.Key, Sum: group.Aggregate((a, b) => a + b))).Where(piece => !piece.Sum.Scale.IsZero).ToDictionary(piece => piece.Key, piece => piece.Sum);
    }
}
