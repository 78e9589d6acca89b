using System.Numerics;
using Cmrs.Codegen.Running;
using Cmrs.Numeric;

namespace Cmrs.Transforms;

/// <summary>A model's transform at given values of its open factors, shifts aside.</summary>
internal sealed class ModelTransform(CompiledModel model, double[] given, Work work, bool detuned = false) : ITransform
{
    private Landscape? landscape;

    public CompiledModel Model => model;
    public int Risks { get; } = model.Model.Risks;
    public Work Work => work;
    public double Cost => model.Cumulant.Cost;
    public Landscape Landscape => landscape ??= Survey.Of(this, model.HasDensity && !model.HasDelays ? model.Atom?.LogMass(given) : null) with { IsDetuned = detuned };

    /// <summary>The given factors as exact numbers.</summary>
    public Dictionary<Symbol, Expr> GivenExactly => model.Running.Given.Zip(given).ToDictionary(pair => pair.First, pair => (Expr)Rational.FromDecimal(pair.Second));

    public ModelTransform LatticePart => new(model.LatticePart, given, work);

    public double ValueOf(Symbol factor) => given.Where((_, k) => model.Running.Given[k].Equals(factor)).First();

    /// <summary>A mean whose formula has no value at t = 0, as the limit of the tilted mean: +∞ unless that settles.</summary>
    public double MeanAsLimit(int risk)
    {
        var precise = model.Runs.Length == Risks ? PreciseTransform.Of(this, 2048) : null;
        double? At(double t) => precise?.At(Numeric.Precision.BigFloat.From(t, precise.Bits))?.Means[risk].ToDouble();
        return At(1e-60) is { } near && At(1e-120) is { } nearer && Math.Abs(near - nearer) <= 1e-14 * near ? nearer : double.PositiveInfinity;
    }

    public Node[] Evaluate(Complex[] z)
    {
        // L(0) = 1, even where the formula gives 0/0.
        var nodes = model.Cumulant.Evaluate(z, given, work);
        return z is [{ Real: 0, Imaginary: 0 }, ..] ? [nodes[0] with { Log = 0, Error = 0 }, .. nodes.AsSpan(1)] : nodes;
    }

    public Node[] Excess(Complex[] z) => model.Atom!.Excess.Value.Evaluate(z, given, work);
    public double[] Envelope(Complex[] z) => Array.ConvertAll(model.Envelope.Evaluate(z, given, work), node => node.Log.Real);

    public void TiltedMeans(ReadOnlySpan<Node> nodes, int block, double[] values, double[]? errors)
    {
        var (runs, start) = (model.Runs, block * ITransform.BlockSize);
        var end = Math.Min(Risks, start + ITransform.BlockSize);
        for (var r = FirstRun(runs, start); r < runs.Length && runs[r].Start < end; r++)
        {
            var (from, formulas) = (Math.Max(start, runs[r].Start), runs[r].TiltedMeans.Value);
            var count = Math.Min(end, runs[r].Start + runs[r].Rows.Count) - from;
            formulas.Run(from - runs[r].Start, count, given, nodes, values, errors, from - start);
            for (var row = 0; errors is not null && !formulas.TracksErrors && row < 2 * nodes.Length; row++)
                AssumeErrors(values.AsSpan(row * ITransform.Stride + from - start, count), errors.AsSpan(row * ITransform.Stride + from - start, count));
        }
    }

    private static int FirstRun(RiskRun[] runs, int risk)
    {
        var (low, high) = (0, runs.Length);
        while (high - low > 1)
            (low, high) = runs[(low + high) / 2].Start <= risk ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
    private static void AssumeErrors(ReadOnlySpan<double> values, Span<double> errors)
    {
        var i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
            (2 * Kernel.CompiledError * Vector.Abs(new Vector<double>(values[i..]))).CopyTo(errors[i..]);
        for (; i < values.Length; i++)
            errors[i] = 2 * Kernel.CompiledError * Math.Abs(values[i]);
    }
}
