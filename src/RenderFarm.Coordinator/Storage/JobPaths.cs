using RenderFarm.Messaging;

namespace RenderFarm.Coordinator.Storage;

/// <summary>The files that may stand beside a job file.</summary>
internal static class JobPaths
{
    public const string Mending = "-mending";

    /// <summary>Deletes a job file, and after it what SQLite or a repair left beside it.</summary>
    public static void Delete(string path)
    {
        try
        {
            foreach (string ending in (string[])["", "-journal", Mending, Mending + "-journal"])
            {
                File.Delete(path + ending);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FarmException($"The job file {path} cannot be removed: {error.Message}", error);
        }
    }
}
