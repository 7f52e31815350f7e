namespace RenderFarm.Coordinator.Jobs;

/// <summary>The counts of one layer, or of several released ones.</summary>
internal sealed class Account(Layer? layer, int number)
{
    /// <summary>Null once it is released.</summary>
    public Layer? Layer { get; set; } = layer;

    public int Number => number;

    public long Requested { get; set; }

    public long Stored { get; set; }

    public long Resumed { get; set; }

    public long Reissued { get; set; }

    public Dictionary<string, long> Workers { get; } = [];

    public void Credit(string worker, long tiles) => Workers[worker] = Workers.GetValueOrDefault(worker) + tiles;

    public void Add(Account other)
    {
        Requested += other.Requested;
        Stored += other.Stored;
        Resumed += other.Resumed;
        Reissued += other.Reissued;
        foreach (KeyValuePair<string, long> worker in other.Workers)
        {
            Credit(worker.Key, worker.Value);
        }
    }
}

/// <summary>A job's layers and their counts, in memory that does not grow with the layers that have been released.</summary>
internal sealed class Ledger
{
    /// <summary>
    /// Released layers are summed by kind, and the first of a kind answers for all of it. A kind is a band of layer numbers,
    /// odd or even, or one of the first few layers by itself.
    /// </summary>
    private const int BandBits = 16;
    private const int LayersKeptApart = 16;

    private readonly Dictionary<int, Account> open = [];
    private readonly Dictionary<int, Account> released = [];

    public long Dropped { get; set; }

    public Account? Find(int layer) => open.GetValueOrDefault(layer);

    public Account Open(Layer layer) => open[layer.Number] = new Account(layer, layer.Number) { Requested = layer.TileCount };

    public void Release(Account account)
    {
        open.Remove(account.Number);
        account.Layer = null;

        // Tiles that were never finished are no longer asked for.
        account.Requested = account.Stored;
        int kind = account.Number < LayersKeptApart ? ~account.Number : (account.Number >> BandBits << 1) | (account.Number & 1);
        if (!released.TryAdd(kind, account))
        {
            released[kind].Add(account);
        }
    }

    public JobTally Tally(Func<int, bool>? layers, string? stage)
    {
        Account sum = new(null, 0);
        foreach (Dictionary<int, Account> accounts in (Dictionary<int, Account>[])[released, open])
        {
            foreach (Account account in accounts.Values)
            {
                if (layers?.Invoke(account.Number) != false)
                {
                    sum.Add(account);
                }
            }
        }

        return new JobTally(sum.Requested, sum.Stored, sum.Resumed, sum.Reissued, Dropped, sum.Workers, stage);
    }
}
