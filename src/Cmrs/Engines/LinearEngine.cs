using Cmrs.Binding;
using Cmrs.Numeric;
using Cmrs.Symbolic.Exact;
using Cmrs.Transforms;

namespace Cmrs.Engines;

/// <summary>Shares that are linear in s. The density is still inverted numerically, and is left out where that fails.</summary>
internal sealed class LinearEngine : ExactEngine
{
    private readonly List<double> proportions = [], shifts = [];
    private readonly double totalShift;

    public LinearEngine(SymbolicModel model, ClosedForm form, Engine numerical) : base(numerical)
    {
        var tables = model.Model.Groups.Where(group => group.Group.Table is not null).Select(group => (Label: (Expr)group.Group.Table!, group.Rows)).ToList();
        Rows RowsOf(Expr? label) => label is null ? Rows.Single : tables.Find(table => ReferenceEquals(table.Label, label) || table.Label.Equals(label)).Rows;
        Expr Summed(Expr formula) => formula.Rewrite((node, _) => node is Call { Function: Function.RowSum } sum ? Rational.FromDecimal(RowsOf(sum.Operands[1]).Sum(sum.Argument, null)) : default(Expr));
        foreach (var (risk, proportion) in form.Transforms.Risks.Zip(form.Proportions))
        {
            RowsOf(risk.Table).ForEachBlock(Summed(proportion!), null, (_, block) => proportions.AddRange(block));
            RowsOf(risk.Table).ForEachBlock(risk.Shift, null, (_, block) => shifts.AddRange(block));
        }
        totalShift = Summed(form.Transforms.TotalShift).ToDouble();
    }

    public override string Reason => "every L_i* is proportional to the derivative of L_S, so the shares are linear in s";

    protected override Outcome Evaluate(Rational s)
    {
        var (density, rest) = (Numerically(s, shares: false), s.ToDouble() - totalShift);
        if (density.Kind == PointKind.Impossible)
            return density;
        var isKnown = !density.IsEdge && density.Portion.RelativeError < 1e-8 && !density.Portion.IsNothing;
        var error = (totalShift == 0 ? 32 : 32 + 2000.0 * Risks) * Rounding.Unit;
        return Result(density.Kind, isKnown ? density.Portion.LogMass : 0, i => shifts[i] + proportions[i] * rest, error) with { IsEdge = !isKnown };
    }
}
