using System.Net.Http.Json;
using System.Text.Json;

namespace RenderFarm.Server.Tests.Jobs;

public class BrokerTests
{
    [Fact]
    public async Task With_a_broker_jobs_and_views_wait_for_the_farm_s_workers()
    {
        using TestBroker broker = await TestBroker.LeaseAsync();
        await using Served server = await Served.StartAsync("--broker", broker.Uri);
        string id = await server.SubmitAsync(Served.Small(format: "npy"));
        await server.UntilAsync(id, job => job.Text("stage") == "waiting for a worker");
        await server.Http.PostAsJsonAsync("/api/views", new { size = "32x32" }).RefusedAsync(503, "no workers");

        using ChildProcess worker = Tool.Start("worker", "--broker", broker.Uri, "--name", "attic", "--threads", "1");
        JsonElement done = await server.UntilAsync(id, "done");

        Assert.Equal("attic", done.GetProperty("summary").GetProperty("workers").EnumerateObject().Single().Name);
        Assert.Equal(await Answers.RenderedAsync("npy", "render", "rabbit", "--size", "160x120"), await server.OutputAsync(id));
        using HttpResponseMessage view = await server.Http.PostAsJsonAsync("/api/views", new { size = "32x32" });
        Assert.Contains("\"kind\":\"done\"", await view.Content.ReadAsStringAsync());
    }
}
