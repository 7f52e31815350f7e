using System.Text.Json;
using SixLabors.ImageSharp;

namespace RenderFarm.EndToEnd.Tests.Films;

public sealed class SheetTests : IDisposable
{
    private readonly Reel reel = new();

    public void Dispose() => reel.Dispose();

    [Theory]
    [InlineData("mandelbrot", "iterations", "10,20,30", "10|20|30")]
    [InlineData("rabbit", "c", "(0.4,0.6),-1,i", "(0.4,0.6)|-1|i")]
    [InlineData("cubic --samples 2", "size", "40x30,96x20,20x64", "40x30|96x20|20x64")]
    public async Task Each_panel_is_the_render_of_its_value_with_a_caption_below(string scene, string option, string list, string values)
    {
        JsonElement sheet = await reel.RunAsync($"sheet {scene} --size 96x64 --vary {option}={list} --columns 2", "sheet.png");

        JsonElement[] panels = [.. sheet.GetProperty("panels").EnumerateArray()];
        Assert.Equal(values.Split('|'), panels.Select(panel => panel.GetProperty("value").GetString()));
        Rectangle[] places = [.. panels.Select(PlaceOf)];
        Assert.True(places[1].X >= 96 && places[1].Y == 0 && places[2].X == 0 && places[2].Y > 64);
        foreach ((JsonElement panel, Rectangle place) in panels.Zip(places))
        {
            JsonElement alone = await reel.RunAsync($"render {scene} --size 96x64 --{option} {panel.GetProperty("value")}", "alone.png");
            Assert.Equal(alone.GetProperty("inside").GetInt32(), panel.GetProperty("inside").GetInt32());
            Assert.Equal(reel.Pixels("alone.png"), reel.Pixels("sheet.png", place));
            Assert.Contains((byte)0xF0, reel.Pixels("sheet.png", new Rectangle(place.X, place.Y + 64, 96, 20)));
        }
    }

    [Fact]
    public async Task A_value_may_name_a_palette_file()
    {
        File.WriteAllText(reel["red, only.map"], "255 0 0\n255 0 0\n");
        JsonElement sheet = (await Tool.RunAsync(
            [.. reel.Arguments("sheet --size 32x32", "sheet.png"), "--vary", $"palette={reel["red, only.map"]};"])).Json;
        Assert.Equal([255, 0, 0], reel.Pixels("sheet.png", PlaceOf(sheet.GetProperty("panels")[0]))[..3]);
    }

    [Theory]
    [InlineData("--size 32x32", "a.png", "--vary")]
    [InlineData("--vary power=3 --vary iterations=5", "a.png", "once")]
    [InlineData("--vary power=3,x", "a.png", "--vary power")]
    [InlineData("--vary power=3 --columns 0", "a.png", "--columns")]
    [InlineData("--vary power=3,4 --size 600000x10", "a.png", "1000000")]
    [InlineData("--vary power=3", "a.npy", ".png")]
    public async Task Bad_input_is_refused_and_leaves_nothing(string options, string output, string words)
    {
        (await Tool.RunAsync(reel.Arguments("sheet " + options, output))).Refused(words);
        Assert.Empty(reel.Names());
    }

    private static Rectangle PlaceOf(JsonElement panel) => new(
        panel.GetProperty("x").GetInt32(), panel.GetProperty("y").GetInt32(),
        panel.GetProperty("width").GetInt32(), panel.GetProperty("height").GetInt32());
}
