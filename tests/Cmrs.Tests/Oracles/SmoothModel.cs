using static Cmrs.Tests.Oracles.Dual;

namespace Cmrs.Tests.Oracles;

/// <summary>A model with an elementary joint transform, in the model language and as that transform.</summary>
internal sealed record SmoothModel(string Text, int Risks, Func<Dual[], Dual> Transform)
{
    public static SmoothModel Independent(params SmoothLaw[] laws) => new(
        string.Concat(laws.Select((law, i) => $"risk x{i} ~ {law.Text}\n")), laws.Length, t => laws.Select((law, i) => law.Transform(t[i])).Aggregate((a, b) => a * b));

    public static SmoothModel Random(Draws draw) => draw.OneOf(
        () => Independent(SmoothLaw.Random(draw, 2), SmoothLaw.Random(draw, 2)),
        () => Independent(SmoothLaw.Random(draw, 3), SmoothLaw.Random(draw, 1), SmoothLaw.Random(draw, 0)),
        () => Shock(draw),
        () => MixedPoisson(draw));

    /// <summary>Poisson means that are linear in a factor, whose own shape is linear in a second factor half the time.</summary>
    public static SmoothModel MixedPoisson(Draws draw)
    {
        var (factor, a, b) = (SmoothLaw.Random(draw, 1), SmoothLaw.Random(draw, 1), SmoothLaw.Random(draw, 0));
        var (u, v, rate) = (draw.Between(0.1, 2), draw.Between(0.1, 2), draw.Between(0.5, 4));
        var isNested = draw.Whole(0, 1) == 0;
        var factors = isNested ? $"factor y ~ {factor.Text}\nfactor z ~ Gamma(shape = 1 + y, rate = {rate})" : $"factor z ~ {factor.Text}";
        Dual Mixing(Dual g) => isNested ? factor.Transform(Log(1 + g / rate)) / (1 + g / rate) : factor.Transform(g);
        return new($"{factors}\nrisk a ~ Compound(Poisson({u}*z), {a.Text})\nrisk b ~ Compound(Poisson(0.5 + {v}*z), {b.Text})\n", 2, t =>
            (1 - a.Transform(t[0]), 1 - b.Transform(t[1])) is var (x, y) ? Mixing(u * x + v * y) * Exp(-0.5 * y) : default);
    }

    public Truth At(double s) => RealAxisInversion.At(Transform, Risks, s);
    public Truth Beyond(double s) => RealAxisInversion.At(Transform, Risks, s, tail: true);

    private static SmoothModel Shock(Draws draw)
    {
        var (shock, a, b, u, v) = (SmoothLaw.Random(draw, 2), SmoothLaw.Random(draw, 1), SmoothLaw.Random(draw, 1), draw.Between(0.1, 3), draw.Between(0.1, 3));
        return new($"factor z ~ {shock.Text}\nrisk a ~ {u}*z + {a.Text}\nrisk b ~ {v}*z + {b.Text}\n", 2, t => shock.Transform(u * t[0] + v * t[1]) * a.Transform(t[0]) * b.Transform(t[1]));
    }
}
