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

    /// <summary>The term without its power of u and its wave.</summary>
    public Expr Decay(Term term) => Frailty?.Moment(term.Moment, term.Rate * term.Distance) ?? Exp(-term.Rate * term.Distance);
}
