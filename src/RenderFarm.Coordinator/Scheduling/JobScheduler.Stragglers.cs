namespace RenderFarm.Coordinator.Scheduling;

// In mid-job nobody is idle, but the output is written in order, so one very slow worker would hold all of it up.
internal sealed partial class JobScheduler
{
    private const double StraggleSeconds = 10;

    /// <summary>A tile may simply be hard. It straggles once it has taken this many times the racer's longest.</summary>
    private const double StraggleFactor = 4;

    /// <summary>Gives a second copy of a straggling tile to each worker that is far quicker and is racing no other.</summary>
    private void RaceStragglers(double now)
    {
        List<Hold>? late = null;
        foreach (Seat seat in seats.Values)
        {
            for (int place = 0; place < seat.Holds.Count && now - seat.Holds[place].SentAt >= StraggleSeconds; place++)
            {
                // A worker that has fallen silent loses its tiles anyway.
                if (seat.Holds[place].Flight is { Holds.Count: 1, Trouble: null } && now - seat.Member.HeardAt < MissingSeconds)
                {
                    (late ??= []).Add(seat.Holds[place]);
                }
            }
        }

        if (late is null || Throttled)
        {
            return;
        }

        late.Sort((a, b) => b.SentAt.CompareTo(a.SentAt));
        foreach (Seat seat in seats.Values)
        {
            if (late is [.., Hold oldest] && CanRace(seat, oldest, now))
            {
                late.RemoveAt(late.Count - 1);
                Give(new Hold(oldest.Flight, seat, now) { IsSecondCopy = true });
            }
        }
    }

    private static bool CanRace(Seat seat, Hold late, double now) =>
        seat is { IsSound: true, LongestSeconds: > 0 }
        && now - late.SentAt >= StraggleFactor * seat.LongestSeconds
        && now - seat.Member.HeardAt < MissingSeconds
        && seat.Holds.TrueForAll(hold => !hold.IsSecondCopy && now - hold.SentAt < (now - late.SentAt) / 2);
}
