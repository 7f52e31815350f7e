namespace RenderFarm.Server;

/// <summary>A request that is well formed and cannot be granted. The message says why, and what to do.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}
