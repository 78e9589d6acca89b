using Cmrs.Symbolic.Algebra;

namespace Cmrs.Symbolic.Exact;

/// <summary>A density that starts at a delay, by its transform, for evaluation where the closed form cancels.</summary>
/// <param name="Delay">Where it starts.</param>
/// <param name="Log">ln of its transform, which may include an atom at its start.</param>
/// <param name="TiltedMeans">Each risk's transform over that one, its shift aside.</param>
/// <param name="Shifts">What each risk pays for certain.</param>
/// <param name="Poles">The transform's poles.</param>
internal sealed record Source(Expr Delay, Expr Log, IReadOnlyList<Expr> TiltedMeans, IReadOnlyList<Expr> Shifts, IReadOnlyList<(Polynomial Factor, int Multiplicity)> Poles);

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
