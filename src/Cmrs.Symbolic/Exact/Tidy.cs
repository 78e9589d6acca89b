namespace Cmrs.Symbolic.Exact;

/// <summary>Rewrites that make a formula shorter to read.</summary>
internal static class Tidy
{
    /// <summary>A sum with the common factor of its terms taken out.</summary>
    public static Expr Factored(Expr sum) => sum is Sum && CommonFactor(sum.Operands) is var common ? common * Add(sum.Operands.Select(term => term / common)) : sum;

    /// <summary>
    /// What all terms share: each base to its least power, and the numbers' common divisor while that keeps them short.
    /// Denominators that only some terms have are cleared if they are few, or if asked.
    /// </summary>
    public static Expr CommonFactor(IReadOnlyList<Expr> terms, bool clearsAll = false)
    {
        var ranges = new Dictionary<Expr, PowerRange>();
        var (divisor, isNegative) = ((Rational)0, true);
        foreach (var term in terms)
        {
            (divisor, isNegative) = (Rational.Gcd(divisor, CoefficientOf(term)), isNegative && CoefficientOf(term).Sign < 0);
            foreach (var factor in term.Factors.Where(factor => factor is not Number))
            {
                var (@base, exponent) = PowerOf(factor);
                (ranges.TryGetValue(@base, out var range) ? range : ranges[@base] = new(@base)).Include(exponent);
            }
        }
        foreach (var range in ranges.Values.Where(range => range.Count < terms.Count))
            range.Include(0);
        var clears = clearsAll || ranges.Values.Count(range => range.Least.Sign < 0 && range.Least != range.Most) <= 1;
        var common = ranges.Values.Select(range => Pow(range.Base,
            range.Least.Sign > 0 || (clears && (range.Base is Symbol || clearsAll) && !range.Base.Has(SymbolKind.Variable)) ? range.Least : range.Most.Sign < 0 ? range.Most : 0));
        var growth = 0L;
        foreach (var term in terms)
            growth += Digits(CoefficientOf(term) / divisor) - Digits(CoefficientOf(term));
        return Multiply(common) * (growth <= 8 ? divisor : 1) * (isNegative ? -1 : 1);
    }

    /// <summary>A sum with 1 − p taken out for each parameter p at whose value 1 it vanishes, as a probability's complement does.</summary>
    public static Expr WithComplements(Expr sum)
    {
        if (sum is not Sum || !sum.Has(SymbolKind.Parameter))
            return sum;
        foreach (var p in sum.Operands.SelectMany(term => term.Factors).OfType<Symbol>().Where(symbol => symbol.Kinds == SymbolKind.Parameter).Distinct())
        {
            var powers = Array.ConvertAll(sum.Operands, term => Array.Find(term.Factors, factor => factor.SplitPower().Base.Equals(p)) is { } factor ? factor.SplitPower().Exponent.AsInteger ?? -1 : 0);
            if (Array.Exists(powers, power => power is < 0 or > 100))
                continue;

            // Σ c·pⁿ = −(1 − p)·Σ c·(1 + p + … + pⁿ⁻¹) when Σ c = 0.
            var rests = sum.Operands.Select((term, i) => term / Pow(p, powers[i])).ToList();
            if (Add(rests).IsZero)
                return (1 - p) * WithComplements(Add(rests.SelectMany((rest, i) => Enumerable.Range(0, powers[i]).Select(k => -rest * Pow(p, k)))));
        }
        return sum;
    }

    /// <summary>Writes 1 + t/λ as (λ + t)/λ throughout, as transforms are usually printed.</summary>
    public static Expr WithRates(Expr formula) => formula.Rewrite((node, again) =>
    {
        if (node is not Power { Base: Sum sum } power || !sum.Has(SymbolKind.Variable) || sum.Operands.Any(term => term.Size > 8) || CommonFactor(sum.Operands) is not { IsOne: false } common)
            return null;
        var rest = Add(sum.Operands.Select(term => term / common));
        return power.Exponent.AsInteger is not null && !common.Has(SymbolKind.Variable) ? Pow(common, power.Exponent) * Pow(rest, power.Exponent) : null;
    });

    /// <summary>Takes the sign out of each factor whose terms are all negative.</summary>
    public static Expr WithPositiveSums(Expr product) => Multiply(product.Factors.Select(factor =>
        factor is Sum && product is Product && Array.TrueForAll(factor.Operands, term => CoefficientOf(term).Sign < 0) ? -Add(factor.Operands.Select(term => -term)) : factor));

    /// <summary>A rational function of t over one line, if that is shorter.</summary>
    public static Expr AsRatio(Expr formula)
    {
        if (formula.Size > 300 || formula.Depth < 5)
            return formula;
        try
        {
            var ratio = Algebra.RationalFunction.From(formula, Symbol.T)?.Reduced();
            var tidy = ratio is null ? formula : Multiply(ratio.Factors.Select(part => Pow(Factored(Add(part.Factor.Coefficients.Select((c, k) => Factored(c) * Pow(Symbol.T, k)))), part.Power)).Append(Factored(ratio.Scale)));
            return tidy.Size < formula.Size ? tidy : formula;
        }
        catch (SizeLimitException)
        {
            return formula;
        }
    }

    private static Rational CoefficientOf(Expr term) => term.Factors[0] is Number number ? number.Value : 1;

    private static long Digits(Rational value) => value.Abs().Numerator.GetBitLength() + value.Denominator.GetBitLength();

    private static (Expr Base, Rational Exponent) PowerOf(Expr factor) => factor is Power { Exponent: Number n } power && (n.Value.IsInteger || power.Base is Symbol) ? (power.Base, n.Value) : (factor, 1);

    private sealed class PowerRange(Expr @base)
    {
        public Expr Base => @base;
        public int Count { get; private set; }
        public Rational Least { get; private set; }
        public Rational Most { get; private set; }

        public void Include(Rational exponent) => (Least, Most, Count) = (Count == 0 || exponent < Least ? exponent : Least, Count == 0 || exponent > Most ? exponent : Most, Count + 1);
    }
}
