using RenderFarm.EndToEnd.Tests.Farms;

namespace RenderFarm.EndToEnd.Tests.Posters;

public sealed class ColoringTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Each_colouring_gives_its_own_pixels_for_any_tile_size_locally_and_on_the_farm()
    {
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        await farm.ReadyWorkerAsync("a");
        HashSet<string> pictures = [];
        foreach (string coloring in new[] { "smooth", "bands", "log", "histogram", "distance", "binary" })
        {
            string[] scene = ["rabbit", "--size", "150x101", "--samples", "3", "--coloring", coloring];
            await farm.FinishAsync(farm.Render([.. scene, "--tile", "16"]), [.. scene, "--tile", "80"]);

            byte[] png = File.ReadAllBytes(farm.Folder["farm.png"]);
            Assert.True(pictures.Add(Convert.ToHexString(png.AsSpan(png.AsSpan().IndexOf("IDAT"u8)))), coloring);
        }
    }

    [Fact]
    public async Task Relief_at_sixteen_bits_is_the_same_without_vector_instructions()
    {
        string[] render =
            ["render", "--size", "67x45", "--samples", "3", "--bits", "16", "--relief", "0.8", "--rotate", "20", "-o"];
        (await Tool.RunAsync([.. render, folder["a.tif"]])).Succeeded();
        using var plain = new ChildProcess(Tool.Path, [.. render, folder["b.tif"]], ("DOTNET_EnableHWIntrinsic", "0"));
        (await plain.ExitAsync()).Succeeded();

        Assert.Equal(File.ReadAllBytes(folder["a.tif"]), File.ReadAllBytes(folder["b.tif"]));
    }

    [Theory]
    [InlineData("--palette", "virdis", "Did you mean \"viridis\"")]
    [InlineData("--palette", "navy,#12345", "\"#12345\" is not a colour")]
    [InlineData("--coloring", "histo", "histogram")]
    [InlineData("--palette-period", "0", "out of range")]
    public async Task A_bad_colour_option_is_refused_by_name(string option, string value, string advice) =>
        (await Tool.RunAsync("render", option, value, "-o", folder["a.png"])).Refused(option, advice);

    [Fact]
    public async Task Palettes_lists_the_names_and_draws_a_sheet()
    {
        var listing = (await Tool.RunAsync("palettes", "--json", "-o", folder["a.png"])).Json.GetProperty("palettes");

        Assert.Superset(new HashSet<string> { "hot", "jet", "gray" },
            listing.EnumerateArray().Select(entry => entry.GetProperty("name").GetString()).ToHashSet());
        (await ChildProcess.RunAsync(Needs.Program("pngcheck"), folder["a.png"])).Succeeded();
    }
}
