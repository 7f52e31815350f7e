using System.Net;
using System.Text.Json;

namespace RenderFarm.Server.Tests.Jobs;

public class StopTests
{
    [Fact]
    public async Task A_film_stays_queued_when_the_signal_that_stops_the_server_also_reaches_ffmpeg()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /proc to find ffmpeg.");
        Needs.Program("ffmpeg");
        await using Served server = await Served.StartAsync();
        string id = await server.SubmitAsync(new { format = "mp4", size = "64x48", frames = 100_000, radius = 0.1 });

        // An open farm page keeps the web server from stopping at once.
        using HttpResponseMessage page = await server.Http.GetAsync("/api/events", HttpCompletionOption.ResponseHeadersRead);
        Assert.Equal(HttpStatusCode.OK, page.StatusCode);
        string encoder = null;
        await server.Process.UntilAsync(() => (encoder = EncoderOf(server.Process.Id)) is not null);
        await ChildProcess.RunAsync(Needs.Program("kill"), "-TERM", encoder, $"{server.Process.Id}");

        (await server.Process.ExitAsync()).Succeeded();
        byte[] record = await File.ReadAllBytesAsync(Path.Combine(server.Data, "jobs", id, "job.json"));
        Assert.Equal("queued", JsonElement.Parse(record).Text("state"));
    }

    /// <summary>The id of the child process that is reading frames, if there is one.</summary>
    private static string EncoderOf(int server) => Directory.EnumerateDirectories("/proc")
        .Where(process => Read(process, "status").Contains($"\nPPid:\t{server}\n"))
        .Where(process => Read(process, "cmdline").Contains("rawvideo"))
        .Select(Path.GetFileName)
        .FirstOrDefault();

    private static string Read(string process, string file)
    {
        try
        {
            return File.ReadAllText(Path.Combine(process, file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
