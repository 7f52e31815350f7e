using System.Text.Json;

namespace RenderFarm.Server.Tests.Storage;

public class DataFolderTests
{
    private const string Done = "dne22222";
    private const string Queued = "qed33333";
    private const string Paused = "psd44444";

    [Fact]
    public async Task A_folder_of_version_1_opens_and_its_jobs_carry_on()
    {
        await using Served server = WithFixture();
        await server.InitializeAsync();

        JsonElement done = await server.JobAsync(Done);
        Assert.Equal(("Rabbit", "done", 2.0), (done.Text("name"), done.Text("state"), done.Number("priority")));
        Assert.Equal(
            await File.ReadAllBytesAsync(Path.Combine(server.Data, "jobs", Done, "output.png")), await server.OutputAsync(Done));
        Assert.Equal("paused", (await server.JobAsync(Paused)).Text("state"));
        await server.UntilAsync(Queued, "done");
        Assert.Equal(
            await Answers.RenderedAsync("npy", "render", "basilica", "--size", "32x24"), await server.OutputAsync(Queued));

        string added = await server.SubmitAsync(Served.Small());
        Assert.Equal(
            [Done, Queued, Paused, added], (await server.GetAsync("/api/jobs")).EnumerateArray().Select(job => job.Text("id")));
    }

    [Fact]
    public async Task A_damaged_job_fails_alone_and_only_a_crash_s_leftovers_are_removed()
    {
        await using Served server = WithFixture();
        string jobs = Path.Combine(server.Data, "jobs");
        await File.WriteAllTextAsync(Path.Combine(jobs, Done, "job.json"), "{\"numb");
        await File.WriteAllTextAsync(Path.Combine(jobs, Paused, "scene.json"), "");
        Array.ForEach(["aaaaaaaa.new", "bbbbbbbb.deleted", "holiday.new", "notes"], name => Directory.CreateDirectory(
            Path.Combine(jobs, name)));
        await server.InitializeAsync();

        await server.UntilAsync(Queued, "done");
        Assert.Contains("job.json", (await server.UntilAsync(Done, "failed")).Text("error"));
        await server.ChangeAsync(Paused, "resume");
        Assert.Contains("scene.json", (await server.UntilAsync(Paused, "failed")).Text("error"));
        Assert.True(File.Exists(Path.Combine(jobs, Done, "output.png")));
        Assert.Equal(
            [Done, "holiday.new", "notes", Paused, Queued], Directory.GetDirectories(jobs).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_job_file_beyond_repair_gets_a_cure_that_a_client_can_follow()
    {
        await using Served server = WithFixture();
        string work = Directory.CreateDirectory(Path.Combine(server.Data, "jobs", Queued, "work")).FullName;
        await File.WriteAllTextAsync(Path.Combine(work, "fractal.npy.rfjob"), new string('x', 9000));
        await server.InitializeAsync();

        string cause = (await server.UntilAsync(Queued, "failed")).Text("error");
        Assert.Matches(@"fractal\.npy\.rfjob.*\. Delete the job and submit it again\.$", cause);
        Assert.DoesNotContain("--restart", cause);
    }

    [Fact]
    public async Task A_newer_folder_is_refused_by_its_version_and_left_alone()
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder["renderfarm-data.json"], """{"version": 2}""");
        (await Tool.RunAsync("serve", "--data", folder.Path, "--urls", "http://127.0.0.1:0")).Refused("version 2", "Upgrade");
        Assert.Single(Directory.GetFileSystemEntries(folder.Path));
    }

    private static Served WithFixture()
    {
        var server = new Served();
        string fixture = Repository.PathOf("tests/RenderFarm.Server.Tests/Storage/data-v1");
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(server.Data, Path.GetRelativePath(fixture, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        return server;
    }
}
