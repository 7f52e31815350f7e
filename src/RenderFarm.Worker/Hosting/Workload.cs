using RenderFarm.Messaging.Messages;

namespace RenderFarm.Worker.Hosting;

/// <summary>The tiles that a worker holds, and for whom. It has no thread, clock or link of its own.</summary>
internal sealed class Workload
{
    /// <summary>A coordinator that has been silent this long is gone, and its tiles are dropped.</summary>
    private const double PatronSilenceSeconds = 20;

    /// <summary>It may only be asleep or cut off, so a tile outlasts it by this share of the time already spent on it.</summary>
    private const double GraceShare = 0.25;

    /// <summary>A heartbeat may have left before a job began, so it says nothing against a job this fresh.</summary>
    private const double FreshSeconds = 3;

    private readonly List<Patron> patrons = [];
    private readonly List<Assignment> running = [];
    private readonly Dictionary<TileKey, Assignment> held = [];
    private readonly Turns turns;

    public Workload(int threads) => turns = new Turns(threads, patrons, running);

    public bool IsEmpty => held.Count == 0;

    public bool IsComputing => running.Count > 0;

    public string? Stage => running.Find(tile => tile.Work.Stage is not null)?.Work.Stage;

    public HeldTile[] Held()
    {
        HeldTile[] tiles = new HeldTile[held.Count];
        int count = 0;
        foreach (Assignment tile in held.Values)
        {
            tiles[count++] = new HeldTile(tile.Job.Key, tile.State != AssignmentState.Waiting);
        }

        return tiles;
    }

    public bool Holds(TileKey key) => held.ContainsKey(key);

    /// <summary>Takes in a coordinator's heartbeat, and says whether that coordinator is new here.</summary>
    public bool Hear(CoordinatorBeat beat, double now)
    {
        int known = patrons.Count;
        foreach (JobLine line in PatronOf(beat.Sender, now).Lines.ToArray())
        {
            if (beat.Jobs.Contains(line.Id))
            {
                line.WantedAt = now;
            }
            else if (now - line.WantedAt > FreshSeconds)
            {
                DropAll(tile => tile.Line == line);
                line.Patron.Lines.Remove(line);
            }
        }

        return patrons.Count > known;
    }

    public Assignment Add(TileJob job, double now)
    {
        Patron patron = PatronOf(job.Sender, now);
        JobLine? line = patron.Lines.Find(known => known.Id == job.Key.Job);
        if (line is null)
        {
            patron.Lines.Add(line = new JobLine(job.Key.Job, patron, job.Priority));
        }

        if (!line.HasWork)
        {
            turns.Enter(line, now);
        }

        Assignment tile = new(job, line);
        held.Add(job.Key, tile);
        line.WantedAt = now;
        if (job.Suspect)
        {
            line.Waiting.AddFirst(tile.Place);
        }
        else
        {
            line.Waiting.AddLast(tile.Place);
        }

        return tile;
    }

    /// <summary>The tile whose turn it is, if a thread may start one now.</summary>
    public Assignment? Start(double now)
    {
        if (turns.Next(now)?.Waiting.First?.Value is not { } tile)
        {
            return null;
        }

        tile.Line.Waiting.RemoveFirst();
        tile.State = AssignmentState.Running;
        tile.StartedAt = now;
        running.Add(tile);
        Charge(tile, 1, now);
        return tile;
    }

    /// <summary>Frees the tile's thread. The tile is held until it is removed.</summary>
    public void Stop(Assignment tile, double now)
    {
        running.Remove(tile);
        tile.State = AssignmentState.Delivering;
        Charge(tile, -1, now);
    }

    public void Remove(Assignment tile)
    {
        if (!tile.Dropped)
        {
            held.Remove(tile.Job.Key);
            tile.Place.List?.Remove(tile.Place);
        }
    }

    public void Drop(TileKey key)
    {
        if (held.TryGetValue(key, out Assignment? tile))
        {
            Remove(tile);
            tile.Drop();
        }
    }

    public void DropAll(Predicate<Assignment> unwanted)
    {
        foreach (Assignment tile in new List<Assignment>(held.Values).FindAll(unwanted))
        {
            Drop(tile.Job.Key);
        }
    }

    /// <summary>Forgets the coordinators that have fallen silent, and says how many tiles went with them.</summary>
    public int Expire(double now, bool connected)
    {
        int before = held.Count;
        foreach (Patron patron in patrons.ToArray())
        {
            if (!connected)
            {
                patron.HeardAt = now;
            }
            else if (now - patron.HeardAt > PatronSilenceSeconds)
            {
                DropAll(tile => tile.Line.Patron == patron && !IsWorthTheWait(tile, now));
                if (!held.Values.Any(tile => tile.Line.Patron == patron))
                {
                    patrons.Remove(patron);
                }
            }
        }

        return before - held.Count;
    }

    private static bool IsWorthTheWait(Assignment tile, double now) =>
        tile.State != AssignmentState.Waiting
        && now - tile.Line.Patron.HeardAt < GraceShare * (tile.Line.Patron.HeardAt - tile.StartedAt);

    private static void Charge(Assignment tile, int change, double now)
    {
        tile.Line.ChangeRunning(change, now);
        tile.Line.Patron.ChangeRunning(change, now);
    }

    private Patron PatronOf(Guid id, double now)
    {
        Patron? patron = patrons.Find(known => known.Id == id);
        if (patron is null)
        {
            patrons.Add(patron = new Patron(id));
        }

        patron.HeardAt = now;
        return patron;
    }
}
