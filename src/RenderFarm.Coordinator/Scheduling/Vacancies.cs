namespace RenderFarm.Coordinator.Scheduling;

/// <summary>The workers that can take a tile, in turn. Idle threads are served before anyone's reserve.</summary>
internal sealed class Vacancies
{
    private readonly Queue<Seat> idle = new();
    private readonly Queue<Seat> withRoom = new();

    public void Offer(Seat seat, double now)
    {
        if (!seat.HasRoom(now))
        {
            return;
        }

        if (seat.IsIdle && !seat.QueuedAsIdle)
        {
            seat.QueuedAsIdle = true;
            idle.Enqueue(seat);
        }
        else if (!seat.IsIdle && !seat.QueuedWithRoom)
        {
            seat.QueuedWithRoom = true;
            withRoom.Enqueue(seat);
        }
    }

    public Seat? Take(double now)
    {
        while (idle.TryDequeue(out Seat? seat))
        {
            seat.QueuedAsIdle = false;
            if (seat.IsIdle && seat.HasRoom(now))
            {
                return seat;
            }

            Offer(seat, now);
        }

        while (withRoom.TryDequeue(out Seat? seat))
        {
            seat.QueuedWithRoom = false;
            if (seat.HasRoom(now))
            {
                return seat;
            }
        }

        return null;
    }
}
