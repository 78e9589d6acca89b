namespace Cmrs.Symbolic.Transforms;

/// <summary>One risk on the diagonal.</summary>
/// <param name="Block">Which of the independent parts it belongs to.</param>
/// <param name="Cofactor">L_i* over the product of the other parts.</param>
/// <param name="TiltedMean">L_i*/L_S, its shift aside.</param>
/// <param name="Shift">What it pays for certain.</param>
/// <param name="Table">Stands for the rows that it is the template of; null for a single risk.</param>
internal sealed record DiagonalRisk(int Block, Expr Cofactor, Expr TiltedMean, Expr Shift, Symbol? Table);

/// <summary>L_S and each L_i* written out as whole formulas, given the open factors. This is what the exact rules work on.</summary>
/// <param name="Blocks">The transforms of the independent parts. The last is that of the closed factors and the shifts.</param>
/// <param name="Log">ln L_S, shifts aside, in the form that doesn't cancel.</param>
/// <param name="Risks">The risks.</param>
/// <param name="Open">The open factors.</param>
internal sealed record Diagonal(IReadOnlyList<Expr> Blocks, Expr Log, IReadOnlyList<DiagonalRisk> Risks, IReadOnlyList<Factor> Open)
{
    public Expr TotalShift => Add(Risks.Select(risk => OverRows(risk.Shift, risk.Table)));
    public bool HasTables => Risks.Any(risk => risk.Table is not null);

    /// <param name="joint">The joint transform.</param>
    /// <param name="rowsOf">For a table to be written out, puts each row's cells in a formula; null to keep its template.</param>
    public static Diagonal Of(JointTransform joint, Func<RiskGroup, IEnumerable<Func<Expr, Expr>>?> rowsOf)
    {
        var parts = joint.Groups.SelectMany(group => rowsOf(group.Source)?.Select(row => (Group: group, Row: row, Table: (Symbol?)null)) ?? [(group, x => x, group.Source.Table)]).ToList();
        Expr Total(Func<GroupTransform, Expr> part) => Add(parts.Select(entry => OverRows(entry.Row(part(entry.Group)), entry.Table)));
        var sums = joint.Links.Index().ToDictionary(link => link.Item.Sum, link => Total(group => group.OnDiagonal(group.Linked[link.Index])));
        var delay = Exp(-Total(group => group.Shift * group.Source.Names.Count) * Coordinate.Total.Delay);
        var outer = Exp(joint.Outer).Plain();
        Expr Closed(Expr formula) => formula.Substitute(sums).Plain() * delay;
        Expr[] logSlopes = [.. joint.Links.Select(link => joint.Outer.Derivative(link.Sum).Substitute(sums))], slopes = [.. joint.Links.Select(link => Closed(outer.Derivative(link.Sum)))];

        var (blocks, risks, closed) = (new List<Expr>(), new List<DiagonalRisk>(), Closed(outer));
        foreach (var (group, row, table) in parts)
        {
            Expr Finish(Expr part) => row(group.OnDiagonal(part)).Plain();
            var own = Exp(group.Own).Plain();
            blocks.Add(table is null ? Finish(own) : Exp(OverRows(Finish(group.Own), table)));
            foreach (var (i, coordinate) in group.Source.Coordinates.Index())
            {
                var linked = Add(slopes.Select((slope, j) => -slope * Finish(coordinate.Differentiate(group.Linked[j]) + group.Weights[j])));
                var cofactor = -Finish(coordinate.Differentiate(own)) * closed + blocks[^1] * (linked + row(group.Shift) * closed);
                risks.Add(new(blocks.Count - 1, cofactor, row(group.TiltedMean(i, logSlopes)), row(group.Shift), table));
            }
        }
        return new([.. blocks, closed], Total(group => group.OnDiagonal(group.Own)) + joint.Outer.Substitute(sums), risks, joint.Open);
    }

    /// <summary>The sum of a formula over a table's rows, with what no column enters taken outside.</summary>
    public static Expr OverRows(Expr formula, Symbol? table)
    {
        if (table is null || formula.IsZero)
            return formula;
        var inside = Multiply(formula.Factors.Where(factor => factor.Has(SymbolKind.Column)));
        return Multiply(formula.Factors.Where(factor => !factor.Has(SymbolKind.Column))) * Apply(Function.RowSum, inside, table);
    }

    public Diagonal Map(Func<Expr, Expr> change) => new(
        [.. Blocks.Select(block => change(block).Plain())], change(Log),
        [.. Risks.Select(risk => new DiagonalRisk(risk.Block, change(risk.Cofactor).Plain(), change(risk.TiltedMean), change(risk.Shift), risk.Table))], Open);

    /// <summary>The same transforms at one value of an open factor.</summary>
    public Diagonal Given(Factor factor, Expr value) => Map(formula => formula.Substitute(factor.Symbol, value)) with { Open = [.. Open.Where(other => other != factor)] };

    public Expr AllocationTransform(DiagonalRisk risk)
    {
        var byMean = Multiply(Blocks) * (risk.TiltedMean + risk.Shift).Plain();
        return risk.Table is null && Multiply(Blocks.Where((_, j) => j != risk.Block && j < Blocks.Count - 1)) * risk.Cofactor is var direct && direct.Size <= byMean.Size ? direct : byMean;
    }
}
