using Cmrs.Symbolic.Algebra;

namespace Cmrs.Symbolic.Exact;

/// <summary>A risk's transform within a source: L·(Weight·Mean + the source's weight·Shift).</summary>
internal sealed record SourceRisk(Expr Weight, Expr Mean, Expr Shift);

/// <summary>A density that starts at a delay, by its transform Weight·L, for evaluation where the closed form cancels.</summary>
/// <param name="Delay">Where it starts.</param>
/// <param name="Weight">A factor that may be 0 or negative.</param>
/// <param name="Log">ln L, which may include an atom at the start.</param>
/// <param name="Risks">Each risk's transform.</param>
/// <param name="Poles">The poles of L.</param>
/// <param name="HasZeros">Whether L has zeros, which may all but cancel a pole.</param>
internal sealed record Source(Expr Delay, Expr Weight, Expr Log, IReadOnlyList<SourceRisk> Risks, IReadOnlyList<Pole> Poles, bool HasZeros);

/// <summary>f_S and each ξ_i as finite sums of terms.</summary>
/// <param name="Density">f_S.</param>
/// <param name="Amounts">Each ξ_i.</param>
/// <param name="Sources">The transforms that they come from.</param>
/// <param name="Frailty">The scale frailty that they are mixed over, if any.</param>
internal sealed record FiniteForm(Inverse Density, IReadOnlyList<Inverse> Amounts, IReadOnlyList<Source> Sources, FrailtyKernel? Frailty = null)
{
    public IEnumerable<Term> Terms => Amounts.Prepend(Density).SelectMany(inverse => inverse.Terms.Keys).Distinct();
    public bool HasPieces => Density.Atoms.Keys.Concat(Terms.Select(term => term.Delay)).Any(delay => !delay.IsZero);

    /// <summary>Whether every coefficient, rate and frequency is a fraction.</summary>
    public bool IsRational => Frailty is null && Amounts.Prepend(Density).All(inverse => inverse.Terms.Keys.All(term => term is { Rate: Number, Frequency: Number } && inverse.Terms[term] is Number));

    /// <summary>The roundings that a term with a given coefficient may hold, its part in the sum included.</summary>
    public double Roundings => 6 + 2 * Terms.Select(term => term.Power + term.Moment).DefaultIfEmpty().Max() + Math.Sqrt(Terms.Count());

    /// <summary>The term without its power of u and its wave.</summary>
    public Expr Decay(Term term) => Frailty?.Moment(term.Moment, term.Rate * term.Distance) ?? Exp(-term.Rate * term.Distance);
}
