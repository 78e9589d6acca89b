using Cmrs.Symbolic.Algebra;
using Cmrs.Symbolic.Exact;
using Cmrs.Symbolic.Transforms;

namespace Cmrs.Codegen.Evaluators;

/// <summary>
/// Inverts one rational source by the trapezoid rule on a hyperbola through its saddle point, as loops in a routine. It divides by
/// no difference of rates, so it holds where they are close or equal. The variable is w = t + r, for the slowest rate r.
/// Under a frailty Θ the kernel exp(ts) becomes E[Θ·exp(tsΘ)] for the density and E[exp(tsΘ)] for the amounts.
/// </summary>
internal sealed class SafeContour
{
    private const double Angle = Math.PI / 8, Step = 0.05, MaxNodes = 400_000;
    private static readonly Symbol W = new("#w", SymbolKind.Variable), R = new("#r", SymbolKind.Local);

    private readonly Workbench bench;
    private readonly RoutineBuilder builder;
    private readonly FrailtyKernel? frailty;
    private readonly Expr log;
    private readonly Asymptote far;
    private readonly Value u, slowest;

    public SafeContour(Workbench bench, Source source, FrailtyKernel? frailty, Func<Expr, double> typical)
    {
        (this.bench, this.frailty, builder) = (bench, frailty, bench.Builder);
        (log, far) = (Shifted(source.Log), Asymptote.Of(source.Log, new Dictionary<Symbol, Asymptote>(), typical));
        var distance = bench.S - bench.Real(source.Delay);
        u = builder.Zero.IfLess(distance, distance, builder.One);
        var poles = source.Poles.SelectMany(pole => Locate(pole.Factor)).ToList();
        var order = source.Poles.Sum(pole => pole.Factor.Degree * pole.Multiplicity);
        slowest = poles.Select(pole => pole.Decay).Aggregate((a, b) => a.Min(b));

        var (w, t, scale) = Saddle(order);
        var angle = poles.Where(pole => !pole.Height.IsZero).Aggregate(builder.Constant(Angle), (least, pole) => least.Min((w + (pole.Decay - slowest)) / (1e-300 + 2 * pole.Height)));
        var step = Step / Angle * angle;
        var reach = frailty is null
            ? (2 + 2 * (50 + 2.0 * order) / (scale * u * angle.Apply(Op.Sin))).Log()
            : 45 + (1 + (poles.Select(pole => pole.Decay + pole.Height).Aggregate((a, b) => a.Max(b)) + 1 / u) / scale).Log();
        var nodes = (reach / step).Min(builder.Constant(MaxNodes));
        var centre = At(w, t);
        var (centreLog, centreKernel) = (centre.Lower(log).Re, frailty is null ? t * u : Kernel(t).Log.Re);
        var means = source.TiltedMeans.Select(Shifted).ToList();

        Value[] sums = [.. Enumerable.Range(0, 2 * means.Count + 4).Select(_ => builder.Variable(builder.Zero))];
        Value k = builder.Variable(builder.Zero), sign = builder.Variable(builder.One);
        var (sin, cos) = (scale * angle.Apply(Op.Sin), scale * angle.Apply(Op.Cos));
        builder.Repeat(nodes, [k, sign, .. sums], () =>
        {
            var grown = (k.Min(nodes) * step).Apply(Op.Expm1);
            var lift = 0.5 * grown * grown / (1 + grown);
            var (offset, sinh) = (new Pair(-(sin * lift), cos * (grown - lift)), grown - lift);
            var weight = new Pair(cos * (1 + lift), sin * sinh) * k.IfLess(0.5, builder.Constant(0.5), k.IfLess(nodes, builder.One, builder.Zero));
            var here = At(w + offset, t + offset);
            var (kernelLog, slope) = frailty is null ? (offset * u, builder.One) : Kernel(t + offset);
            var rise = here.Lower(log) - centreLog;
            var common = weight * (rise + (frailty is null ? kernelLog : kernelLog - centreKernel)).Exp();
            var density = common * slope * WithoutAtom(here);

            // A constant in the kernel adds nothing to an amount, and is best taken out where the kernel is near it.
            var forAmounts = frailty is null ? common : Pair.IfLess(centreKernel.Abs(), 0.5, weight * (rise - centreKernel).Exp() * kernelLog.Expm1(), common);
            var amounts = means.ConvertAll(mean => forAmounts * here.Lower(mean));
            Value[] terms =
            [
                density.Re, density.Size, sign * density.Re, sign * bench.Sum(amounts.Select(amount => amount.Re)),
                .. amounts.Select(amount => amount.Re), .. amounts.Select(amount => amount.Size),
            ];
            return [1 + k, -sign, .. sums.Zip(terms, (sum, term) => sum + term)];
        });

        LogScale = builder.Zero.IfLess(distance, centreLog + centreKernel + (1 / Math.PI * step).Log(), -bench.Hopeless);
        Value Started(Value sum) => source.Delay.IsZero ? sum : builder.Zero.IfLess(distance, sum, builder.Zero);
        (Density, DensitySize) = (Started(sums[0]), Started(sums[1]));
        Disagreement = Started(sums[2].Abs() + sums[3].Abs() / bench.S + nodes.IfLess(MaxNodes, builder.Zero, sums[1]));
        Amounts = [.. source.Shifts.Select((shift, i) => Started(sums[4 + i]) + bench.Real(shift) * Density)];
        AmountSizes = [.. sums[(4 + means.Count)..].Select(Started)];
    }

