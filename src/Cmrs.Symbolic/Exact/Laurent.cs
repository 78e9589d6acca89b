using Cmrs.Symbolic.Algebra;

namespace Cmrs.Symbolic.Exact;

/// <summary>
/// Series of rational functions about a root of one factor. The root of a linear factor is a formula; that of a quadratic is
/// centre + J with J² known, so that both roots are done at once; any other is the symbol ρ.
/// </summary>
internal sealed class Laurent
{
    public static readonly Symbol J = new("#j", SymbolKind.Local);

    private readonly Polynomial pole;
    private readonly Glossary glossary;
    private readonly Dictionary<Truncated, Expr[]> powers = [];
    private readonly Dictionary<FactorPower, Expr[]> expansions = [];
    private readonly Dictionary<RationalFunction, Expr[]> shared = [];
    private readonly List<Polynomial> rootPowers = [Polynomial.One];

    /// <param name="pole">A monic, square-free factor.</param>
    /// <param name="glossary">Names the differences.</param>
    /// <param name="allowsWaves">Whether conjugate roots may be written with sin and cos.</param>
    public Laurent(Polynomial pole, Glossary glossary, bool allowsWaves)
    {
        (this.pole, this.glossary) = (pole, glossary);
        var square = pole.Degree == 2 ? (pole[1] * pole[1] / 4 - pole[0]).Expand() : null;
        Square = square is not null && (allowsWaves || glossary.Typical(square) >= 0) ? square is Sum && !pole.IsNumeric ? glossary.Define("delta", square) : square : null;
        Root = pole.Degree == 1 ? (-pole[0]).Expand() : Square is null ? glossary.Letter("rho") : (-pole[1] / 2).Expand() + J;
    }

    public Expr Root { get; }

    /// <summary>J², for a quadratic.</summary>
    public Expr? Square { get; }

    private bool IsNumericRoot => Root is Symbol { Kinds: SymbolKind.Local } && pole.IsNumeric;

    /// <summary>The first terms of the function times (t − root)^multiplicity.</summary>
    public Expr[] Series(RationalFunction function, int length) => function.Factors.Aggregate(Monomial(function.Scale, length), (product, part) => Multiply(product, Power(part.Factor, part.Power, length)));

    /// <summary>The same with one more term than the pole's multiplicity, kept for other functions that have this one as a factor.</summary>
    public Expr[] SharedSeries(RationalFunction function) => shared.TryGetValue(function, out var known) ? known : shared[function] = Series(function, 1 - function.PowerOf(pole));

    public Expr[] Multiply(Expr[] a, Expr[] b)
    {
        var product = new Expr[Math.Min(a.Length, b.Length)];
        for (var k = 0; k < product.Length; k++)
        {
            var terms = new Expr[k + 1];
            for (var j = 0; j <= k; j++)
                terms[j] = Times(a[j], b[k - j]);
            product[k] = Reduce(Add(terms));
        }
        return product;
    }

    private static Expr[] Monomial(Expr value, int length) => [value, .. Enumerable.Repeat(Expr.Zero, length - 1)];

    private Expr Times(Expr a, Expr b) => IsNumericRoot && Polynomial.OfNumbers(a, Root) is { } left && Polynomial.OfNumbers(b, Root) is { } right
        ? WholePolynomial.Of(left).Times(WholePolynomial.Of(right)).Divide(WholePolynomial.Of(pole)).Remainder.Reduced().At(Root)
        : a * b;

    private Expr Reduce(Expr value) => glossary.Budget.Count(Reduced(value));

    private Expr Reduced(Expr value) => value is Number ? value : IsNumericRoot ? Remainder(value.Expand()) : Square is null || !value.DependsOn(J) ? value.Expand() : value.Expand()
        .Rewrite((node, _) => node is Power { Exponent.AsInteger: > 1 and var n } power && power.Base.Equals(J) ? Pow(Square, n / 2) * Pow(J, n % 2) : null).Expand();

