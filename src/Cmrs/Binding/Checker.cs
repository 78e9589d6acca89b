using System.Globalization;
using Cmrs.Language;
using Cmrs.Symbolic.Laws;

namespace Cmrs.Binding;

/// <summary>A condition that only the value of a free parameter or of a factor can settle.</summary>
internal sealed record Deferred(Condition Condition, Place Place)
{
    public ModelException Error(double value, string where) => Place.Error($"{Condition.Rule}, but is {Checker.Show(value)}{where}");
}

/// <summary>
/// Answers a law's questions about signs for the first of some rows, and remembers them.
/// The rows that would have answered alike share the law; the others, bad ones included, are bound again.
/// </summary>
/// <param name="rows">The rows; null when columns stay symbols.</param>
/// <param name="typical">A typical value of each factor.</param>
internal sealed class Checker(Rows? rows, Func<Symbol, double> typical)
{
    private readonly Dictionary<Expr, List<Func<int, bool>>> questions = [];

    public List<Deferred> Deferred { get; } = [];

    public static string Show(double value) =>
        double.IsNaN(value) ? "not a real number" : double.IsInfinity(value) ? "infinite" : value.ToString("G15", CultureInfo.InvariantCulture).Replace("E", "e", StringComparison.Ordinal);

    public int? Sign(Expr value)
    {
        var sign = SignHere(value);
        if (sign is not null)
            Remember(value, other => other == sign);
        return sign;
    }

    public void Require(Condition condition, Place place)
    {
        var sign = SignHere(condition.Test);
        if (sign is null || condition.Test.Has(SymbolKind.Factor))
            Deferred.Add(new(condition, place));
        if (sign is null)
            return;
        if (!condition.HoldsFor(sign.Value))
        {
            var where = condition.Test.Has(SymbolKind.Column) ? $" in {rows!.Table!.Name}:{rows.Table.Data.LineOf(rows.InTable(0))}" : "";
            throw new Deferred(condition, place).Error((rows ?? Rows.Single).ValueAt(condition.Value, 0, typical), where);
        }
        Remember(condition.Test, condition.HoldsFor);
    }

    /// <summary>The rows that answer as the first did, and the others.</summary>
    public (Rows Alike, Rows? Others) Split()
    {
        bool[]? differs = null;
        foreach (var (test, tests) in questions)
        {
            bool[] accepted = [.. Enumerable.Range(Condition.NoSign, 4).Select(sign => tests.TrueForAll(agrees => agrees(sign)))];
            rows!.ForEachSign(test, typical, (first, signs) =>
            {
                for (var i = 0; i < signs.Length; i++)
                {
                    if (!accepted[signs[i] - Condition.NoSign])
                        (differs ??= new bool[rows.Count])[first + i] = first + i > 0;
                }
            });
        }
        Rows Those(bool different) => new(rows!.Table, [.. Enumerable.Range(0, rows.Count).Where(row => differs[row] == different).Select(rows.InTable)]);
        return differs is null || !differs.Contains(true) ? (rows!, null) : (Those(false), Those(true));
    }

    private void Remember(Expr test, Func<int, bool> agrees)
    {
        if (!test.Has(SymbolKind.Column))
            return;
        questions.TryAdd(test, []);
        questions[test].Add(agrees);
    }

    private int? SignHere(Expr value)
    {
        if (value.Has(SymbolKind.Parameter | SymbolKind.Variable) || (rows is null && value.Has(SymbolKind.Column)))
            return null;
        if (value is Number number)
            return number.Value.Bits < 900 || Math.Abs(number.Value.ToDouble()) is >= 1e-305 and <= 1e305 ? number.Value.Sign : Condition.NoSign;
        var sign = 0;
        (value.Has(SymbolKind.Column) ? new Rows(rows!.Table, [rows.InTable(0)]) : Rows.Single).ForEachSign(value, typical, (_, signs) => sign = signs[0]);
        double Here(Expr part) => (rows ?? Rows.Single).ValueAt(part, 0, typical);

        // A typical value of a factor may be one that it never takes, so only a part without factors can be at fault.
        return value.Has(SymbolKind.Factor) && double.IsNaN(Here(value)) && value.Subexpressions().All(part => part.Has(SymbolKind.Factor) || double.IsFinite(Here(part))) ? null : sign;
    }
}
