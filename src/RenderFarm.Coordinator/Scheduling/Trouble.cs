namespace RenderFarm.Coordinator.Scheduling;

/// <summary>The evidence against one tile, and the verdict on it.</summary>
/// <param name="deathsBefore">The workers that the job had lost before this tile's trouble began.</param>
internal sealed class Trouble(int deathsBefore)
{
    private const int Tries = 3;

    /// <summary>One death is an accident that befalls every tile in the worker's hands.</summary>
    private const int DeathsBeforeSuspicion = 2;
    private const int MostExtraTries = 12;

    private readonly List<Member> failedOn = [];
    private readonly List<Member> diedHolding = [];
    private readonly List<Member> diedRunning = [];
    private long finishedAtFirstDeath;

    public bool IsSuspect => CountDead(diedHolding) >= DeathsBeforeSuspicion;

    /// <summary>Such a tile goes to a worker that is chosen for it.</summary>
    public bool NeedsCare => failedOn.Count > 0 || IsSuspect;

    public bool HasFailedOn(Member worker) => failedOn.Contains(worker);

    /// <summary>Records a failure, and gives the reason to fail the job if there now is one.</summary>
    /// <param name="untried">Whether there is a sound worker that has not failed it.</param>
    public string? Failed(Member worker, string cause, bool untried)
    {
        failedOn.Add(worker);
        bool hopeless = failedOn.Count >= Tries && (!untried || failedOn.Distinct().Count() >= Tries);
        return hopeless ? $"failed {failedOn.Count} times, on {Names(failedOn)}: {cause}" : null;
    }

    /// <summary>Records a worker's death, and gives the reason to fail the job if there now is one.</summary>
    /// <param name="witnessed">The tile was the worker's one suspect, and the worker had said that it started.</param>
    /// <param name="deaths">The workers that the job has lost, with this one.</param>
    /// <param name="finished">The tiles that the job has finished.</param>
    /// <param name="alone">No other tile is left to compare it with.</param>
    public string? Died(Member worker, bool witnessed, int deaths, long finished, bool alone)
    {
        finishedAtFirstDeath = diedHolding.Count == 0 ? finished : finishedAtFirstDeath;
        diedHolding.Remove(worker);
        diedHolding.Add(worker);
        if (!witnessed)
        {
            return null;
        }

        diedRunning.Remove(worker);
        diedRunning.Add(worker);

        // Where workers also die without this tile, or no tile at all gets through, each death says less about it.
        int unrelated = Math.Max(0, deaths - deathsBefore - diedHolding.Count);
        int doubt = unrelated + (alone || finished > finishedAtFirstDeath ? 0 : Tries);
        return CountDead(diedRunning) >= Tries + Math.Min(doubt, MostExtraTries)
            ? $"seems to kill its worker: {CountDead(diedHolding)} died holding it ({Names(diedHolding)}). "
                + "They may have run out of memory."
            : null;
    }

    // A worker that has come back was frozen or cut off, which is no tile's doing.
    private static int CountDead(List<Member> workers) => workers.Count(worker => worker.Dead);

    private static string Names(List<Member> workers) => string.Join(", ", workers.Select(worker => worker.Name).Distinct());
}
