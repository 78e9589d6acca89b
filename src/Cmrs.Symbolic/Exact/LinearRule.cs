using Cmrs.Symbolic.Transforms;

namespace Cmrs.Symbolic.Exact;

/// <summary>Where L_i* = −c·L_S′, the share is c·s, whatever the density.</summary>
internal static class LinearRule
{
    /// <summary>Each risk's c, which applies to the total less all shifts; null for a risk that has none.</summary>
    public static Expr?[] Proportions(Diagonal transforms)
    {
        var risks = transforms.Risks;
        try
        {
            var means = risks.Select(risk => Coordinates(Coordinate.Total.Merge(risk.TiltedMean))).ToList();
            if (transforms.TotalShift.Has(SymbolKind.Factor) || means.Find(mean => mean.Count > 0) is not { } first)
                return new Expr?[risks.Count];
            if (risks is [{ Table: null }])
                return [Expr.One];
            if (means.Any(mean => mean.Keys.Any(shape => shape.Has(SymbolKind.Column))))
                return new Expr?[risks.Count];
            var total = means.SelectMany(mean => mean.Keys).Distinct().ToDictionary(shape => shape, shape =>
                Add(means.Select((mean, i) => Diagonal.OverRows(Tidy.Factored(mean.GetValueOrDefault(shape, Expr.Zero)), risks[i].Table))));
            var lead = first.Keys.First();
            var isCommon = first.Values.All(weight => !(weight / first[lead]).Has(SymbolKind.Column)) && means.TrueForAll(mean => AreProportional(mean, first));
            return [.. means.Select(mean => isCommon || (!transforms.HasTables && AreProportional(mean, total))
                ? Tidy.Factored(mean.GetValueOrDefault(lead, Expr.Zero)) / Tidy.Factored(total[lead])
                : null)];
        }
        catch (SizeLimitException)
        {
            return new Expr?[risks.Count];
        }
    }

    // The formula as a sum of constants times functions of t and the open factors.
    private static Dictionary<Expr, Expr> Coordinates(Expr formula) => formula.Expand(400).Terms
        .GroupBy(term => Multiply(term.Factors.Where(Varies)), term => Multiply(term.Factors.Where(factor => !Varies(factor))))
        .ToDictionary(group => group.Key, Add);

    private static bool Varies(Expr formula) => formula.Has(SymbolKind.Variable | SymbolKind.Factor);

    private static bool AreProportional(Dictionary<Expr, Expr> a, Dictionary<Expr, Expr> b)
    {
        if (a.Count == 0)
            return true;
        var lead = a.Keys.First();
        return a.Count == b.Count && a.Keys.All(b.ContainsKey) && a.Keys.All(shape => (a[shape] * b[lead] - a[lead] * b[shape]).Expand().IsZero);
    }
}
