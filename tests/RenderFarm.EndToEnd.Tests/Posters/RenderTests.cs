using SixLabors.ImageSharp;

namespace RenderFarm.EndToEnd.Tests.Posters;

public sealed class RenderTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_default_picture_is_the_whole_set_and_leaves_nothing_else_behind()
    {
        var summary = (await Tool.RunAsync("render", "-o", folder["m.png"], "--json")).Json;

        (await ChildProcess.RunAsync(Needs.Program("pngcheck"), folder["m.png"])).Succeeded();
        Assert.Equal(new Size(800, 600), Image.Identify(folder["m.png"]).Size());
        Assert.Equal([folder["m.png"]], Directory.GetFileSystemEntries(folder.Path));
        Assert.InRange(summary.GetProperty("area").GetDouble(), 1.5, 1.54);
        Assert.Equal(1, summary.GetProperty("frames").GetInt32());
        Assert.Equal(0, summary.GetProperty("tilesResumed").GetInt32());
        Assert.Equal(summary.GetProperty("tiles").GetInt32(), summary.GetProperty("workers").EnumerateObject().Sum(w => w.Value.GetInt32()));
    }

    [Fact]
    public async Task A_published_pixel_count_comes_out_of_the_command()
    {
        var summary = (await Tool.RunAsync(
            "render", "--fractal", "julia", "--c", "0.4+0.6*1i", "--min", "-1.7-1.7i", "--max", "1.7+1.7i", "--size", "1000",
            "--grid", "corners", "--iterations", "20", "--tile", "256", "-o", folder["j.npy"], "--json")).Json;

        Assert.Equal(10742, summary.GetProperty("inside").GetInt32());
        Assert.Equal(16, summary.GetProperty("tiles").GetInt32());
        Assert.Equal(10742, NpyFile.Read(folder["j.npy"]).Values.Count(n => n == -1));
    }

    [Fact]
    public async Task The_seahorse_preset_matches_its_probe()
    {
        (await Tool.RunAsync("render", "seahorse", "--size", "640x360", "-o", folder["s.npy"])).Succeeded();

        var numbers = NpyFile.Read(folder["s.npy"]);
        Assert.InRange(Probe.Load("seahorse").Misses((column, row) => numbers[column, row]), 0, 2);
    }

    [Theory]
    [InlineData("a.npy", "spiral")]
    [InlineData("a.png", "rabbit")]
    public async Task Tiles_threads_and_instruction_sets_change_no_byte(string name, string preset)
    {
        async Task<byte[]> Render(string tile, string threads, params (string, string?)[] environment)
        {
            using var child = new ChildProcess(
                Tool.Path, ["render", preset, "--size", "131x77", "--tile", tile, "--threads", threads, "-o", folder[name]], environment);
            (await child.ExitAsync()).Succeeded();
            return File.ReadAllBytes(folder[name]);
        }

        byte[] expected = await Render("256", "1");
        Assert.Equal(expected, await Render("16", "5"));
        Assert.Equal(expected, await Render("48", "2", ("DOTNET_EnableAVX512", "0")));
        Assert.Equal(expected, await Render("32", "2", ("DOTNET_EnableAVX2", "0")));
        Assert.Equal(expected, await Render("64", "2", ("DOTNET_EnableHWIntrinsic", "0"), ("LC_ALL", "de_DE.UTF-8")));
    }

    [Theory]
    [InlineData("-0.1", "Every pixel is inside")]
    [InlineData("5", "same value")]
    public async Task A_picture_of_one_value_gets_a_notice(string center, string notice)
    {
        var outcome = await Tool.RunAsync("render", "--center", center, "--radius", "0.01", "--size", "64", "-o", folder["a.png"]);
        Assert.Contains(notice, outcome.Succeeded().Error);
    }

    [Fact]
    public async Task A_pyramids_folder_is_created()
    {
        (await Tool.RunAsync("render", "--size", "64", "-o", folder["new/site/a.dzi"])).Succeeded();
        Assert.True(File.Exists(folder["new/site/a.dzi"]));
    }

    [Fact]
    public async Task Without_a_terminal_progress_is_plain_lines_with_a_rate_and_the_time_left()
    {
        using var child = Tool.Start("render", "seahorse", "--size", "16000x9000", "--threads", "1", "-o", folder["a.png"]);
        await child.UntilSaidAsync(" left");

        Assert.Matches(@"\d+% [\d.]+ \w?px/s, .+ left", child.Error);
        Assert.DoesNotContain('\e', child.Error);
    }
}
