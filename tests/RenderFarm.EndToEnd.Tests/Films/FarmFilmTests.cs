using RenderFarm.EndToEnd.Tests.Farms;

namespace RenderFarm.EndToEnd.Tests.Films;

public sealed class FarmFilmTests : IDisposable
{
    private readonly Reel reel = new();

    public void Dispose() => reel.Dispose();

    [Theory]
    [InlineData("strip", "film.mp4", "film.mp4.rfjob-video/frames-0-249")]
    [InlineData("exact", "%d.png", "249.png")]
    public async Task A_film_is_the_same_after_a_worker_and_the_coordinator_were_killed(string method, string output, string milestone)
    {
        Needs.Program("ffmpeg");
        string film = $"zoom seahorse --size 64x36 --iterations 2000 --frames 600 --tile 16 --method {method}";
        Directory.CreateDirectory(reel["farm"]);
        Directory.CreateDirectory(reel["local"]);
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        string[] command = [Tool.Path, .. reel.Arguments(film, "farm/" + output), "--broker", broker.Uri];

        ChildProcess doomed = await farm.ReadyWorkerAsync("doomed");
        ChildProcess first = farm.Start(command);
        await first.UntilAsync(() => File.Exists(reel["farm/" + milestone]));
        doomed.Kill();

        // With no worker it cannot finish, and its job file comes to rest.
        await first.UntilAsync(() => IsAtRest(new FileInfo(reel[$"farm/{output}.rfjob"])));
        first.Kill();

        await farm.ReadyWorkerAsync("heir");
        var summary = (await farm.Start(command).ExitAsync()).Json;
        await reel.RunAsync(film, "local/" + output);
        Assert.Equal(["heir"], TestFarm.WorkersOf(summary));
        Assert.InRange(summary.GetProperty("tilesResumed").GetInt32(), 1, summary.GetProperty("tiles").GetInt32() - 1);
        Assert.Equal(reel.Names("local"), reel.Names("farm"));
        Assert.All(reel.Names("local"), name => reel.AssertSameFile("local/" + name, "farm/" + name));
    }

    private static bool IsAtRest(FileInfo job) =>
        job.Exists && DateTime.UtcNow - job.LastWriteTimeUtc > TimeSpan.FromSeconds(1.5) && !File.Exists(job.FullName + "-journal");
}
