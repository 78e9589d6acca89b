using Cmrs.Symbolic.Laws;

namespace Cmrs.Symbolic.Transforms;

/// <summary>One argument of a joint transform, under the two names of <see cref="Laws.Argument"/>.</summary>
internal sealed record Coordinate(Symbol Smooth, Symbol Delay)
{
    /// <summary>The common argument on the diagonal.</summary>
    public static readonly Coordinate Total = Of(Symbol.T);

    public Argument Argument => new(Smooth, Delay);

    public static Coordinate Of(Symbol t) => new(t, new(t.Name + "'", SymbolKind.Variable));

    public static Expr OnDiagonal(Expr expr, IEnumerable<Coordinate> coordinates) => expr.Substitute(coordinates.Where(own => own != Total)
        .SelectMany(own => new[] { (own.Smooth, Total.Smooth), (own.Delay, Total.Delay) }).ToDictionary(pair => pair.Item1, pair => (Expr)pair.Item2));

    /// <summary>Forgets the difference between the two names.</summary>
    public Expr Merge(Expr expr) => expr.Substitute(Delay, Smooth);

    public Expr Differentiate(Expr expr) => expr.Derivative(Smooth) + expr.Derivative(Delay);
}
