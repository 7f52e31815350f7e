namespace RenderFarm.EndToEnd.Tests.Farms;

public class FarmRenderTests
{
    [Fact]
    public async Task Two_workers_give_two_coordinators_the_files_of_local_renders()
    {
        string[] numbers = ["rabbit", "--size", "1000x700", "--tile", "64"];
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        await Task.WhenAll(farm.ReadyWorkerAsync("a"), farm.ReadyWorkerAsync("b"));
        ChildProcess first = farm.Render(TestFarm.Poster);
        ChildProcess second = farm.Render(numbers, "farm.npy");
        Assert.Equal(["a", "b"], TestFarm.WorkersOf(await farm.FinishAsync(first, TestFarm.Poster)));
        Assert.DoesNotContain("local", TestFarm.WorkersOf(await farm.FinishAsync(second, numbers, "farm.npy")));
    }

    [Fact]
    public async Task A_lone_coordinator_says_how_to_start_a_worker_and_takes_those_that_join_late()
    {
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        await using var tap = await Wiretap.AttachAsync(broker.Uri);
        ChildProcess render = farm.Render(TestFarm.Poster);
        await render.UntilSaidAsync("renderfarm worker");
        ChildProcess early = farm.Worker("early");
        await tap.UntilBusyAsync(render, "early");

        // It is held still so that the job cannot end while the second one starts.
        await early.SignalAsync("STOP");
        farm.Worker("late");
        await tap.UntilBusyAsync(render, "late");
        await early.SignalAsync("CONT");
        Assert.Equal(["early", "late"], TestFarm.WorkersOf(await farm.FinishAsync(render, TestFarm.Poster)));
    }
}
