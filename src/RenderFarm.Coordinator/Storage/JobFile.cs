using Microsoft.Data.Sqlite;
using RenderFarm.Messaging;
using RenderFarm.Scenes;

namespace RenderFarm.Coordinator.Storage;

/// <summary>
/// A job on disk, for any thread. It turns SQLite's errors into the user's, and rebuilds a damaged file from what is sound in
/// it. SQLite is not loaded before one of these is made.
/// </summary>
internal sealed class JobFile : IDisposable
{
    private const int Busy = 5;
    private const int Corrupt = 11;
    private const int Full = 13;
    private const int NotADatabase = 26;

    private readonly Lock gate = new();
    private readonly string path;
    private JobDatabase? database;

    private JobFile(string path, JobDatabase database, string scene, bool finished)
    {
        this.path = path;
        this.database = database;
        Scene = scene;
        Finished = finished;
    }

    public string Scene { get; }

    public bool Finished { get; }

    /// <summary>Opens a file that exists. Null if nothing was ever committed to it.</summary>
    /// <param name="cure">What the user can do about a file that cannot be used.</param>
    public static JobFile? Open(string path, bool readOnly, string cure)
    {
        JobDatabase? database = null;
        try
        {
            database = new JobDatabase(path, readOnly);
            long application = database.Number("PRAGMA application_id");
            long version = database.Number("PRAGMA user_version");
            if (application == 0 && database.IsBlank && new FileInfo(path).Length != 1)
            {
                return null;
            }

            if (application != JobDatabase.ApplicationId)
            {
                throw new InputException($"{path} is not a job file. {cure}");
            }

            if (version > JobDatabase.Version)
            {
                throw new InputException($"{path} is a job file of format {version}, from a newer renderfarm; this one reads "
                    + $"up to format {JobDatabase.Version}. Update renderfarm to use it. {cure}");
            }

            (string scene, bool finished) = database.ReadJob() ?? throw new InputException($"{path} is damaged. {cure}");
            JobFile file = new(path, database, scene, finished);
            database = null;
            return file;
        }
        catch (SqliteException error)
        {
            throw error.SqliteErrorCode switch
            {
                Busy => JobLock.InUse(path),
                NotADatabase => new InputException($"{path} is not a job file, or is damaged beyond repair. {cure}"),
                1 or Corrupt => new InputException($"{path} is damaged beyond repair. {cure}"),
                _ => new InputException($"{path} cannot be opened ({error.Message}). {cure}"),
            };
        }
        finally
        {
            database?.Dispose();
        }
    }

    public static JobFile Create(string path, string scene)
    {
        JobDatabase? database = null;
        try
        {
            database = new JobDatabase(path, readOnly: false);
            database.Create(scene);
            return new JobFile(path, database, scene, finished: false);
        }
        catch (SqliteException error)
        {
            database?.Dispose();
            throw CannotWrite(path, error);
        }
    }

    /// <summary>Lists what the file holds. Whatever damage hides from the list is computed again.</summary>
    public void Load(TileSet tiles, Dictionary<string, string> notes)
    {
        Try(() => database!.ReadNotes(notes));
        Try(() => database!.ReadIds(tiles));
    }

    /// <summary>A tile's bytes, or null if they are damaged.</summary>
    public byte[]? Read(long id)
    {
        byte[]? payload = null;
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(database is null, this);
            Try(() => payload = database.Read(id));
        }

        return payload;
    }

    public void Write(List<Change> changes) => Alter(open => open.Write(changes));

    public void MarkFinished() => Alter(open => open.MarkFinished());

    public void Dispose()
    {
        lock (gate)
        {
            database?.Dispose();
            database = null;
        }
    }

    private static FarmException CannotWrite(string path, Exception error) => new(
        error is SqliteException { SqliteErrorCode: Full }
            ? $"The disk is full, so {path} cannot grow. Free some space and run the same command to carry on."
            : $"{path} cannot be written ({error.Message}). Check the disk and its free space, and run the same command "
                + "to carry on.",
        error);

    private static void Try(Action read)
    {
        try
        {
            read();
        }
        catch (SqliteException)
        {
            // What cannot be read counts as missing.
        }
    }

    private void Alter(Action<JobDatabase> change)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(database is null, this);
            try
            {
                try
                {
                    change(database);
                }
                catch (SqliteException error) when (error.SqliteErrorCode == Corrupt)
                {
                    change(database = Rebuild(database));
                }
            }
            catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
            {
                throw CannotWrite(path, error);
            }
        }
    }

    private JobDatabase Rebuild(JobDatabase damaged)
    {
        string mended = path + JobPaths.Mending;
        File.Delete(mended);
        using (JobDatabase fresh = new(mended, readOnly: false))
        {
            fresh.Create(Scene);
            fresh.Write(Salvage(damaged));
        }

        damaged.Dispose();
        File.Move(mended, path, overwrite: true);
        return new JobDatabase(path, readOnly: false);
    }

    private static IEnumerable<Change> Salvage(JobDatabase damaged)
    {
        Dictionary<string, string> notes = [];
        TileSet tiles = new();
        Try(() => damaged.ReadNotes(notes));
        Try(() => damaged.ReadIds(tiles));
        foreach ((string key, string value) in notes)
        {
            yield return new NoteSet(key, value);
        }

        foreach (long id in tiles.Within(0, long.MaxValue))
        {
            byte[]? payload = null;
            Try(() => payload = damaged.Read(id));
            if (payload is not null)
            {
                yield return new TileAdded(id, payload);
            }
        }
    }
}
