using Cmrs.Symbolic.Exact;

namespace Cmrs.Codegen.Evaluators;

/// <summary>A routine in the making whose inputs are s and then the free parameters.</summary>
internal sealed class Workbench
{
    /// <summary>How much more precise the constants are than the routine, since their sums may cancel.</summary>
    public const int GuardBits = 200;

    private readonly Dictionary<Symbol, Value> inputs;

    /// <param name="parameters">The free parameters.</param>
    /// <param name="glossary">The other names.</param>
    /// <param name="bits">The precision that the routine will run at, or more; 0 to keep its constants exact.</param>
    public Workbench(IReadOnlyList<Symbol> parameters, Glossary glossary, int bits = 100)
    {
        (Glossary, Builder) = (glossary, new() { FoldedBits = bits == 0 ? 0 : bits + GuardBits });
        inputs = parameters.Prepend(Symbol.S).ToDictionary(symbol => symbol, _ => Builder.Input());
    }

    public Glossary Glossary { get; }
    public RoutineBuilder Builder { get; }
    public Value S => inputs[Symbol.S];

    /// <summary>A doubt that no test accepts.</summary>
    public Value Hopeless => Builder.Constant(1e300);

    // A lowering remembers its values, and those made in a loop end with it; so each call has its own.
    public Value Real(Expr formula) => With([]).Lower(formula).Re;

    /// <summary>What a name of the glossary stands for, in the form to evaluate; null for any other symbol.</summary>
    public Expr? ValueOf(Symbol name) => Glossary.ValueOf(name) is { } value ? Tidy.WithComplements(value) : null;

    /// <summary>A lowering in which some more symbols have values.</summary>
    public Lowering With(Dictionary<Symbol, Pair> more, bool wide = false)
    {
        Lowering? lowering = null;
        return lowering = new(Builder, symbol => more.TryGetValue(symbol, out var value) ? value : inputs.TryGetValue(symbol, out var input) ? input : lowering!.Lower(ValueOf(symbol)!), wide);
    }

    public Value Sum(IEnumerable<Value> terms) => terms.Aggregate(Builder.Zero, (a, b) => a + b);

    /// <summary>The least share that errors are measured against: s/(1000·n).</summary>
    public Value Floor(int risks) => Builder.Constant(new Rational(1, 1000L * risks)) * S;
}
