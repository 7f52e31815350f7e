namespace RenderFarm.EndToEnd.Tests.Films;

public sealed class FilmResumeTests : IDisposable
{
    private const string Film = "zoom --center -1.25 --from-radius 1 --radius 0.1 --size 24x16 --iterations 30 --frames 6 --method strip";

    private readonly Reel reel = new();

    public void Dispose() => reel.Dispose();

    /// <summary>The fixture is that film, stopped after its third frame by a folder that had the fourth one's name.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(1)]
    public async Task A_film_of_format_1_carries_on_from_the_first_frame_that_is_missing(int left)
    {
        File.Copy(Repository.PathOf("tests/RenderFarm.EndToEnd.Tests/Films/Fixtures/strip-format-1.rfjob"), reel["%d.png.rfjob"]);
        for (int frame = 0; frame < left; frame++)
        {
            File.WriteAllText(reel[$"{frame}.png"], "finished");
        }

        var summary = await reel.RunAsync(Film, "%d.png");
        await reel.RunAsync(Film, "fresh/%d.png");

        Assert.InRange(summary.GetProperty("tilesResumed").GetInt32(), 5, 100);
        Assert.All(reel.Names("fresh")[..left], name => Assert.Equal("finished", File.ReadAllText(reel[name])));
        Assert.All(reel.Names("fresh")[left..], name => Assert.InRange(
            Reel.Psnr(reel.Pixels(name), reel.Pixels("fresh/" + name)), 35, double.PositiveInfinity));
    }
}
