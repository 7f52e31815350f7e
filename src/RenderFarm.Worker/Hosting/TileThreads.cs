namespace RenderFarm.Worker.Hosting;

/// <summary>Threads for tiles, made as they are needed. Tiles may run for an hour, which the thread pool is not for.</summary>
/// <param name="run">Runs a tile, and then as many more as it finds.</param>
internal sealed class TileThreads(Action<Assignment> run)
{
    private readonly object gate = new();
    private readonly Queue<Assignment> handed = new();
    private int idle;
    private bool closed;

    public void Run(Assignment tile)
    {
        lock (gate)
        {
            if (idle > handed.Count)
            {
                handed.Enqueue(tile);
                Monitor.Pulse(gate);
                return;
            }
        }

        new Thread(() => Serve(tile)) { IsBackground = true, Name = "Tiles" }.UnsafeStart();
    }

    /// <summary>Ends each thread when it next has nothing to do.</summary>
    public void Close()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Serve(Assignment first)
    {
        for (Assignment? tile = first; tile is not null; tile = Await())
        {
            run(tile);
        }
    }

    private Assignment? Await()
    {
        lock (gate)
        {
            idle++;
            while (handed.Count == 0 && !closed)
            {
                Monitor.Wait(gate);
            }

            idle--;
            return handed.Count > 0 ? handed.Dequeue() : null;
        }
    }
}
