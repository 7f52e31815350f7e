namespace RenderFarm.EndToEnd.Tests.Posters;

public class StreamingTests
{
    /// <summary>The pixels take 492 MB, and the runtime ends the program if its heap passes 268 MB.</summary>
    [Theory]
    [InlineData("a.png")]
    [InlineData("a.tif")]
    [InlineData("a.dzi")]
    public async Task A_picture_larger_than_the_memory_is_written(string name)
    {
        using var folder = new TempFolder();
        string[] arguments =
            ["render", "--size", "4096x40000", "--radius", "12", "--center", "0", "--iterations", "20", "--threads", "2"];
        using var render =
            new ChildProcess(Tool.Path, [.. arguments, "-o", folder[name]], ("DOTNET_GCHeapHardLimit", "10000000"));

        (await render.ExitAsync()).Succeeded();
        Assert.True(File.Exists(folder[name]));
    }
}
