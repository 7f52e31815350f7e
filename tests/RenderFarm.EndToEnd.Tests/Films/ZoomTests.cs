using SixLabors.ImageSharp;

namespace RenderFarm.EndToEnd.Tests.Films;

public sealed class ZoomTests : IDisposable
{
    private readonly Reel reel = new();

    public void Dispose() => reel.Dispose();

    [Theory]
    [InlineData("spiral --size 97x55 --rotate 20", "--spin 90 --ease both", "")]
    [InlineData("minibrot --size 64x36 --samples 2 --iterations 20000", "", "")]
    [InlineData("rabbit --size 64x48 --radius 1.5", "--to-c -1", "--c -1")]
    public async Task The_last_exact_frame_is_the_file_that_render_writes(string scene, string film, string still)
    {
        var summary = await reel.RunAsync($"zoom {scene} --frames 5 --method exact {film}".Trim(), "new/100%% %02d.png");
        var picture = await reel.RunAsync($"render {scene} {still}".Trim(), "still.png");

        Assert.Equal(Enumerable.Range(0, 5).Select(frame => $"100% 0{frame}.png"), reel.Names("new"));
        reel.AssertSameFile("still.png", "new/100% 04.png");
        Assert.Equal(5, summary.GetProperty("frames").GetInt32());
        Assert.Equal(picture.GetProperty("inside").GetInt32(), summary.GetProperty("inside").GetInt32());
    }

    [Theory]
    [InlineData("--from-radius 2.5e-31 --radius 1e-36", 0)]
    [InlineData("--from-radius 1e-36 --radius 2.5e-31", 1)]
    public async Task A_film_that_goes_inside_a_minibrot_shows_it_on_the_way(string radii, int outer)
    {
        const string View =
            "--center -0.775683768009047369335247588110423684310+0.136467368294683805488695479709238209091i --size 32x18";
        var frame = await reel.RunAsync($"zoom {View} {radii} --frames 2 --range {outer}", "%d.png");
        var still = await reel.RunAsync($"render {View} --radius 2.5e-31", "still.png");
        int inside = still.GetProperty("inside").GetInt32();

        Assert.InRange(inside, 1, 100);
        Assert.InRange(frame.GetProperty("inside").GetInt32(), inside - 2, inside + 2);
    }

    [Fact]
    public async Task A_moving_constant_starts_with_its_whole_set_in_view()
    {
        const string Julia = "--fractal julia --c -1.3 --size 60x60 --iterations 20";
        var frame = await reel.RunAsync($"zoom {Julia} --to-c 0 --frames 2 --range 0", "%d.png");
        var still = await reel.RunAsync($"render {Julia}", "still.png");

        Assert.Equal(still.GetProperty("area").GetDouble(), frame.GetProperty("area").GetDouble());
    }

    [Fact]
    public async Task A_point_keeps_its_colour_through_the_film()
    {
        // Each frame is a third of the one before, so every third pixel of it lies on a pixel of that one.
        await reel.RunAsync("zoom --center -0.745+0.11i --from-radius 0.81 --radius 0.01 --size 45x45 --frames 5 --method exact", "%d.png");
        for (int frame = 0; frame < 4; frame++)
        {
            byte[] inner = reel.Pixels($"{frame}.png", new Rectangle(15, 15, 15, 15));
            byte[] next = reel.Pixels($"{frame + 1}.png");
            int same = inner.Index().Count(
                at => at.Item == next[(3 * ((45 * ((3 * (at.Index / 45)) + 1)) + (3 * (at.Index / 3 % 15)) + 1)) + (at.Index % 3)]);
            Assert.InRange(same, 0.98 * inner.Length, inner.Length);
        }
    }