    // Powers of ρ from the pole's degree on are written with lower ones.
    private Expr Remainder(Expr value) => value.Rewrite((node, _) => node is not Power power ? null
        : power.Base.Equals(Root) && power.Exponent.AsInteger is { } n && n >= pole.Degree ? PowerOfRoot(n) : node).Expand();

    private Expr PowerOfRoot(int n)
    {
        while (rootPowers.Count <= n)
            rootPowers.Add((rootPowers[^1] * Polynomial.X).Divide(pole).Remainder);
        return rootPowers[n].At(Root);
    }

    private Expr[] Power(Polynomial factor, int exponent, int length)
    {
        if (powers.TryGetValue(new(factor, exponent, length), out var known))
            return known;
        var taylor = Taylor(factor, isPole: exponent < 0);
        Expr At(int k) => k < taylor.Length ? taylor[k] : Expr.Zero;
        Expr[] series;
        if (exponent > 0)
        {
            series = exponent == 1 ? [.. Enumerable.Range(0, length).Select(At)] : Multiply(Power(factor, exponent / 2, length), Power(factor, exponent - exponent / 2, length));
        }
        else
        {
            // J. C. P. Miller's recurrence for a power of a series.
            var inverse = Inverse(taylor[0]);
            series = Monomial(inverse.DependsOn(J) || IsNumericRoot ? Enumerable.Repeat(inverse, -exponent).Aggregate((a, b) => Reduce(Times(a, b))) : Pow(inverse, -exponent), length);
            for (var n = 1; n < length; n++)
                series[n] = Reduce(Times(inverse, Reduce(Add(Enumerable.Range(1, Math.Min(n, taylor.Length - 1)).Select(k => new Rational((exponent + 1L) * k - n, n) * Times(At(k), series[n - k]))))));
        }
        return powers[new(factor, exponent, length)] = series;
    }

    // The factor's coefficients in powers of t − root; the pole's own has its zero divided out.
    private Expr[] Taylor(Polynomial factor, bool isPole)
    {
        if (expansions.TryGetValue(new(factor, isPole ? -1 : 1), out var known))
            return known;
        Expr Name(Expr value) => isPole ? glossary.Difference(value) : glossary.Coefficient(value);
        var coefficients = new List<Expr>();
        for (var rest = factor; rest.Degree >= 0; rest = (Expr)new Rational(1, coefficients.Count) * rest.Derivative())
        {
            var value = Reduce((IsNumericRoot && rest.IsNumeric ? rest.Divide(pole).Remainder : rest).At(Root));
            coefficients.Add(value.SplitLinear(J) is var (a, b) && (pole.Degree == 1 || Square is not null) ? Name(a) + Name(b) * J : value);
        }
        return expansions[new(factor, isPole ? -1 : 1)] = [.. coefficients.Skip(factor.Equals(pole) ? 1 : 0)];
    }

    private Expr Inverse(Expr value)
    {
        if (IsNumericRoot && Polynomial.OfNumbers(value, Root) is { Degree: >= 0 } polynomial)
            return polynomial.InverseModulo(pole).At(Root);
        var (a, b) = value.SplitLinear(J)!.Value;
        var norm = b.IsZero ? a : (a * a - b * b * Square!).Expand();
        if (norm.IsZero || (norm.Has(SymbolKind.Local | SymbolKind.Parameter) && pole.Degree < 3 && glossary.WrittenOut(norm).Shorten().IsZero))
            throw new NoClosedFormException("two poles of the transform coincide in a way that the parameters hide. Give the parameters values with --set");
        norm = b.IsZero || norm is not Sum ? norm : glossary.Define("delta", norm);
        if (Square is not null || pole.Degree == 1)
            glossary.Assume(norm);
        return b.IsZero ? 1 / norm : Reduce((a - b * J) / norm);
    }

    private sealed record Truncated(Polynomial Factor, int Exponent, int Length);
}
