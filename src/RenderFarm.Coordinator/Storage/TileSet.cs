namespace RenderFarm.Coordinator.Storage;

/// <summary>
/// A set of tile numbers, held as runs. Tiles arrive nearly in order, so its size follows the gaps and not the tiles.
/// </summary>
internal sealed class TileSet
{
    // Ascending. Each run is a pair: its first number, and the one after its last.
    private readonly List<long> edges = [];

    public int Runs => edges.Count / 2;

    public bool Contains(long tile) => EdgesUpTo(tile) % 2 == 1;

    public void Add(long first, long end) => Paint(first, end, 1);

    public void Remove(long first, long end) => Paint(first, end, 0);

    /// <summary>
    /// Where the run or the gap that holds <paramref name="tile"/> ends, or <paramref name="limit"/> if sooner.
    /// </summary>
    public long EndOfStretch(long tile, long limit)
    {
        int next = EdgesUpTo(tile);
        return next < edges.Count ? Math.Min(edges[next], limit) : limit;
    }

    /// <summary>The members from <paramref name="first"/> up to but not including <paramref name="end"/>.</summary>
    public IEnumerable<long> Within(long first, long end)
    {
        for (int run = EdgesUpTo(first) & ~1; run < edges.Count && edges[run] < end; run += 2)
        {
            for (long tile = Math.Max(edges[run], first); tile < Math.Min(edges[run + 1], end); tile++)
            {
                yield return tile;
            }
        }
    }

    private void Paint(long first, long end, int inside)
    {
        if (first >= end)
        {
            return;
        }

        int from = EdgesUpTo(first - 1);
        int to = EdgesUpTo(end);
        edges.RemoveRange(from, to - from);
        if (to % 2 != inside)
        {
            edges.Insert(from, end);
        }

        if (from % 2 != inside)
        {
            edges.Insert(from, first);
        }
    }

    private int EdgesUpTo(long tile)
    {
        int found = edges.BinarySearch(tile);
        return found >= 0 ? found + 1 : ~found;
    }
}