    public Value LogScale { get; }
    public Value Density { get; }
    public Value DensitySize { get; }
    public Value[] Amounts { get; }
    public Value[] AmountSizes { get; }

    /// <summary>How far the rule on every second node is from the full one, whose own error is about the square of that.</summary>
    public Value Disagreement { get; }

    // 1 + t/λ is (λ − r + w)/λ, and at the slowest pole λ − r is exactly 0.
    private static Expr Shifted(Expr formula) => formula.Rewrite((node, _) =>
    {
        var inner = node is Call { Function: Function.Log1p } call ? 1 + call.Argument : node;
        if (inner is not Sum || inner.SplitLinear(Symbol.T) is not ({ IsZero: false } constant, { IsZero: false } slope))
            return null;
        var line = slope * Build.Add([(constant / slope).Expand(), -R, W]);
        return ReferenceEquals(inner, node) ? line : Build.Log(line);
    });

    private Lowering At(Pair w, Pair t) => bench.With(new() { [W] = w, [Symbol.T] = t, [R] = slowest }, wide: true);

    private (Pair Log, Pair Slope) Kernel(Pair t)
    {
        var lowering = bench.With(new() { [Symbol.T] = -(t * u) }, wide: true);
        return (lowering.Lower(frailty!.Log), lowering.Lower(-frailty.Log.Derivative(Symbol.T)));
    }

    // 1 − atom/L.
    private Pair WithoutAtom(Lowering at)
    {
        if (far.Infinite != 0)
            return builder.One;
        var ratio = (at.Lower(far.Limit) - at.Lower(log)).Exp();
        return Pair.IfLess(ratio.Size, 0.5, builder.One - ratio, -(-at.Lower(Shifted(far.Excess))).Expm1());
    }

    private IEnumerable<(Value Decay, Value Height)> Locate(Polynomial pole)
    {
        if (pole.Degree == 1)
            return [(bench.Real(pole[0]), builder.Zero)];
        if (pole.IsNumeric)
            return Roots.Of(pole, 64).Select(root => (builder.Constant(-root.Real.ToDouble()), builder.Constant(root.Imaginary.ToDouble())));
        var (half, square) = (bench.Real(pole[1] / 2), bench.Real((pole[1] * pole[1] / 4 - pole[0]).Expand()));
        var root = square.Abs().Sqrt();
        return [(square.IfLess(0, half, bench.Real(pole[0]) / (half + root)), square.IfLess(0, root, builder.Zero))];
    }

    // Bisection for the least of the integrand over w·(top − w), in the variable x = ln(w/(top − w)); then its width there.
    private (Value W, Value T, Value Scale) Saddle(int order)
    {
        var beyond = frailty is null ? 4.0 * (order + 2) / u - slowest : (frailty.Decay is { } decay ? bench.Real(decay) : builder.Constant(1e8)) / u;
        var top = frailty is null ? 4.0 * (order + 2) / u : slowest + beyond;
        (Value W, Value T, Value Gap) Point(Value x)
        {
            var (w, gap) = (top / (1 + (-x).Exp()), top / (1 + x.Exp()));
            return (w, w.IfLess(gap, w - slowest, beyond - gap), gap);
        }
        Value Height(Value w, Value t, Value gap)
        {
            var (at, kernel) = (At(w, t), frailty is null ? w * u : Kernel(t).Log.Re + Kernel(t).Slope.Re.Log());
            return at.Lower(log).Re + WithoutAtom(at).Re.Abs().Log() + kernel - w.Log() - gap.Log();
        }
        Value HeightAt(Value x) => Point(x) is var (w, t, gap) ? Height(w, t, gap) : default;

        var range = frailty is null ? Math.Log(8.0 * (order + 2)) : 40;
        Value x = builder.Variable(builder.Zero), stride = builder.Variable(builder.Constant(Math.Ceiling(range / 2)));
        builder.Repeat(builder.Constant(frailty is null ? 8.0 : 12.0), [x, stride], () => [HeightAt(0.01 + x).IfLess(HeightAt(x), x + stride, x - stride), 0.5 * stride]);
        var (c, z, room) = Point(x);
        var h = 0.1 * c.Min(room);
        var bend = Height(c + h, z + h, room - h) + Height(c - h, z - h, room + h) - 2 * Height(c, z, room);
        return (c, z, h * (3 / bend.Max(builder.Constant(0.09)).Sqrt()));
    }
}
