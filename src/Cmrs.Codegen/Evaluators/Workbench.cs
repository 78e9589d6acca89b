using Cmrs.Symbolic.Exact;

namespace Cmrs.Codegen.Evaluators;

/// <summary>A routine in the making whose inputs are s and then the free parameters.</summary>
internal sealed class Workbench
{
    private readonly Dictionary<Symbol, Value> inputs;
    private readonly Lowering plain;

    public Workbench(IReadOnlyList<Symbol> parameters, Glossary glossary)
    {
        Glossary = glossary;
        inputs = parameters.Prepend(Symbol.S).ToDictionary(symbol => symbol, _ => Builder.Input());
        plain = With([]);
    }

    public Glossary Glossary { get; }
    public RoutineBuilder Builder { get; } = new();
    public Value S => inputs[Symbol.S];

    /// <summary>A doubt that no test accepts.</summary>
    public Value Hopeless => Builder.Constant(1e300);

    public Value Real(Expr formula) => plain.Lower(formula).Re;

    /// <summary>A lowering in which some more symbols have values.</summary>
    public Lowering With(Dictionary<Symbol, Pair> more, bool wide = false)
    {
        Lowering? lowering = null;
        return lowering = new(Builder, symbol => more.TryGetValue(symbol, out var value) ? value : inputs.TryGetValue(symbol, out var input) ? input : lowering!.Lower(Glossary.ValueOf(symbol)!), wide);
    }

    public Value Sum(IEnumerable<Value> terms) => terms.Aggregate(Builder.Zero, (a, b) => a + b);

    /// <summary>The least share that errors are measured against: s/(1000·n).</summary>
    public Value Floor(int risks) => Builder.Constant(new Rational(1, 1000L * risks)) * S;
}
