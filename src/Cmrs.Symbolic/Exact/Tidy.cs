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
        var split = terms.Select(term => term.SplitCoefficient()).ToList();
        var powers = split.ConvertAll(term => term.Monomial.Factors.Where(factor => !factor.IsOne).Select(PowerOf).ToDictionary(power => power.Base, power => power.Exponent));
        var bases = powers.SelectMany(power => power.Keys).Distinct().ToList();
        var clears = clearsAll || bases.Count(b => powers.Select(power => power.GetValueOrDefault(b)).Where(exponent => exponent.Sign < 0).Any() && powers.Select(power => power.GetValueOrDefault(b)).Distinct().Count() > 1) <= 1;
        var common = bases.Select(b =>
        {
            var exponents = powers.ConvertAll(power => power.GetValueOrDefault(b));
            var (least, most) = (exponents.Min(), exponents.Max());
            return Pow(b, least.Sign > 0 || (clears && (b is Symbol || clearsAll) && !b.Has(SymbolKind.Variable)) ? least : most.Sign < 0 ? most : 0);
        });
        var divisor = split.Select(term => term.Coefficient).Aggregate(Rational.Gcd).Abs();
        var isShort = split.Sum(term => Digits(term.Coefficient / divisor)) <= split.Sum(term => Digits(term.Coefficient)) + 8;
        return Multiply(common) * (isShort ? divisor : 1) * (split.TrueForAll(term => term.Coefficient.Sign < 0) ? -1 : 1);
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

    private static long Digits(Rational value) => value.Abs().Numerator.GetBitLength() + value.Denominator.GetBitLength();

    private static (Expr Base, Rational Exponent) PowerOf(Expr factor) => factor is Power { Exponent: Number n } power && (n.Value.IsInteger || power.Base is Symbol) ? (power.Base, n.Value) : (factor, 1);
}
