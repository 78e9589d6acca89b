using Cmrs.Binding;
using Cmrs.Codegen.Programs;
using Cmrs.Codegen.Running;
using Cmrs.Numeric.Precision;

namespace Cmrs.Transforms;

/// <summary>An elementary transform at real points, in extended precision.</summary>
internal sealed class PreciseTransform
{
    private readonly ModelTransform transform;
    private readonly List<Formulas> terms, means;
    private readonly Formulas outer;

    private PreciseTransform(ModelTransform transform, int bits)
    {
        (this.transform, Bits) = (transform, bits);
        var model = transform.Model;
        terms = [.. model.Terms(model.Joint).Select(group => Lower(group.Parts, group.Rows, []))];
        outer = Lower([model.Outer, .. model.OuterSlopes], Rows.Single, model.Sums);
        means = [.. model.Runs.Select(run => Lower([run.Formula], run.Rows, model.Slopes))];
    }

    public int Bits { get; }

    /// <summary>Null if a law's transform isn't elementary.</summary>
    public static PreciseTransform? Of(ModelTransform transform, int bits) =>
        new PreciseTransform(transform, bits) is var precise && precise.terms.Append(precise.outer).All(formulas => PreciseInterpreter.CanRun(formulas.Routine)) ? precise : null;

    /// <summary>K(t) and each risk's tilted mean; null where one has no value.</summary>
    public (BigFloat Log, BigFloat[] Means)? At(BigFloat t)
    {
        var sums = Enumerable.Repeat(BigFloat.From(0, Bits), transform.Model.Sums.Count + 1).ToArray();
        foreach (var row in terms.SelectMany(formulas => Run(formulas, [t])))
        {
            if (row is null)
                return null;
            sums = [.. sums.Zip(row, (sum, term) => sum + term)];
        }
        if (Run(outer, [t, .. sums[1..]]).Single() is not { } closed)
            return null;
        var rows = means.SelectMany(formulas => Run(formulas, [t, .. closed[1..]])).ToList();
        return rows.Contains(null) ? null : (sums[0] + closed[0], [.. rows.Select(row => row![0])]);
    }

    private Formulas Lower(IReadOnlyList<Expr> formulas, Rows rows, IReadOnlyList<Symbol> extras)
    {
        var builder = new RoutineBuilder();
        Symbol[] columns = [.. formulas.SelectMany(formula => formula.Subexpressions()).OfType<Symbol>().Where(symbol => symbol.Kinds == SymbolKind.Column).Distinct()];
        var inputs = columns.Append(Symbol.T).Concat(extras).ToDictionary(symbol => symbol, _ => builder.Input());
        var lowering = new Lowering(builder, symbol => inputs.TryGetValue(symbol, out var input) ? input : builder.Constant(transform.ValueOf(symbol)));
        return new(builder.Finish([.. formulas.Select(formula => lowering.Lower(formula).Re)]), rows, columns);
    }

    private IEnumerable<BigFloat[]?> Run(Formulas formulas, BigFloat[] rest)
    {
        var interpreter = new PreciseInterpreter(formulas.Routine, Bits);
        for (var row = 0; row < formulas.Rows.Count; row++)
        {
            transform.Work.Cancellation.ThrowIfCancellationRequested();
            yield return interpreter.Run([.. formulas.Columns.Select(column => PreciseInterpreter.ToFloat(formulas.Rows.At(column, row).ToRational(), Bits)), .. rest]);
        }
    }

    private sealed record Formulas(Routine Routine, Rows Rows, Symbol[] Columns);
}
