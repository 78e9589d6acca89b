using Cmrs.Binding;
using Cmrs.Language;
using Cmrs.Symbolic.Exact;
using Cmrs.Symbolic.Transforms;
using Cmrs.Transforms;

namespace Cmrs.Jobs;

/// <summary>Gathers a model's transforms and closed forms for printing.</summary>
internal static class Deriving
{
    public static Derivation Derive(Workspace workspace, IReadOnlyCollection<string>? only, CancellationToken cancellation)
    {
        var bound = workspace.Bind(Symbols.All, cancellation);
        if (bound.Groups.Count > Limits.ClosedFormRisks)
            throw new ModelException($"the model has {bound.Groups.Count:N0} single risks; formulas are written for at most {Limits.ClosedFormRisks}. Put the risks in a table");
        var model = new SymbolicModel(bound, workspace.Text.DeclaredNames, writesOutRows: false);
        var form = model.Solve(Symbolic.Algebra.RationalFunction.MaxDegree, cancellation);
        cancellation.ThrowIfCancellationRequested();
        var (formulas, transforms) = (new Formulas(form), model.Transforms);
        List<string> names = [.. bound.Groups.SelectMany(group => group.Group.Names)];
        var chosen = only is null ? [.. Enumerable.Range(0, names.Count)] : only.Select(name => Find(name, names, bound, workspace.Names(cancellation))).Distinct().ToList();
        var atoms = formulas.Atoms.ConvertAll(atom => atom with { Shares = chosen.ConvertAll(i => atom.Shares[i]) });
        var relations = form.Finite is null ? [] : form.Glossary.Assumptions;
        var (used, renaming) = form.Glossary.UsedBy(chosen.SelectMany(i => new[] { formulas.AllocationDensities[i], formulas.Allocations[i] }).Append(formulas.Density).OfType<Expr>()
            .Concat(relations.SelectMany(relation => new[] { relation.Left, relation.Right })).Concat(atoms.SelectMany(atom => atom.Shares.Append(atom.Mass))));
        Formula? Closed(Expr? formula) => formula is null ? null : new(formula.Substitute(renaming));
        static Formula Transform(Expr formula) => new(Tidy.WithPositiveSums(Tidy.AsRatio(Tidy.WithRates(Coordinate.Total.Merge(formula)))));
        return new(Transform(model.JointFormula()), Transform(Build.Multiply(transforms.Blocks)))
        {
            Parameters = [.. workspace.FreeParameters.Select(parameter => parameter.Name)],
            Relations = relations.ConvertAll(relation => relation with { Left = relation.Left.Substitute(renaming), Right = relation.Right.Substitute(renaming) }),
            Where = [.. used.Select(entry => KeyValuePair.Create(entry.Name.Name, new Formula(entry.Value)))],
            Given = [.. transforms.Open.Select(factor => factor.Symbol.Name)],
            Density = Closed(formulas.Density),
            Atoms = atoms.ConvertAll(atom => new AtomFormulas(atom.Position, atom.Mass.Substitute(renaming), [.. atom.Shares.Select(share => share.Substitute(renaming))])),
            Risks = chosen.ConvertAll(i =>
                new RiskFormulas(names[i], Transform(transforms.AllocationTransform(transforms.Risks[i])), Closed(formulas.AllocationDensities[i]), Closed(formulas.Allocations[i]))),
            Obstacle = chosen.Exists(i => formulas.Allocations[i] is null) ? form.Obstacle : null,
        };
    }

    // A row's id stands for its table.
    private static int Find(string name, List<string> names, BoundModel model, RiskNames all)
    {
        if (names.IndexOf(name) is >= 0 and var index)
            return index;
        return all.IndexOf(name) is >= 0 and var position
            ? model.Groups.TakeWhile(group => group.First + group.Count <= position).Sum(group => group.Group.Names.Count)
            : throw new ModelException($"there is no risk named {name}{Suggestion.For(name, names)}");
    }
}
