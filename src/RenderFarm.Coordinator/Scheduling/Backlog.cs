namespace RenderFarm.Coordinator.Scheduling;

/// <summary>The tiles that have never been handed out, as runs in the order asked for.</summary>
internal sealed class Backlog
{
    private readonly LinkedList<Run> runs = [];

    public bool IsEmpty => runs.Count == 0;

    public void Add(long first, long end) => runs.AddLast(new Run { Next = first, End = end });

    public long Take()
    {
        Run run = runs.First!.Value;
        if (run.Next + 1 == run.End)
        {
            runs.RemoveFirst();
        }

        return run.Next++;
    }

    /// <summary>Removes the runs that were added from within this range.</summary>
    public void Remove(long first, long end)
    {
        for (LinkedListNode<Run>? node = runs.First, next; node is not null; node = next)
        {
            next = node.Next;
            if (node.Value.Next >= first && node.Value.End <= end)
            {
                runs.Remove(node);
            }
        }
    }

    private sealed class Run
    {
        public long Next { get; set; }

        public long End { get; init; }
    }
}