    [Theory]
    [InlineData("minibrot --size 128x72 --iterations 20000 --from-radius 2.5e-29")]
    [InlineData("spiral --size 101x75 --rotate 20 --flip --spin 100 --iterations 2000")]
    [InlineData("rabbit --size 60x90 --center 0.1+0.1i --radius 0.3 --grid corners --bits 16")]
    public async Task Strip_frames_are_nearer_to_the_truth_than_exact_frames_of_one_sample(string scene)
    {
        await reel.RunAsync($"zoom {scene} --frames 4 --method exact --samples 6", "truth/%d.png");
        var exact = await reel.RunAsync($"zoom {scene} --frames 4 --method exact", "exact/%d.png");
        var strip = await reel.RunAsync($"zoom {scene} --frames 4 --method strip", "strip/%d.png");

        Assert.Equal(exact.GetProperty("inside").GetInt32(), strip.GetProperty("inside").GetInt32());
        Assert.All(reel.Names("truth"), name => Assert.InRange(
            Reel.Psnr(reel.Pixels("strip/" + name), reel.Pixels("truth/" + name)),
            Reel.Psnr(reel.Pixels("exact/" + name), reel.Pixels("truth/" + name)),
            100));
    }

    [Fact]
    public async Task A_strip_reaches_below_the_range_of_doubles()
    {
        string scene = string.Join(' ', Probe.Load("minibrot-1e-400").Arguments) + " --size 48x27 --from-radius 1e-399 --frames 2";
        await reel.RunAsync($"zoom {scene} --method exact --samples 3", "exact/%d.png");
        await reel.RunAsync($"zoom {scene} --method strip", "strip/%d.png");

        Assert.InRange(Reel.Psnr(reel.Pixels("exact/0.png"), reel.Pixels("exact/1.png")), 0, 15);
        Assert.All(reel.Names("exact"), name => Assert.InRange(
            Reel.Psnr(reel.Pixels("exact/" + name), reel.Pixels("strip/" + name)), 20, 100));
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("strip")]
    public async Task Batches_side_by_side_make_the_frames_of_the_whole_film(string method)
    {
        string film = $"zoom spiral --size 150x85 --iterations 1000 --frames 40 --spin 45 --ease out --method {method}";
        await reel.RunAsync(film, "whole/%03d.png");
        var batches = await Task.WhenAll(
            reel.RunAsync(film + " --range 0-16 --tile 16", "parts/%03d.png"),
            reel.RunAsync(film + " --range 17-38 --threads 1 --tile 512", "parts/%03d.png"),
            reel.RunAsync(film + " --range 39", "parts/%03d.png"));

        Assert.Equal([17, 22, 1], batches.Select(batch => batch.GetProperty("frames").GetInt32()));
        Assert.Equal(reel.Names("whole"), reel.Names("parts"));
        Assert.All(reel.Names("whole"), name => reel.AssertSameFile("whole/" + name, "parts/" + name));
    }

    [Fact]
    public async Task Strip_frames_are_the_same_without_vector_instructions()
    {
        const string Film = "zoom elephant --size 70x41 --iterations 200 --frames 3 --spin 10 --method strip";
        await reel.RunAsync(Film, "a/%d.png");
        using var plain = new ChildProcess(Tool.Path, reel.Arguments(Film, "b/%d.png"), ("DOTNET_EnableHWIntrinsic", "0"));
        (await plain.ExitAsync()).Succeeded();
        Assert.All(reel.Names("a"), name => reel.AssertSameFile("a/" + name, "b/" + name));
    }

    [Theory]
    [InlineData("--frames 3", "one.png", "%05d")]
    [InlineData("--frames 3", "new/%d-%d.png", "two places")]
    [InlineData("--frames 1000001", "new/%d.png", "--frames")]
    [InlineData("--duration 1e6", "new/%d.png", "limit is 1000000")]
    [InlineData("--frames 10 --duration 5", "new/%d.png", "either")]
    [InlineData("--frames 10 --range 5-10", "new/%d.png", "0-9")]
    [InlineData("--range 9-2", "new/%d.png", "2-9")]
    [InlineData("--to-c 1", "new/%d.png", "Julia")]
    [InlineData("rabbit --to-c 1 --method strip", "new/%d.png", "--method exact")]
    [InlineData("--size 641x360", "a.mp4", "642x360")]
    [InlineData("--size 17000x16", "a.webm", "16384")]
    [InlineData("--fps 60", "a.gif", "--fps")]
    [InlineData("--frames 3", "new/a.mp4", "does not exist")]
    [InlineData("--size 8000x8000 --frames 1000000", "%d.png", "disk space")]
    public async Task Bad_input_is_refused_and_leaves_nothing(string options, string output, string words)
    {
        (await Tool.RunAsync(reel.Arguments("zoom " + options, output))).Refused(words);
        Assert.Empty(reel.Names());
    }
}
