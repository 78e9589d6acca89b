namespace Cmrs.Symbolic.Laws;

internal enum Relation
{
    Positive,
    NonNegative,
    Zero,

    /// <summary>Any real number within the range of doubles.</summary>
    Finite,
}

/// <summary>Something that must hold of a model's numbers.</summary>
/// <param name="Test">Must stand in the relation to 0.</param>
/// <param name="Relation">The relation.</param>
/// <param name="Rule">The rule in words, such as "rate must be positive".</param>
/// <param name="Value">The value to show when it fails.</param>
internal sealed record Condition(Expr Test, Relation Relation, string Rule, Expr Value)
{
    /// <summary>The sign given to a value that isn't a finite real number.</summary>
    public const int NoSign = -2;

    public static int SignOf(double value) => double.IsFinite(value) ? Math.Sign(value) : NoSign;

    public bool HoldsFor(int sign) =>
        Relation switch { Relation.Positive => sign > 0, Relation.NonNegative => sign >= 0, Relation.Zero => sign == 0, _ => sign != NoSign };
}

/// <summary>The arguments written for a law, and the checks that laws share.</summary>
internal abstract class LawArguments
{
    public abstract bool Has(string name);
    public abstract Expr Number(string name);
    public abstract Expr[] List(string name);
    public abstract Expr[][] Matrix(string name);
    public abstract Law Law(string name);
    public abstract Law[] Laws(string name);

    /// <summary>The sign, or null while it depends on a free parameter. Rows of a table that answer differently are bound apart.</summary>
    public abstract int? Sign(Expr value);

    public abstract void Require(string name, Condition condition);
    public abstract Exception Error(string name, string message);

    public Expr Positive(string name) => Require(name, Number(name), x => x, Relation.Positive, "be positive");
    public Expr NonNegative(string name) => Require(name, Number(name), x => x, Relation.NonNegative, "not be negative");
    public Expr Whole(string name) => Require(name, Number(name), FractionalPart, Relation.Zero, "be a whole number");
    public Expr Probability(string name) => Require(name, NonNegative(name), x => 1 - x, Relation.NonNegative, "be at most 1");
    public bool IsWhole(Expr value) => Sign(FractionalPart(value)) is 0 or null;

    public Expr Require(string name, Expr value, Func<Expr, Expr> test, Relation relation, string must)
    {
        Require(name, new(test(value), relation, $"{name} must {must}", value));
        return value;
    }

    /// <summary>Non-negative numbers, one for each of so many things, that add up to 1.</summary>
    public Expr[] Weights(string name, int count, string things)
    {
        var weights = NonNegativeList(name);
        if (weights.Length != count)
            throw Error(name, $"there are {weights.Length} {name} for {count} {things}");
        Require(name, new(Add(weights) - 1, Relation.Zero, $"the sum of the {name} must be 1", Add(weights)));
        return weights;
    }

    public Expr[] NonNegativeList(string name) => [.. List(name).Select(item => Require(name, item, x => x, Relation.NonNegative, "not be negative"))];

    /// <summary>The mean and the squared coefficient of variation, from any of the forms by moments.</summary>
    public (Expr Mean, Expr CvSquared) Moments()
    {
        var mean = Positive("mean");
        return (mean, Has("cv") ? Pow(Positive("cv"), 2) : Has("sd") ? Pow(Positive("sd") / mean, 2) : Positive("variance") / Pow(mean, 2));
    }

    private static Expr FractionalPart(Expr x) => x - Apply(Function.Round, x);
}
