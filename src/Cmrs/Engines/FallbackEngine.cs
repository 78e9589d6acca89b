using Cmrs.Numeric.Inversion;

namespace Cmrs.Engines;

/// <summary>The numerical engine, and a closed form for the totals where that loses digits.</summary>
internal sealed class FallbackEngine(Engine numerical, Lazy<Engine?> exact) : Engine(numerical.Risks)
{
    private const double Doubtful = 1e-10;

    public override string Reason => numerical.Reason;
    public override bool HasDensity => numerical.HasDensity;
    public override IEnumerable<Lattice> Lattices => numerical.Lattices;

    public override double? EstimateLogTail(Rational s) => numerical.EstimateLogTail(s);
    public override Rational? ExactAtomsUpTo(Rational s) => numerical.ExactAtomsUpTo(s);

    public override Outcome Solve(Rational s, Target target, bool shares = true) =>
        numerical.Solve(s, target, shares) is var outcome && target == Target.At && shares && outcome.Error(s) > Doubtful ? outcome.OrBetter(Exactly(s), s) : outcome;

    public override IEnumerable<AllocationPoint> Allocate(IReadOnlyList<Rational> totals) => numerical.Allocate(totals).Zip(totals, (point, s) =>
        point.Error > Doubtful && Exactly(s)?.ToPoint(s) is { } better && better.Error < point.Error ? better : point);

    private Outcome? Exactly(Rational s)
    {
        try
        {
            return exact.Value?.Solve(s, Target.At);
        }
        catch (NoAnswerException)
        {
            return null;
        }
    }
}
