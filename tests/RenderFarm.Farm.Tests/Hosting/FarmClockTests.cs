using Microsoft.Extensions.Time.Testing;
using RenderFarm.Messaging.Links;

namespace RenderFarm.Farm.Tests.Hosting;

public class FarmClockTests
{
    [Fact]
    public void A_nights_sleep_passes_as_less_than_a_heartbeat()
    {
        var time = new FakeTimeProvider();
        var clock = new FarmClock(time);

        time.Advance(TimeSpan.FromSeconds(0.25));
        Assert.Equal(0.25, clock.Read());
        time.Advance(TimeSpan.FromHours(8));
        Assert.InRange(clock.Read(), 0.25, FarmClock.BeatSeconds);
    }
}
