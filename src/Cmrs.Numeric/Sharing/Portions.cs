using System.Buffers;
using System.Runtime.CompilerServices;
using Cmrs.Numeric.Inversion;

namespace Cmrs.Numeric.Sharing;

/// <summary>Applies rules to every risk, each result with its own error.</summary>
internal static class Portions
{
    private const int NodesAtOnce = 32;
    private const int Stride = ITransform.Stride;

    public static int Blocks(this ITransform transform) => (transform.Risks + ITransform.BlockSize - 1) / ITransform.BlockSize;

    public static Portion MassOf(Rule rule, int risks = 0) => new(risks) { LogScale = rule.LogScale, Mass = rule.Mass, MassError = rule.MassError };

    /// <summary>The rules must share their nodes.</summary>
    public static Portion[] Of(ITransform transform, params Rule[] rules)
    {
        var portions = Array.ConvertAll(rules, rule => MassOf(rule, transform.Risks));
        var nodes = rules[0].Nodes;
        transform.Work.For(transform.Blocks(), worthThreads: true, block =>
        {
            var first = block * ITransform.BlockSize;
            var count = Math.Min(ITransform.BlockSize, transform.Risks - first);
            var pool = ArrayPool<double>.Shared;
            double[] values = pool.Rent(2 * NodesAtOnce * Stride), errors = pool.Rent(2 * NodesAtOnce * Stride), sums = pool.Rent(3 * rules.Length * count);
            Array.Clear(sums);
            var units = Units(transform, nodes, block, count, values, errors);
            for (var start = 0; start < nodes.Length; start += NodesAtOnce)
            {
                transform.Work.Cancellation.ThrowIfCancellationRequested();
                var some = nodes.AsSpan(start, Math.Min(NodesAtOnce, nodes.Length - start));
                transform.TiltedMeans(some, block, values, errors);
                for (var r = 0; r < rules.Length; r++)
                    Accumulate(rules[r], start, some.Length, values, errors, units, sums.AsSpan(3 * r * count, 3 * count));
            }
            for (var r = 0; r < rules.Length; r++)
            {
                for (int i = 0, at = 3 * r * count; i < count; i++, at++)
                {
                    var noise = Rounding.Coverage * Math.Sqrt(sums[at + 2 * count]) / units[i] * WeightUnit(rules[r]);
                    portions[r].Amounts[first + i] = sums[at];
                    portions[r].Errors[first + i] = Math.Abs(sums[at + count]) + noise + (rules[r].Slack + 4 * Rounding.Unit) * Math.Abs(sums[at]);
                }
            }
            pool.Return(values);
            pool.Return(errors);
            pool.Return(sums);
        });
        return portions;
    }

    // One over each risk's largest tilted mean, which is that at the real node, or at 0 where a complement has it.
    private static double[] Units(ITransform transform, Node[] nodes, int block, int count, double[] values, double[] errors)
    {
        var hasOrigin = nodes[^1].Z == 0;
        transform.TiltedMeans(hasOrigin ? [nodes[0], nodes[^1]] : nodes.AsSpan(0, 1), block, values, errors);
        var units = new double[count];
        for (var i = 0; i < count; i++)
            units[i] = 1 / Math.Max(Math.Abs(values[i]) + errors[i], hasOrigin && values[2 * Stride + i] is > 0 and < double.PositiveInfinity and var mean ? mean : 1e-280);
        return units;
    }

    private static double WeightUnit(Rule rule) => Math.Max(rule.Weights[0].Size() + rule.Weights[^1].Size(), 1e-280);

    // Three sums a risk: the value, the check, and the squared noise in units that keep it within range.
    private static void Accumulate(Rule rule, int start, int nodes, double[] values, double[] errors, double[] units, Span<double> sums)
    {
        var (count, perWeight) = (units.Length, 1 / WeightUnit(rule));
        var done = count >= 32 ? AccumulateVectors(rule, start, nodes, values, errors, units, sums) : 0;
        for (var k = 0; k < nodes; k++)
        {
            var (weight, check) = (rule.Weights[start + k], rule.Checks[start + k]);
            double noise = rule.Noise[start + k] * perWeight, size = weight.Size() * perWeight;
            for (int i = done, at = 2 * k * Stride + done; i < count; i++, at++)
            {
                double re = values[at], im = values[at + Stride];
                var error = (noise * (Math.Abs(re) + Math.Abs(im)) + size * (errors[at] + errors[at + Stride])) * units[i];
                sums[i] += weight.Real * re - weight.Imaginary * im;
                sums[count + i] += check.Real * re - check.Imaginary * im;
                sums[2 * count + i] += error * error;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AccumulateVectors(Rule rule, int start, int nodes, double[] values, double[] errors, double[] units, Span<double> sums)
    {
        var (count, perWeight, i) = (units.Length, 1 / WeightUnit(rule), 0);
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            Vector<double> sum = new(sums[i..]), checks = new(sums[(count + i)..]), squares = new(sums[(2 * count + i)..]), unit = new(units, i);
            for (int k = start, at = i; k < start + nodes; k++, at += 2 * Stride)
            {
                var (weight, check) = (rule.Weights[k], rule.Checks[k]);
                Vector<double> re = new(values, at), im = new(values, at + Stride);
                var own = new Vector<double>(errors, at) + new Vector<double>(errors, at + Stride);
                var error = (rule.Noise[k] * perWeight * (Vector.Abs(re) + Vector.Abs(im)) + weight.Size() * perWeight * own) * unit;
                sum += weight.Real * re - weight.Imaginary * im;
                checks += check.Real * re - check.Imaginary * im;
                squares += error * error;
            }
            sum.CopyTo(sums[i..]);
            checks.CopyTo(sums[(count + i)..]);
            squares.CopyTo(sums[(2 * count + i)..]);
        }
        return i;
    }
}
