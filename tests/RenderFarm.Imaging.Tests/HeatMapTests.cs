using RenderFarm.Fractals;

namespace RenderFarm.Imaging.Tests;

public sealed class HeatMapTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Colours_are_in_proportion_with_row_zero_at_the_top_and_the_inside_black()
    {
        HeatMap.Save(new[,] { { 10, 20, 60 }, { -1, 30, 50 } }, folder["a.png"], "#0000ff,#fa00ff");

        Assert.Equal([0, 0, 255, 50, 0, 255, 250, 0, 255, 0, 0, 0, 100, 0, 255, 200, 0, 255],
            await Pictures.DecodeAsync(folder["a.png"]));
    }

    [Fact]
    public async Task A_viewers_grid_of_several_bands_is_saved_in_one_call()
    {
        int[,] grid = Fractal.MandelbrotViewer(new FractalView(new(-2, -1), new(1, 1), 1500, 1000));
        HeatMap.Save(grid, folder["a.png"], "red,white");

        byte[] pixels = await Pictures.DecodeAsync(folder["a.png"]);
        Assert.True(grid.Cast<int>().Select(count => count < 0).SequenceEqual(pixels.Chunk(3).Select(pixel => pixel[0] == 0)));
    }

    [Fact]
    public void Bad_arguments_are_named_and_leave_the_file_alone()
    {
        string path = folder["a.png"];
        File.WriteAllText(path, "old");

        Assert.Throws<ArgumentNullException>("grid", () => HeatMap.Save(null, path));
        Assert.Throws<ArgumentException>("grid", () => HeatMap.Save(new int[0, 3], path));
        Assert.Throws<ArgumentException>("path", () => HeatMap.Save(new int[1, 1], folder["a.bmp"]));
        Assert.Contains("viridis",
            Assert.Throws<ArgumentException>("palette", () => HeatMap.Save(new int[1, 1], path, "hott")).Message);
        Assert.Throws<DirectoryNotFoundException>(() => HeatMap.Save(new int[1, 1], folder["missing/a.png"]));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(folder.Path))));
    }
}
