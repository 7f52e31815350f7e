using System.Net.Http.Json;
using System.Text.Json;

namespace RenderFarm.Server.Tests.Api;

public class ViewApiTests(Served server) : IClassFixture<Served>
{
    // Orbits that turn on a circle neither leave nor repeat.
    private static readonly object Slow = new { fractal = "julia", formula = "c*z", c = "0.6+0.8i", iterations = 100_000_000 };

    [Fact]
    public async Task A_view_is_a_coarse_picture_and_then_tiles_with_the_pixels_of_render()
    {
        string convert = Needs.Program("convert");
        using var folder = new TempFolder();
        using HttpResponseMessage answer =
            await server.Http.PostAsJsonAsync("/api/views", new { preset = "elephant", size = "384x200" });
        JsonElement[] parts =
            [.. (await answer.Content.ReadAsStringAsync()).Split('\n')[..^1].Select(line => JsonElement.Parse(line))];
        Assert.Equal(["coarse", .. Enumerable.Repeat("tile", 6), "done"], parts.Select(part => part.Text("kind")));

        List<string> mosaic = [];
        foreach (JsonElement tile in parts[1..^1])
        {
            string place = $"+{tile.Number("x")}+{tile.Number("y")}";
            await File.WriteAllBytesAsync(folder[place + ".png"], tile.GetProperty("png").GetBytesFromBase64());
            mosaic.AddRange(["-page", place, folder[place + ".png"]]);
        }

        await File.WriteAllBytesAsync(
            folder["whole.png"], await Answers.RenderedAsync("png", "render", "elephant", "--size", "384x200"));
        (await ChildProcess.RunAsync(convert, [.. mosaic, "-mosaic", "-depth", "8", folder["view.rgb"]])).Succeeded();
        (await ChildProcess.RunAsync(convert, folder["whole.png"], folder["whole.rgb"])).Succeeded();
        Assert.Equal(await File.ReadAllBytesAsync(folder["whole.rgb"]), await File.ReadAllBytesAsync(folder["view.rgb"]));
    }

    [Fact]
    public async Task Every_fractal_of_the_catalog_opens_and_is_drawn()
    {
        foreach (JsonElement fractal in (await server.GetAsync("/api/catalog")).GetProperty("fractals").EnumerateArray())
        {
            var wish = new { fractal = fractal.Text("name"), size = "330x200" };
            JsonElement scene = (await server.Http.PostAsJsonAsync("/api/scenes/check", wish).JsonAsync()).GetProperty("scene");
            string parts = await (await server.Http.PostAsJsonAsync("/api/views", scene)).Content.ReadAsStringAsync();
            Assert.True(parts.Contains("\"kind\":\"coarse\"") && parts.Contains("\"kind\":\"done\""), $"{scene}: {parts}");
        }
    }

    [Fact]
    public async Task A_view_that_nobody_waits_for_is_taken_off_the_workers()
    {
        using var leaving = new CancellationTokenSource();
        Task[] views = [server.Http.PostAsJsonAsync("/api/views", Slow, leaving.Token), server.Http.PostAsJsonAsync(
            "/api/views", Slow, leaving.Token)];
        await server.UntilMetricAsync("renderfarm_tiles_held 2");

        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(views));
        await server.UntilMetricAsync("renderfarm_views 0");
        await server.UntilMetricAsync("renderfarm_tiles_held 0");
    }

    [Fact]
    public async Task A_view_that_costs_too_much_is_refused_or_stopped()
    {
        await server.Http.PostAsJsonAsync("/api/views", new { size = "5000x5000" }).RefusedAsync(400, "Queue it as a job");
        await server.Http.PostAsJsonAsync("/api/views", new { size = "1000x1000", samples = 16 }).RefusedAsync(400, "samples");
        await server.Http.PostAsJsonAsync("/api/views", new { iterations = 2_000_000_000 }).RefusedAsync(400, "iterations");

        await using Served hasty = await Served.StartAsync("--max-view-seconds", "0.3");
        await hasty.Http.PostAsJsonAsync("/api/views", Slow).RefusedAsync(504, "0.3 s");
    }

    [Fact]
    public async Task A_location_file_is_read_with_every_digit_and_a_bad_one_by_its_name()
    {
        const string Re = "-1.7400623825793399052208441670658256382966417204361718668798624184611829196";
        JsonElement plain = await server.Http.SendAsync(
            "POST", "/api/scenes/import?name=a.kfr", $"Re: {Re}\r\nIm: 0\r\nZoom: 2E60\r\nIterations: 900\r\n").JsonAsync();
        Assert.Equal((Re, "1e-60"), (plain.Text("re"), plain.GetProperty("scene").Text("radius")));
        await server.Http.SendAsync("POST", "/api/scenes/import?name=b.toml", "radius = = 1").RefusedAsync(400, "b.toml:1");
    }
}
