using MathNet.Numerics;

namespace Cmrs.Numeric.Inversion;

/// <summary>
/// The trapezoid rule on Re z = c, which needs nothing of L but convergence. Where the terms don't die out, a smooth
/// cut-off (Euler summation in its erfc form, Boyd 1996) averages the density over a width where it is analytic.
/// The cut-off starts above every known pole and every echo of a narrow bump: two sums that both stop short agree and are wrong.
/// </summary>
internal static class VerticalLine
{
    private const int MaxNodes = 1 << 18;
    private const double MaxNanoseconds = 2e10;

    /// <summary>Null only when the density may have a kink and the terms don't die out.</summary>
    public static Contour? Through(Tilt tilt, Target target, double lowest, double highest, double tolerance, int surplus)
    {
        var (transform, land) = (tilt.Transform, tilt.Transform.Landscape);
        var logConstant = target == Target.Above && tilt.Point > 0 || target == Target.Below ? double.NegativeInfinity : land.LogAtom;
        var (above, below) = tilt.Periods(lowest, highest);
        var budget = (int)Math.Clamp(MaxNanoseconds / transform.Cost, 512, land.Clearance > 0 ? MaxNodes : MaxNodes / 16);

        // A short period does if the terms die out; a cut-off needs the copy of the origin as far away as the origin.
        var period = Math.Max(above, tilt.Right == 0 ? below : Math.Min(below, 2 * highest));
        var spacing = 2 * Math.PI / period;
        var (flat, width) = (Math.Max(1.5 * land.Height, 13 * land.Narrowness / lowest), 12 / (land.Clearance * lowest));
        if (!(spacing > 0 && double.IsFinite(spacing + flat) && double.IsFinite(transform.Evaluate([tilt.Point])[0].Log.Real)))
            return land.Clearance == 0 ? null : throw new InversionException($"at s = {highest:G6} the transform is beyond the range of floating-point numbers");
        var reach = Reach(tilt, spacing, Math.Min(budget * spacing, 2 * (flat + 12 * width)), logConstant);
        if (reach is not null)
            return Make(Nodes([], reach.Value), _ => 1, _ => 1, 1e-16);
        if (land.Clearance == 0)
            return null;

        spacing = 2 * Math.PI / Math.Max(period, 2 * highest);
        var isShort = 2 * (flat + 12 * width) > budget * spacing;
        if (isShort)
            (flat, width) = (budget * spacing / 4, budget * spacing / 48);
        for (Node[] nodes = []; ; (flat, width) = (2 * flat, 2 * width))
        {
            nodes = Nodes(nodes, 2 * (flat + 12 * width));
            double Window(double y) => SpecialFunctions.Erfc((y - flat) / width - 6) / 2;
            var contour = Make(nodes, y => Window(y / 2), Window, isShort ? 1 : 1e-16);
            if (2 * nodes.Length > budget || (contour.RuleAt(lowest).HasConverged(tolerance) && contour.RuleAt(highest).HasConverged(tolerance) && surplus-- == 0))
                return contour;
        }

        Node[] Nodes(Node[] known, double length) =>
            [.. known, .. transform.Evaluate([.. Enumerable.Range(known.Length, (int)(length / spacing) + 2 - known.Length).Select(k => new Complex(tilt.Point, k * spacing))])];

        Contour Make(Node[] nodes, Func<double, double> window, Func<double, double> shorter, double truncation)
        {
            var points = nodes.Select((node, k) =>
            {
                var (weight, kept) = ((k == 0 ? 0.5 : 1) * spacing / Math.PI, window(node.Z.Imaginary));
                return new ContourPoint(node, weight * kept, weight * (kept - shorter(node.Z.Imaginary)));
            });
            return new(tilt, [.. points], target, logConstant) { Lowest = lowest, Highest = highest, Truncation = truncation };
        }
    }

    // The height above which the envelope stays negligible, sampled in steps of 19% up to the limit and a little beyond.
    private static double? Reach(Tilt tilt, double spacing, double limit, double logConstant)
    {
        var first = Math.Max(4 * spacing, 1.5 * tilt.Transform.Landscape.Height);
        if (!(first < limit))
            return null;
        double[] heights = [0, .. Enumerable.Range(0, 8 + (int)(4 * Math.Log2(limit / first))).Select(k => first * Math.Pow(2, k / 4.0))];
        var envelope = tilt.Transform.Envelope(Array.ConvertAll(heights, y => new Complex(tilt.Point, y)));
        var last = heights.Length;
        while (last > 1 && Math.Max(envelope[last - 1], logConstant) - envelope[0] + Math.Log(heights[last - 1] / spacing) < 3 - Tilt.Negligible)
            last--;
        return last < heights.Length && heights[last] <= limit ? heights[last] : null;
    }
}
