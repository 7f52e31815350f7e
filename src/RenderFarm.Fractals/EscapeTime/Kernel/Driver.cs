using System.Runtime.CompilerServices;
using RenderFarm.Fractals.Lanes;
using RenderFarm.Fractals.Sampling;
using static RenderFarm.Fractals.EscapeTime.Kernel.Planes;

namespace RenderFarm.Fractals.EscapeTime.Kernel;

/// <summary>
/// Takes a run of samples through four lists. <c>fresh</c> points walk a few steps in the grid's order, which finishes most
/// of a wide view. The rest are <c>waiting</c>, and sprint to where their neighbours began to leave. In the <c>pool</c> they
/// go on in short sprints, and each that leaves gives its lane to one that waits. The <c>leavers</c> walk their last sprint
/// again to find the exact step. How the steps are divided changes with what the tile has shown, but never changes a result.
/// </summary>
internal sealed unsafe class Driver<T>(Rules rules, Stepper stepper, TileRect rect, CancellationToken cancellation)
    where T : unmanaged, ILanes<T>
{
    private const int PoolSize = 384;
    private const int OpeningSteps = 16;
    private const int ShortestLead = 24;
    private const int LongestLead = 1 << 14;

    private readonly double* pool = Scratch.List(0);
    private readonly double* leavers = Scratch.List(1);
    private readonly bool carriesMore = stepper.Tangents > 0 || rules.Set.Formula is not null;
    private double* fresh = Scratch.List(2);
    private double* waiting = Scratch.List(3);
    private int pooled;
    private int leaving;
    private int waiters;
    private int nextWaiter;
    private Results results;
    private Pace pace = new();

    /// <summary>No point so far can come back once it has left.</summary>
    private bool maySprint = stepper.Tangents < 2 && rules.SafeNorm >= 0;

    /// <summary>Steps that new points are expected to survive: a little under the least leaving number seen lately.</summary>
    private int lead;
    private double least = double.PositiveInfinity;

    /// <summary>Computes samples from <paramref name="first"/>, a multiple of <see cref="TagIndices"/>, and at most that many.</summary>
    [MethodImpl(Jit.Hot)]
    public void Run(int first, int count, Results grid)
    {
        results = grid.From(first);
        int* found = stackalloc int[Places.Room];
        int opened = 0;
        while (true)
        {
            while (pooled < PoolSize && (nextWaiter < waiters || opened < count))
            {
                if (nextWaiter < waiters)
                {
                    Admit(pool + pooled++, waiting + nextWaiter++, carriesMore);
                }
                else
                {
                    opened += Open(first, opened, Math.Min(Capacity, count - opened), found);
                }
            }

            if (pooled == 0)
            {
                break;
            }

            Advance(found);
        }

        Flush();
    }

    [MethodImpl(Jit.Hot)]
    private int Open(int first, int offset, int count, int* found)
    {
        cancellation.ThrowIfCancellationRequested();
        Seeder.Seed<T>(rules, rect, first + offset, count, carriesMore, fresh);
        int steps = lead > 0 ? 0 : Math.Min(rules.Set.Formula is null ? OpeningSteps : 8, rules.Set.Iterations);
        stepper.Walk(fresh, count, steps, rules.Limit);
        waiters = steps == rules.Set.Iterations ? 0 : Places.Find<T>(fresh, count, rules.Limit, within: true, found);
        nextWaiter = 0;
        if (waiters == count)
        {
            results.From(offset).FillInside(count);
            double* empty = waiting;
            waiting = fresh;
            fresh = empty;
        }
        else
        {
            for (int i = 0; i < waiters; i++)
            {
                Admit(waiting + i, fresh + found[i], carriesMore);
            }

            // Whole vectors go straight into the grid, and only the run's last few samples could overrun it.
            double earliest = count % T.Count == 0
                ? Finisher.Finish<T>(rules, stepper, fresh, count, results.From(offset))
                : Finisher.Scatter<T>(rules, stepper, fresh, count, results);
            least = double.MinNative(least, earliest);
        }

        if (waiters > 0)
        {
            HeadStart(found);
        }

        return count;
    }

    [MethodImpl(Jit.Hot)]
    private void HeadStart(int* found)
    {
        maySprint = maySprint && (rules.AllSafe || Places.Find<T>(waiting + Cx, waiters, rules.SafeNorm, within: false, found) == 0);
        lead = maySprint && least >= lead ? lead : 0;
        int early = lead > 0 ? stepper.Sprint(waiting, waiters, lead, rules.Limit, found) : 0;
        for (int i = 0; i < early; i++)
        {
            double* point = waiting + found[i];
            Copy(point, point, Before, carriesMore);
            point[Tag] -= lead;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Advance(int* found)
    {
        int steps = pace.Steps;
        int left;
        if (maySprint)
        {
            left = stepper.Sprint(pool, pooled, steps, rules.Limit, found);
        }
        else
        {
            stepper.Walk(pool, pooled, steps, rules.Limit);
            left = Places.Find<T>(pool, pooled, rules.Limit, within: false, found);
        }

        if (leaving + left > Capacity)
        {
            Flush();
        }

        bool reviewIsDue = pace.Count(pooled, left);
        Retire(found, left, maySprint ? Before : 0, maySprint ? steps : 0);
        if (reviewIsDue)
        {
            // The grid already says that they are inside.
            cancellation.ThrowIfCancellationRequested();
            Remove(found, CycleWatch.FindInside<T>(pool, pooled, rules.Set.Iterations, found));
        }
    }

    /// <summary>Moves the points at these places to the leavers, as they were <paramref name="steps"/> ago, and refills the pool.</summary>
    [MethodImpl(Jit.Hot)]
    private void Retire(int* places, int count, nint state, double steps)
    {
        bool more = carriesMore;
        double* points = pool;
        double* to = leavers + leaving;
        double* next = waiting + nextWaiter;
        int replaced = Math.Min(count, waiters - nextWaiter);
        for (nint i = 0; i < count; i++)
        {
            double* point = points + places[i];
            Copy(to + i, point, state, more);
            to[i + Tag] = point[Tag] - steps;
            if (i < replaced)
            {
                Admit(point, next + i, more);
            }
        }

        leaving += count;
        nextWaiter += replaced;
        Remove(places + replaced, count - replaced);
    }

    /// <summary>Fills these places in the pool with its own last points.</summary>
    [MethodImpl(Jit.Hot)]
    private void Remove(int* places, int count)
    {
        for (int i = count - 1; i >= 0; i--)
        {
            Admit(pool + places[i], pool + --pooled, carriesMore);
        }
    }

    private void Flush()
    {
        stepper.Walk(leavers, leaving, Pace.MostSteps, rules.Limit);
        least = Math.Min(least, Finisher.Scatter<T>(rules, stepper, leavers, leaving, results));
        lead = least < ShortestLead || least > rules.Set.Iterations ? 0 : (int)Math.Min(least - 2, LongestLead);
        (leaving, least) = (0, double.PositiveInfinity);
    }

    [MethodImpl(Jit.Inline)]
    private static void Admit(double* to, double* from, bool more)
    {
        Copy(to, from, 0, more);
        to[Tag] = from[Tag];
        to[Due] = 0;
    }

    /// <summary>Copies all of a point but its tag. As integers, which leaves the vector units to the sprints.</summary>
    /// <param name="state">0 for the point as it is, or <see cref="Before"/>.</param>
    [MethodImpl(Jit.Inline)]
    private static void Copy(double* target, double* source, nint state, bool more)
    {
        long* to = (long*)target;
        long* from = (long*)source;
        to[X] = from[state + X];
        to[Y] = from[state + Y];
        to[Cx] = from[Cx];
        to[Cy] = from[Cy];
        if (more)
        {
            to[Ax] = from[state + Ax];
            to[Ay] = from[state + Ay];
            to[Bx] = from[Bx];
            to[By] = from[By];
            to[LastNorm] = from[LastNorm];
        }
    }
}
