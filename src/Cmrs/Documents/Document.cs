using System.Text;
using Cmrs.Symbolic.Exact;

namespace Cmrs.Documents;

internal enum Subject
{
    JointTransform,
    AggregateTransform,
    AllocationTransform,
    Density,
    AllocationDensity,
    Allocation,
    Mass,
    Definition,
}

/// <summary>One equation of a derivation.</summary>
/// <param name="Subject">What its left side is.</param>
/// <param name="Value">Its right side.</param>
/// <param name="Argument">The left side's argument, or the name that is defined.</param>
/// <param name="Risk">The name of the risk that it is about.</param>
internal sealed record Equation(Subject Subject, Expr Value, Expr Argument, string Risk = "");

/// <summary>The order of a derivation's parts, which all written formats share.</summary>
internal abstract class Document
{
    protected StringBuilder Text { get; } = new();

    public virtual string Write(Derivation derivation)
    {
        IEnumerable<Equation> ForRisks(Subject subject, Expr argument, Func<RiskFormulas, Formula?> formula) =>
            derivation.Risks.Where(risk => formula(risk) is not null).Select(risk => new Equation(subject, formula(risk)!.Expression, argument, risk.Name));
        (string Title, List<Equation> Equations)[] sections =
        [
            (derivation.Given.Count == 0 ? "Transforms" : $"Transforms, given {string.Join(" and ", derivation.Given)}", [
                new(Subject.JointTransform, derivation.JointTransform.Expression, Symbol.T),
                new(Subject.AggregateTransform, derivation.AggregateTransform.Expression, Symbol.T),
                .. ForRisks(Subject.AllocationTransform, Symbol.T, risk => risk.AllocationTransform)]),
            ("Densities", derivation.Density is { Expression.IsZero: false } density
                ? [new(Subject.Density, density.Expression, Symbol.S), .. ForRisks(Subject.AllocationDensity, Symbol.S, risk => risk.AllocationDensity)]
                : []),
            ("Shares", [.. ForRisks(Subject.Allocation, Symbol.S, risk => risk.Allocation)]),
            ("Atoms", [.. derivation.Atoms.SelectMany(atom => atom.Shares.Where(_ => !atom.Position.IsZero)
                .Select((share, i) => new Equation(Subject.Allocation, share, atom.Position, derivation.Risks[i].Name)).Prepend(new(Subject.Mass, atom.Mass, atom.Position)))]),
            ("Where", [.. derivation.Where.Select(entry => new Equation(Subject.Definition, entry.Value.Expression, new Symbol(entry.Key, SymbolKind.Local)))]),
        ];
        foreach (var (title, equations) in sections.Where(section => section.Equations.Count > 0))
            Section(title, equations);
        if (derivation.Relations.Count > 0)
            Assuming(derivation.Relations);
        if (derivation.Obstacle is { } obstacle)
            Paragraph($"No closed form: {obstacle}.");
        return Text.ToString().TrimEnd() + "\n";
    }

    protected abstract void Section(string title, List<Equation> equations);
    protected abstract void Assuming(IReadOnlyList<Assumption> assumptions);
    protected abstract void Paragraph(string words);
}
