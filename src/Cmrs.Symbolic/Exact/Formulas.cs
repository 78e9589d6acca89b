namespace Cmrs.Symbolic.Exact;

/// <summary>An atom of S: where it is, its mass, and each risk's share there.</summary>
internal sealed record AtomFormulas(Expr Position, Expr Mass, IReadOnlyList<Expr> Shares);

/// <summary>A closed form as formulas to print. One that has no closed form is null.</summary>
internal sealed class Formulas
{
    /// <summary>A longer denominator of the shares gets a name.</summary>
    private const int LongFormula = 70;

    private readonly ClosedForm form;

    public Formulas(ClosedForm form)
    {
        this.form = form;
        var risks = form.Transforms.Risks.Count;
        (AllocationDensities, Allocations) = (new Expr?[risks], new Expr?[risks]);
        if (form.Finite is { } finite)
            Write(finite);
        else if (form.Series is { } series && !form.IsTooLarge)
            Write(series);
        for (var i = 0; i < risks; i++)
            Allocations[i] = form.LinearShare(i) ?? Allocations[i];
    }

    public Expr? Density { get; private set; }
    public Expr?[] AllocationDensities { get; }
    public Expr?[] Allocations { get; }
    public List<AtomFormulas> Atoms { get; } = [];

    private void Write(FiniteForm finite)
    {
        var positions = finite.Density.Atoms.Keys.ToList();
        positions.Sort((a, b) => form.Glossary.Typical(a).CompareTo(form.Glossary.Typical(b)) is var order and not 0 ? order : a.CompareTo(b));
        foreach (var position in positions)
        {
            var mass = Tidy.Factored(finite.Density.Atoms[position]);
            Atoms.Add(new(position, mass, [.. finite.Amounts.Select(amount => Tidy.Factored(amount.Atoms.GetValueOrDefault(position, Expr.Zero)) / mass)]));
        }
        var (common, rest) = Written(finite.Density, finite.Decay);
        Density = common * rest;
        if (Density.IsZero)
        {
            for (var i = 0; i < Allocations.Length; i++)
                (AllocationDensities[i], Allocations[i]) = (Expr.Zero, Add(Atoms.Select(atom => atom.Shares[i] * Apply(Function.At, atom.Position))));
            return;
        }

        // With two rates, dividing through by the faster exponential leaves one, in their difference.
        var rates = finite.Terms.Select(term => term.Rate).Distinct().ToList();
        var divides = rates.Count <= 2 && finite.Frailty is null && !finite.HasPieces && finite.Terms.All(term => term.Roots is null);
        var fastest = rates.Aggregate((a, b) => form.Glossary.Typical(b) > form.Glossary.Typical(a) ? b : a);
        Expr Divided(Term term) => Exp(form.Glossary.Difference((fastest - term.Rate).Expand()) * Symbol.S);
        (common, rest) = divides ? Written(finite.Density, Divided) : (common, rest);
        var denominator = common * (rest.Size > LongFormula && Allocations.Length > 1 ? form.Glossary.Define("D", rest) : rest);
        for (var i = 0; i < Allocations.Length; i++)
        {
            var amount = finite.Amounts[i];
            (common, rest) = Written(amount, finite.Decay);
            AllocationDensities[i] = common * rest;
            (common, rest) = divides ? Written(amount, Divided) : (common, rest);
            Allocations[i] = common * rest / denominator;
        }
    }

    private (Expr Common, Expr Remainder) Written(Inverse inverse, Func<Term, Expr> decay)
    {
        if (inverse.Terms.Count == 0)
            return (Expr.One, Expr.Zero);
        var rho = form.Glossary.Letter("rho");
        var groups = inverse.Terms.Keys.GroupBy(term => term with { Power = 0, IsSine = false, Frequency = Expr.Zero }).Select(group =>
        {
            var factors = decay(group.Key).Factors;
            var constant = Multiply(factors.Where(factor => !factor.DependsOn(Symbol.S)));
            var monomials = group.SelectMany(term => inverse.Terms[term].Terms.Select(part => Multiply([constant, part, Pow(term.Distance, term.Power), term.Wave])));
            return new { Term = group.Key, Monomials = monomials.ToList(), Decay = Multiply(factors.Where(factor => factor.DependsOn(Symbol.S))) };
        }).ToList();
        var common = Multiply(Tidy.CommonFactor([.. groups.SelectMany(group => group.Monomials)]).Factors.Where(factor => !factor.DependsOn(rho)));
        var reciprocal = 1 / common;
        var pieces = groups.GroupBy(group => group.Term.Delay).Select(piece => (piece.Key.IsZero ? Expr.One : Apply(Function.Step, Symbol.S - piece.Key)) * Add(piece.GroupBy(group => group.Term.Roots).Select(like =>
        {
            var body = Add(like.Select(group => Add(group.Monomials.Select(monomial => monomial * reciprocal)) is var amplitude && group.Decay.IsOne ? amplitude : Multiply(Tidy.Factored(amplitude).Factors.Select(factor => factor.Terms.Length > 2 ? Tidy.WithComplements(factor) : factor)) * group.Decay));
            return like.Key is { } roots ? Apply(Function.RootSum, body, rho, roots.At(rho)) : body;
        })));
        return (common, Add(pieces));
    }

    // The coefficient of y^k in a transform at t = β·(1 − y)/y weighs the Erlang density with k stages.
    private void Write(ErlangSeries series)
    {
        var (glossary, transforms) = (form.Glossary, form.Transforms);
        var (k, y) = (glossary.Letter("k"), glossary.Letter("y"));
        var beta = series.Rate is Call ? glossary.Define("beta", series.Rate) : series.Rate;
        Expr Stage(Expr rate) => (rate / beta) is var a && a.IsOne ? y : Tidy.WithRates(a * y / (1 + (a - 1) * y));
        Expr InY(Expr formula) => formula.Plain().Rewrite((node, _) => node is Sum && node.SplitLinear(Symbol.T) is ({ IsZero: false } constant, { IsZero: false } slope) ? constant / Stage(constant / slope) : null)
            .Substitute(Symbol.T, beta * (1 - y) / y);
        Expr Mixture(Expr generating) => Apply(Function.Series, Apply(Function.Coefficient, generating, Pow(y, k)) * Pow(beta * Symbol.S, k) / Apply(Function.Factorial, k - 1), k);
        var whole = glossary.Define("P", InY(Multiply(transforms.Blocks)));
        var front = Exp(-beta * Symbol.S) / Symbol.S;
        Density = front * Mixture(whole);
        foreach (var (i, mean) in series.Means.Index())
        {
            var own = mean.Count == 0 ? Expr.Zero : Mixture(whole * glossary.Define("G", Add(mean.Select(cascade => cascade.Weight * Multiply(cascade.Rates.Select(Stage))))));
            (AllocationDensities[i], Allocations[i]) = (front * own, own / Mixture(whole));
        }
        if (series.Order == 0)
            Atoms.Add(new(Expr.Zero, Exp(series.LogFirst).Plain(), [.. series.Means.Select(_ => Expr.Zero)]));
    }
}
