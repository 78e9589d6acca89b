using BenchmarkDotNet.Attributes;

namespace Cmrs.Benchmarks;

/// <summary>Lognormal models, whose transforms are integrals, on all cores.</summary>
public class HeavyTailBenchmarks
{
    private readonly Model three = Catalog.Find("lognormals").ToModel();
    private readonly Model thousand = Pools.Of(Pools.Members(1000), "Compound(Poisson(frequency), LogNormal(mean = severity, cv = spread))");

    [Benchmark]
    public int ThreeLogNormalsAt250Totals() => three.Stream(Enumerable.Range(1, 250).Select(k => k / 10.0)).Count();

    [Benchmark]
    public double ThousandMembersAtOneTotal() => thousand.Allocate(600_000).Error;
}
