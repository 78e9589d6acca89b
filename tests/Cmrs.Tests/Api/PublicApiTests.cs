using System.Reflection;
using PublicApiGenerator;

namespace Cmrs.Tests.Api;

public class PublicApiTests
{
    /// <summary>To accept a change, rename the received file in snapshots/api to the verified one.</summary>
    [Fact]
    public Task TheLibraryIsAsItsSnapshot() => Verify(typeof(Model).Assembly.GeneratePublicApi(new() { IncludeAssemblyAttributes = false }))
        .UseDirectory(Path.Combine(Manual.Page.Checkout, "snapshots", "api")).UseFileName("Cmrs").DisableDiff();

    [Theory]
    [InlineData("Cmrs.Symbolic")]
    [InlineData("Cmrs.Numeric")]
    [InlineData("Cmrs.Codegen")]
    [InlineData("Cmrs.Cli")]
    public void TheOtherAssembliesShowNothing(string name) => Assert.Empty(Assembly.Load(name).GetExportedTypes());
}
