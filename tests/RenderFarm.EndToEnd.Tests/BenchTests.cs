namespace RenderFarm.EndToEnd.Tests;

public class BenchTests
{
    [Fact]
    public async Task Bench_gives_the_kernel_beside_the_limit_and_the_scalar_loop()
    {
        var json = (await Tool.RunAsync("bench", "--json")).Json;
        double Figure(string key) => json.GetProperty(key).GetDouble();

        Assert.All(["limit", "kernel", "scalar", "allCores"], key => Assert.InRange(Figure(key), 1, 1e15));
        Assert.Equal(Figure("kernel") / Figure("limit"), Figure("shareOfLimit"), 0.001);
        Assert.Equal(Figure("kernel") / Figure("scalar"), Figure("timesScalar"), 0.01);
    }
}
