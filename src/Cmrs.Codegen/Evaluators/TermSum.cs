using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Exact;

namespace Cmrs.Codegen.Evaluators;

/// <summary>A closed form summed term by term, with the slowest exponential factored out, and how much that sum cancels.</summary>
internal sealed class TermSum
{
    private static readonly Symbol Slowest = new("#r", SymbolKind.Local);

    private readonly Workbench bench;
    private readonly FiniteForm form;
    private readonly Dictionary<Polynomial, (Rational Real, Rational Imaginary)[]> roots;
    private readonly Expr logScale;

    /// <param name="bench">The routine.</param>
    /// <param name="form">The closed form. Its sums over roots must be numeric.</param>
    /// <param name="rho">The symbol of a root.</param>
    /// <param name="bits">The precision to which roots are needed.</param>
    public TermSum(Workbench bench, FiniteForm form, Symbol rho, int bits)
    {
        (this.bench, this.form) = (bench, form);

        // A coefficient is a polynomial in the root, and may cancel by as much as its numbers are long.
        bits += 2 * (int)form.Amounts.Append(form.Density).SelectMany(inverse => inverse.Terms).Where(entry => entry.Key.Roots is not null)
            .SelectMany(entry => entry.Value.Terms).Select(term => Math.Min(term.SplitCoefficient().Coefficient.Bits, 300)).DefaultIfEmpty().Max();
        roots = form.Terms.Select(term => term.Roots).OfType<Polynomial>().Distinct().ToDictionary(polynomial => polynomial, polynomial => Roots.Of(polynomial, bits));
        var builder = bench.Builder;
        var slowest = form.HasPieces ? builder.Zero : form.Terms.Select(term => term.Roots is null ? bench.Real(term.Rate) : builder.Constant(-roots[term.Roots][0].Real)).Aggregate((a, b) => a.Min(b));
        var leading = form.Frailty?.Moment(0, Slowest * Symbol.S) ?? Build.Exp(-Slowest * Symbol.S);
        logScale = Array.Find(leading.Factors, factor => factor is Call { Function: Function.Exp })?.Operands[0] ?? Expr.Zero;

        var lowerings = new Dictionary<(Rational, Rational), Lowering>();
        Lowering At((Rational Real, Rational Imaginary) root) => lowerings.TryGetValue(root, out var known) ? known
            : lowerings[root] = bench.With(new() { [Slowest] = slowest, [rho] = new(builder.Constant(root.Real), builder.Constant(root.Imaginary)) });
        var (density, amounts) = (builder.Zero, form.Amounts.Select(_ => builder.Zero).ToArray());
        var (densitySize, amountSize) = (builder.Constant(1e-290), builder.Zero);
        foreach (var term in form.Terms)
        {
            var basis = Basis(term);
            foreach (var root in term.Roots is null ? [default] : roots[term.Roots])
            {
                var (lowering, copies) = (At(root), root.Imaginary.IsZero ? 1 : 2);
                var (value, size) = (lowering.Lower(basis), Size(basis, lowering));
                if (!term.Delay.IsZero && bench.Real(term.Delay) is var start)
                    (value, size) = (new(start.IfLess(bench.S, value.Re, builder.Zero), start.IfLess(bench.S, value.Im, builder.Zero)), start.IfLess(bench.S, size, builder.Zero));
                Expr Coefficient(Inverse inverse) => copies * inverse.Terms.GetValueOrDefault(term, Expr.Zero);
                density += (lowering.Lower(Coefficient(form.Density)) * value).Re;
                amounts = [.. amounts.Zip(form.Amounts, (sum, amount) => sum + (lowering.Lower(Coefficient(amount)) * value).Re)];
                densitySize += Size(Coefficient(form.Density), lowering) * size;
                amountSize += form.Amounts.Select(amount => Size(Coefficient(amount), lowering)).Where(bound => !bound.IsZero).DefaultIfEmpty(builder.Zero).Aggregate((a, b) => a.Max(b)) * size;
            }
        }
        var inverse = 1 / density;
        Shares = Array.ConvertAll(amounts, amount => amount * inverse);
        (Density, LogScale, DensityCondition) = (density, At(default).Lower(logScale).Re, (densitySize * inverse).Abs());
        Condition = ((amountSize / Shares.Aggregate((a, b) => a.Min(b)).Max(bench.Floor(Shares.Length)) + densitySize) * inverse).Abs();
    }

    public Value[] Shares { get; }

    /// <summary>f_S over exp(<see cref="LogScale"/>).</summary>
    public Value Density { get; }

    public Value LogScale { get; }

    /// <summary>Σ|terms| / |Σ terms| for the worst share. The rounding error is a few units of roundoff times this.</summary>
    public Value Condition { get; }

    public Value DensityCondition { get; }

    private Expr Basis(Term term) => Build.Pow(term.Distance, term.Power) * term.Wave * form.Decay(term).Rewrite((node, _) =>
        node is Call { Function: Function.Exp } call && node.DependsOn(Symbol.S) && call.Argument - logScale is var exponent
            ? Build.Exp(exponent.SplitLinear(Symbol.S) is ({ IsZero: true }, var slope) ? slope * Symbol.S : exponent)
            : null);

    // A bound on a value's rounding error, in units of the roundoff. An exponential magnifies that of its argument.
    private Value Size(Expr formula, Lowering lowering)
    {
        var value = lowering.Lower(formula);
        Value Magnified(Value argument) => value.Size * (1 + 0.25 * argument);
        return formula switch
        {
            _ when value.Re.Known is not null && value.Im.Known is not null => value.Size,
            Symbol name when bench.Glossary.ValueOf(name) is Sum sum && !bench.Glossary.IsExactDifference(name) => Size(sum, lowering),
            Power { Exponent.AsInteger: > 1 and var n } power when !formula.DependsOn(Symbol.S) => lowering.Lower(Build.Pow(power.Base, n - 1)).Size * Size(power.Base, lowering),
            Sum => bench.Sum(formula.Operands.Select(term => Size(term, lowering))),
            Product => formula.Operands.Select(factor => Size(factor, lowering)).Aggregate((a, b) => a * b),
            Call { Function: Function.Exp } call => Magnified(call.Argument is Sum ? Size(call.Argument, lowering) : lowering.Lower(call.Argument).Size),
            Call { Function: Function.Sin or Function.Cos } call => value.Size + 0.25 * lowering.Lower(call.Argument).Size,
            Power { Exponent.AsInteger: null, Base: Sum } power when formula.DependsOn(Symbol.S) => Magnified(lowering.Lower(power.Exponent).Size * (1 + lowering.Lower(power.Base).Log(wide: false).Size)),
            _ => value.Size,
        };
    }
}
